import { availableParallelism } from 'node:os';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { throwIfCancelled } from '../../util/errors.js';
import { ffmpegArguments } from '../../media/ffmpeg/arguments.js';
import { runFailure } from '../../media/ffmpeg/failures.js';
import { withInput } from '../../media/ffmpeg/input.js';
import { runForOutput } from '../../media/ffmpeg/process.js';
import { findTool } from '../../media/ffmpeg/tools.js';
import type { VideoFacts } from '../../fingerprint/video-hash.js';
import { PREVIEW_SECONDS } from '../timing.js';

type Options = (string | number)[];
type Attempt = [input: Options, output: Options];

/** Twice the size shown, for dense screens. */
const THUMBNAIL_SIDE = 480;
const PREVIEW_SIDE = 640;
/** Variable frame rates can average far less than their busy stretches need. */
const LEAST_FPS = 12;
const MOST_FPS = 30;
/** These have no index, so after a seek the picture starts only at the next key frame. */
const TRANSPORT_STREAM = /\.(ts|mts|m2ts|m2t|tp|trp)$/i;
/** x264 and x265 put key frames up to 250 frames apart. */
const RUN_UP_SECONDS = 11;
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
    const { seek, filter } = startAt(video, seconds);
    const size = scale(video, THUMBNAIL_SIDE);
    const jpeg = ['-frames:v', 1, '-c:v', 'mjpeg', '-q:v', 4, '-pix_fmt', 'yuvj420p', '-f', 'image2pipe'];
    const attempts: Attempt[] = [
      [seek, ['-vf', `${filter},${size}`, ...jpeg]],
      // Past the last frame, the last key frame has to do.
      [seek, ['-vf', `setpts=PTS-STARTPTS,${size}`, ...jpeg]],
      // Some files cannot be sought in at all.
      [[], ['-ss', seconds.toFixed(3), '-vf', size, ...jpeg]],
    ];
    return this.#make(`thumbnail/${video.contentId}/${seconds}`, video, attempts, signal);
  }

  /** The `PREVIEW_SECONDS` from `seconds` on, as a small silent MP4 that any browser plays. */
  preview(video: VideoFacts, seconds: number, signal: AbortSignal): Promise<Buffer> {
    const { seek, filter } = startAt(video, seconds);
    const output = [
      ...['-vf', `${filter},${scale(video, PREVIEW_SIDE)}`, '-t', PREVIEW_SECONDS, '-pix_fmt', 'yuv420p'],
      ...[
        '-c:v',
        'libx264',
        '-preset',
        'ultrafast',
        '-crf',
        25,
        '-g',
        frameRateOf(video),
        '-map_metadata',
        -1,
        '-map_chapters',
        -1,
      ],
      ...['-f', 'mp4', '-movflags', 'frag_keyframe+empty_moov+default_base_moof'],
    ];
    return this.#make(`preview/${video.contentId}/${seconds}`, video, [[seek, output]], signal);
  }

  async #make(key: string, { path }: VideoFacts, attempts: Attempt[], signal: AbortSignal): Promise<Buffer> {
    const made = this.#made.get(key) ?? (await this.#inTurn(() => this.#firstThatWorks(path, attempts, signal)));
    this.#made.set(key, made);
    return made;
  }

  async #firstThatWorks(path: string, attempts: Attempt[], signal: AbortSignal): Promise<Buffer> {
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

/**
 * The input options and the filter that start the picture with the frame on show at `seconds`. ffmpeg's accurate seek
 * gives the next frame instead, which may be another slide.
 */
function startAt(video: VideoFacts, seconds: number): { seek: Options; filter: string } {
  const runUp = TRANSPORT_STREAM.test(video.path) ? Math.min(RUN_UP_SECONDS, seconds) : 0;
  return {
    seek: seconds > runUp ? ['-noaccurate_seek', '-ss', (seconds - runUp).toFixed(3)] : [],
    filter: `fps=${frameRateOf(video)}:start_time=${runUp.toFixed(3)},setpts=PTS-STARTPTS`,
  };
}

function frameRateOf({ frameRate }: VideoFacts): number {
  return Math.ceil(Math.min(Math.max(frameRate, LEAST_FPS), MOST_FPS));
}

/** From the size as shown, so that anamorphic video is not squeezed. */
function scale({ width, height }: VideoFacts, longestSide: number): string {
  const factor = Math.min(longestSide / Math.max(width, height), 1);
  const even = (side: number): number => Math.max(Math.round((side * factor) / 2) * 2, 2);
  return `scale=${even(width)}:${even(height)},setsar=1`;
}
