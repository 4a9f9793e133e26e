import type { VideoFacts } from '../../../fingerprint/video-hash.js';
import { PREVIEW_SECONDS } from '../../timing.js';

export interface PictureRequest {
  /** A small JPEG, a full-size PNG, or the next `PREVIEW_SECONDS` as a small MP4 that any browser plays. */
  kind: 'thumbnail' | 'frame' | 'preview';
  video: VideoFacts;
  seconds: number;
  /** The number of a preview's sound track. Without one it is silent. */
  sound?: number;
}

/** One way to reach the moment. */
export interface Start {
  /** The second to seek to. */
  from: number;
  takesAnyFrame?: boolean;
  /** Not worth trying once there is any picture. */
  isLastResort?: boolean;
}

type Options = (string | number)[];

/** Twice the size shown, for dense screens. */
const THUMBNAIL_SIDE = 480;
const PREVIEW_SIDE = 960;
/** Variable frame rates can average far less than their busy stretches need. */
const LEAST_FPS = 12;
const MOST_FPS = 30;
/** A still is picked on a clock this fine, so that it is the right frame at any frame rate. */
const STILL_FPS = 1000;

export function optionsFor(
  request: PictureRequest,
  { from, takesAnyFrame }: Start,
): Record<'input' | 'output', Options> {
  const { kind, video, seconds, sound } = request;
  const runUp = (seconds - from).toFixed(3);
  const fps = kind === 'preview' ? Math.ceil(Math.min(Math.max(video.frameRate, LEAST_FPS), MOST_FPS)) : STILL_FPS;
  // ffmpeg's accurate seek gives the frame after the one on show, which may be another slide. This filter does not.
  const timing = `${takesAnyFrame ? '' : `fps=${fps}:start_time=${runUp},`}setpts=PTS-STARTPTS`;
  // A capital V leaves out cover art.
  const picture = (side: number): Options => ['-map', '0:V:0', '-vf', `${timing},${scale(video, side)}`];
  const still = ['-frames:v', 1, '-f', 'image2pipe'];
  const outputs = {
    thumbnail: [...picture(THUMBNAIL_SIDE), '-c:v', 'mjpeg', '-q:v', 4, '-pix_fmt', 'yuvj420p', ...still],
    frame: [...picture(Infinity), '-c:v', 'png', '-compression_level', 1, '-pix_fmt', 'rgb24', ...still],
    preview: [
      ...[...picture(PREVIEW_SIDE), '-c:v', 'libx264', '-preset', 'ultrafast', '-crf', 25, '-pix_fmt', 'yuv420p'],
      ...(sound === undefined ? [] : soundOptions(sound, runUp)),
      ...['-g', fps, '-t', PREVIEW_SECONDS, '-map_metadata', -1, '-map_chapters', -1],
      ...['-f', 'mp4', '-movflags', 'frag_keyframe+empty_moov+default_base_moof'],
    ],
  };
  return { input: from > 0 ? ['-noaccurate_seek', '-ss', from.toFixed(3)] : [], output: outputs[kind] };
}

/** Silence fills what the track lacks at either end, so that it stays in step with the picture. */
function soundOptions(track: number, runUp: string): Options {
  const filter = `atrim=start=${runUp},asetpts=PTS-${runUp}/TB,aresample=48000:async=1:first_pts=0,apad`;
  return ['-map', `0:a:${track}`, '-af', filter, '-ac', 2, '-c:a', 'aac', '-b:a', '128k'];
}

/** From the size as shown, so that anamorphic video is not squeezed. Only a full-size frame may have an odd side. */
function scale({ width, height }: VideoFacts, longestSide: number): string {
  const factor = Math.min(longestSide / Math.max(width, height), 1);
  const even = (side: number): number => Math.max(Math.round((side * factor) / 2) * 2, 2);
  return `scale=${longestSide === Infinity ? `${width}:${height}` : `${even(width)}:${even(height)}`},setsar=1`;
}
