// What apps and people do to videos, as ffmpeg arguments. `draw(low, high)` is a seeded number, so amounts vary.

const encode = (crf, keys) => ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', crf, '-g', Math.round(keys)];
const atMost = (side) => `scale='min(${side},iw)':'min(${side},ih)':force_original_aspect_ratio=decrease`;

/** Each gives `filter`, and may give `from` and `seconds` to cut, other `output` options, and `isSilent`. */
export const EDITS = {
  everyday: {
    'Sent by a messenger': (_, draw) => ({
      filter: atMost(850),
      output: [...encode(29, draw(60, 120)), '-ac', 1, '-b:a', '48k'],
    }),
    'Made smaller by a cloud': () => ({ filter: atMost(1280) }),
    'Trimmed at both ends': (length, draw) => ({ from: draw(0.02, 0.08) * length, seconds: 0.88 * length }),
    'A logo and a subtitle bar': (_, draw) => ({
      filter: `drawbox=iw*${draw(0.75, 0.85)}:ih/20:iw/8:ih/12:white:fill,drawbox=iw/5:ih*0.86:iw*0.6:ih/14:black@0.7:fill`,
    }),
  },
  edited: {
    'In a tall frame, with an end card': (length, draw) => ({
      filter: `${atMost(720)},pad=iw:'max(ih*1.3,iw*16/9)':0:(oh-ih)*${draw(0.35, 0.6)},drawbox=iw/4:ih/9:iw/2:ih/30:white:fill,tpad=stop_duration=${length / 6}:color=indigo`,
    }),
    Stabilised: (_, draw) => ({
      filter: `crop=iw*0.88:ih*0.88:iw*(0.06+${draw(0.01, 0.04)}*cos(t*1.3)):ih*(0.06+${draw(0.01, 0.04)}*sin(t*2))`,
    }),
    'Cut to 55–75%': (length, draw) => ({ from: draw(0, 0.25) * length, seconds: draw(0.55, 0.75) * length }),
    'Recorded from a screen': (_, draw) => ({
      filter: `${atMost(900)},pad=iw*1.4:ih*1.3:iw*${draw(0.03, 0.3)}:ih/6:gainsboro,drawbox=0:0:iw:ih/16:teal:fill`,
      isSilent: true,
    }),
    Mirrored: () => ({ filter: 'hflip' }),
  },
  hard: {
    'A vertical slice': (_, draw) => ({ filter: `crop='min(iw,ih*9/16)':ih:(iw-ow)*${draw(0.3, 0.7)}:0` }),
    Tilted: (_, draw) => ({ filter: `rotate=${draw(0.03, 0.09)},crop=iw*0.84:ih*0.84` }),
    'Up to double speed': (_, draw) => ({ filter: `setpts=PTS/${draw(1.4, 2)},fps=30`, isSilent: true }),
  },
};

export function editArguments(source, target, edit) {
  const { filter = 'null', from = 0, seconds, isSilent, output = encode(25, 50) } = edit;
  return [
    ...['-ss', from, ...(seconds ? ['-t', seconds] : []), '-i', `file:${source}`, '-map', '0:V:0'],
    ...(isSilent ? [] : ['-map', '0:a:0?', '-c:a', 'aac']),
    ...[
      '-vf',
      `scale=iw*sar:ih,${filter},scale=trunc(iw/2)*2:trunc(ih/2)*2,setsar=1,format=yuv420p`,
      ...output,
      `file:${target}`,
    ],
  ];
}
