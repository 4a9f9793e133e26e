import type { TrackInfo } from '../container/types.js';
import { ffmpegArguments, isBefore51, passthroughOptions, type Endpoint } from './arguments.js';
import { hasComplaints, knownFailure, runFailure } from './failures.js';
import { frameReader, type Frame } from './frame-stream.js';
import { LIMIT_OPTIONS, withInput } from './input.js';
import type { Job } from './probe.js';
import { runProcess, type RunOptions } from './process.js';

/** A stretch for ffmpeg to seek to and decode. It begins at the key frame before `startSeconds`. */
export interface Window {
  startSeconds: number;
  lengthSeconds: number;
  /**
   * `steady` gives whatever is showing at each step, even where a variable frame rate holds one frame for long.
   * `first` is the one key frame at the start.
   */
  frames: 'steady' | 'all' | 'keys' | 'first';
  /** At most one frame is kept in each period this long. */
  stepSeconds: number;
}

export interface Decoding {
  info: TrackInfo;
  /** Frames come as grey squares this wide. */
  side: number;
  /** Decode every frame, for files where skipping some loses too much. */
  exact?: boolean;
  onFrame: (frame: Frame) => void;
  readyForMore?: RunOptions['readyForMore'];
}

export interface Decoded {
  /** The decoder complained, so some frames may be garbled. */
  hadErrors: boolean;
  /** What to report if there turn out to be no frames. */
  failure: Error;
}

/** Below this rate, the gaps left by frames that are not decoded would show. */
const SKIPPING_FRAME_RATE = 20;
const UPRIGHT: Record<number, string> = {
  0: 'null',
  90: 'transpose=clock',
  180: 'hflip,vflip',
  270: 'transpose=cclock',
};
/** Frames before a seek's target have negative times, which Matroska cannot carry. */
const LEAD_SECONDS = 1;

/** Decodes windows of a file in one process. Frames of window `i` come on stream `i`, with their time in the file. */
export function decodeWindows(job: Job, windows: Window[], decoding: Decoding): Promise<Decoded> {
  return withInput(job.path, ({ url, options, descriptor }) => {
    const inputs = windows.map(({ startSeconds, lengthSeconds, frames }) => ({
      url,
      options: [
        ...options,
        ...decoderOptions(decoding, frames === 'keys' || frames === 'first'),
        ...(startSeconds > 0 ? ['-noaccurate_seek', '-ss', startSeconds.toFixed(3)] : []),
        ...['-t', lengthSeconds.toFixed(3)],
      ],
    }));
    const streams = windows.flatMap((window, i) => [
      ...['-map', `${i}:${decoding.info.stream}`],
      ...[`-filter:v:${i}`, filters(job, window, decoding)],
    ]);
    return run(job, { inputs, streams, extraInput: descriptor }, decoding);
  });
}

/** Decodes a Matroska stream of chosen packets, which keep their own times. */
export function decodePackets(job: Job, stream: Buffer[], stepSeconds: number, decoding: Decoding): Promise<Decoded> {
  // The stream's header says all that is needed, and looking further would decode the first frames twice.
  const format = ['-protocol_whitelist', 'pipe', '-f', 'matroska', '-nofind_stream_info', '-copyts', ...LIMIT_OPTIONS];
  const inputs = [{ url: 'pipe:3', options: [...format, ...decoderOptions(decoding, false)] }];
  const streams = ['-map', '0:0', '-filter:v', filters(job, { startSeconds: 0, frames: 'all', stepSeconds }, decoding)];
  return run(job, { inputs, streams, extraInput: stream }, decoding);
}

