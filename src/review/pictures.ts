import { availableParallelism } from 'node:os';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { throwIfCancelled } from '../errors.js';
import { ffmpegArguments } from '../ffmpeg/arguments.js';
import { runFailure } from '../ffmpeg/failures.js';
import { withInput } from '../ffmpeg/input.js';
import { runForOutput } from '../ffmpeg/process.js';
import { findTool } from '../ffmpeg/tools.js';
import type { VideoFacts } from '../hash/video-hash.js';
import { PREVIEW_SECONDS } from './timing.js';

type Options = (string | number)[];

/** Twice the size shown, for dense screens. */
const THUMBNAIL_SIDE = 400;
const PREVIEW_SIDE = 640;
const PREVIEW_MAX_FPS = 30;
/** Many times what a thumbnail or a piece of preview takes. */
const OUTPUT_LIMIT_BYTES = 32 * 1024 * 1024;
const KEPT_BYTES = 64 * 1024 * 1024;

/** Makes thumbnails and playable previews on demand, in memory, and keeps the latest. */
export class Pictures {
  readonly #made = new LRUCache<string, Buffer>({ maxSize: KEPT_BYTES, sizeCalculation: ({ length }) => length });
  readonly #inTurn = pLimit(availableParallelism());

  constructor(private readonly ffmpeg?: string) {}

  /** A JPEG of the frame that shows at `seconds`. */
  thumbnail(video: VideoFacts, seconds: number, signal: AbortSignal): Promise<Buffer> {
    const output = ['-vf', scale(video, THUMBNAIL_SIDE), '-frames:v', 1, '-c:v', 'mjpeg', '-q:v', 4];
    output.push('-pix_fmt', 'yuvj420p', '-f', 'image2pipe');
    // A slide show can have no frame at or after a moment, and some files cannot be sought in at all.
    const seeks = [seekTo(seconds), ['-noaccurate_seek', ...seekTo(seconds)]];
    const attempts = seeks.map((input): [Options, Options] => [input, output]);
    attempts.push([[], [...seekTo(seconds), ...output]]);
    return this.#make(`thumbnail/${video.contentId}/${seconds}`, video, attempts, signal);
  }

  /** The `PREVIEW_SECONDS` from `seconds` on, as a small silent MP4 that any browser plays. */
  preview(video: VideoFacts, seconds: number, signal: AbortSignal): Promise<Buffer> {
    const fps = Math.ceil(Math.min(video.frameRate || PREVIEW_MAX_FPS, PREVIEW_MAX_FPS));
    const output = [
      ...['-vf', `fps=${fps}:start_time=0,${scale(video, PREVIEW_SIDE)}`, '-t', PREVIEW_SECONDS, '-pix_fmt', 'yuv420p'],
      ...['-c:v', 'libx264', '-preset', 'ultrafast', '-crf', 25, '-g', fps, '-map_metadata', -1, '-map_chapters', -1],
      ...['-f', 'mp4', '-movflags', 'frag_keyframe+empty_moov+default_base_moof'],
    ];
    return this.#make(`preview/${video.contentId}/${seconds}`, video, [[seekTo(seconds), output]], signal);
  }

  async #make(key: string, { path }: VideoFacts, attempts: [Options, Options][], signal: AbortSignal): Promise<Buffer> {
    const made = this.#made.get(key) ?? (await this.#inTurn(() => this.#firstThatWorks(path, attempts, signal)));
    this.#made.set(key, made);
    return made;
  }

  async #firstThatWorks(path: string, attempts: [Options, Options][], signal: AbortSignal): Promise<Buffer> {
    throwIfCancelled(signal, path);
    const tool = await findTool('ffmpeg', this.ffmpeg, signal);
    const [[input, output], ...rest] = attempts;
    const result = await withInput(path, async ({ url, options, descriptor }) => {
      // A capital V leaves out cover art.
      const outputs = [{ url: 'pipe:1', options: ['-map', '0:V:0', ...output] }];
      const args = ffmpegArguments({ inputs: [{ url, options: [...options, ...input] }], outputs });
      const run = await runForOutput(tool.path, args, {
        path,
        signal,
        extraInput: descriptor,
        maxBytes: OUTPUT_LIMIT_BYTES,
      });
      if (run.exitCode === 0 && run.stdout.length > 0) return run.stdout;
      return runFailure(run, { url, path }, ['DECODE_FAILED', 'it has no picture at this moment']);
    });
    if (!(result instanceof Error)) return result;
    if (rest.length === 0) throw result;
    return this.#firstThatWorks(path, rest, signal);
  }
}

function seekTo(seconds: number): Options {
  return seconds > 0 ? ['-ss', seconds.toFixed(3)] : [];
}

/** From the size as shown, so that anamorphic video is not squeezed. */
function scale({ width, height }: VideoFacts, longestSide: number): string {
  const factor = Math.min(longestSide / Math.max(width, height), 1);
  const even = (side: number): number => Math.max(Math.round((side * factor) / 2) * 2, 2);
  return `scale=${even(width)}:${even(height)},setsar=1`;
}