async function run(
  { path, tools, signal }: Job,
  { inputs, streams, extraInput }: { inputs: Endpoint[]; streams: string[]; extraInput: Buffer[] | number | undefined },
  { side, onFrame, readyForMore }: Decoding,
): Promise<Decoded> {
  const options = [
    ...streams,
    ...passthroughOptions(tools.ffmpeg),
    ...['-filter_threads', 1, '-threads', 1, '-c:v', 'rawvideo', '-enc_time_base', '1:1000'],
    ...['-map_metadata', -1, '-map_chapters', -1, '-max_muxing_queue_size', 4096],
    // A cluster for each frame, sent at once, so that a slow decode shows progress.
    ...['-f', 'matroska', '-write_crc32', 0, '-cluster_size_limit', 1, '-max_interleave_delta', 1],
  ];
  const args = ffmpegArguments({ inputs, outputs: [{ url: 'pipe:1', options }] });
  const onOutput = frameReader(side * side, path, (frame) =>
    onFrame({ ...frame, seconds: frame.seconds - LEAD_SECONDS }),
  );
  const result = await runProcess(tools.ffmpeg.path, args, { path, signal, onOutput, readyForMore, extraInput });

  const { url } = inputs[0];
  const hadErrors = result.exitCode !== 0 || hasComplaints(result.stderrTail);
  const failure = runFailure(
    result,
    { url, path },
    hadErrors ? ['DECODE_FAILED', 'it cannot be decoded'] : ['TOO_FEW_FRAMES', 'it has no frames'],
  );
  // Frames from a run that lost its disk or its life are not the file's frames, and must not be kept as its hash.
  const lostFile = knownFailure(result.stderrTail, url, path)?.code === 'UNREADABLE';
  if (lostFile || (result.exitCode !== 0 && failure.code !== 'DECODE_FAILED')) throw failure;
  return { hadErrors, failure };
}

/** Whether quarter turns are left to the filters, where they turn a thumbnail and not every full frame. */
function turnsLate({ rotation, flipped }: TrackInfo): boolean {
  return rotation in UPRIGHT && !flipped;
}

function decoderOptions({ info, exact }: Decoding, keysOnly: boolean): (string | number)[] {
  // A raw stream has no duration and no times. ffmpeg counts its frames, so none may be missing.
  const skipsFrames = !exact && info.durationSeconds !== undefined && info.frameRate >= SKIPPING_FRAME_RATE;
  return [
    ...['-threads', 1, '-skip_loop_filter', 'all'],
    ...(keysOnly ? ['-discard:v', 'nokey', '-skip_frame:v', 'nokey'] : skipsFrames ? ['-skip_frame:v', 'noref'] : []),
    ...(turnsLate(info) ? ['-noautorotate'] : []),
  ];
}

function filters(
  { tools }: Job,
  { startSeconds, frames, stepSeconds }: Omit<Window, 'lengthSeconds'>,
  { info, side }: Decoding,
): string {
  const step = stepSeconds.toFixed(4);
  const isDue = `isnan(prev_selected_t)+gt(floor(t/${step}),floor(prev_selected_t/${step}))`;
  // After a seek, frames before the first key frame are grey or garbled.
  const isSound = startSeconds > 0 ? 'st(0,ld(0)+key)' : '1';
  const picks = {
    steady: `fps=fps=${(1 / stepSeconds).toFixed(4)}:round=up:eof_action=pass`,
    all: `select='${isSound}*(${isDue})'`,
    keys: `select='${isDue}'`,
    first: 'trim=end_frame=1',
  };
  const shift = `setpts=PTS+${(startSeconds + LEAD_SECONDS).toFixed(3)}/TB`;
  // In an old ffmpeg, setpts leaves the end of the stream where it was, and an fps after it drops the last frame.
  const shiftsLate = frames === 'steady' && isBefore51(tools.ffmpeg);
  return [
    ...(shiftsLate ? [picks[frames], 'settb=AVTB', shift] : [shift, picks[frames]]),
    `scale=${side}:${side}:flags=area`,
    'format=gray',
    turnsLate(info) ? UPRIGHT[info.rotation] : 'null',
    'setsar=1',
  ].join(',');
}
