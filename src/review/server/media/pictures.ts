import { availableParallelism } from 'node:os';
import { LRUCache } from 'lru-cache';
import { createQueue } from '../../../util/concurrency.js';
import { ffmpegArguments } from '../../../media/ffmpeg/arguments.js';
import { hasComplaints, runFailure } from '../../../media/ffmpeg/failures.js';
import { withInput } from '../../../media/ffmpeg/input.js';
import { runForOutput } from '../../../media/ffmpeg/process.js';
import { findTool } from '../../../media/ffmpeg/tools.js';
import { optionsFor, type PictureRequest, type Start } from './picture-options.js';

export const PICTURE_TYPES = { thumbnail: 'image/jpeg', frame: 'image/png', preview: 'video/mp4' };
export type PictureKind = PictureRequest['kind'];

interface Attempt {
  picture: Buffer;
  isGarbled: boolean;
}

/** These have no index, so after a seek the picture starts only at the next key frame. */
const TRANSPORT_STREAM = /\.(ts|mts|m2ts|m2t|tp|trp)$/i;
/** x264 and x265 put key frames up to 250 frames apart. */
const RUN_UP_SECONDS = 11;
/** The most that is decoded to reach a moment without a seek: five minutes of 1080p, or about half a minute's wait. */
const MOST_PIXELS_FROM_TOP = 1920 * 1080 * 30 * 300;
/** An 8K frame of noise. */
const OUTPUT_LIMIT_BYTES = 128 * 1024 * 1024;
const KEPT_BYTES = 128 * 1024 * 1024;

/** Makes thumbnails, full-size frames and playable previews on demand, in memory, and keeps the latest. */
export class Pictures {
  readonly #made = new LRUCache<string, Buffer>({ maxSize: KEPT_BYTES, sizeCalculation: ({ length }) => length });
  readonly #inTurn = createQueue(availableParallelism());

  constructor(private readonly ffmpeg?: string) {}

  async make(request: PictureRequest, signal: AbortSignal): Promise<Buffer> {
    const { kind, video, seconds, sound } = request;
    const key = [kind, video.path, video.contentId, seconds, sound].join();
    const made = this.#made.get(key) ?? (await this.#inTurn(() => this.#best(request, signal), video.path, signal));
    this.#made.set(key, made);
    return made;
  }

  /** The first picture of which the decoder does not complain. Of a file that is damaged there, the last that came. */
  async #best(request: PictureRequest, signal: AbortSignal): Promise<Buffer> {
    let [garbled, failure]: [Buffer?, Error?] = [];
    for (const start of startsFor(request)) {
      if (garbled && start.isLastResort) break;
      const attempt = await this.#attempt(request, start, signal);
      if (attempt instanceof Error) failure = attempt;
      else if (attempt.isGarbled) garbled = attempt.picture;
      else return attempt.picture;
    }
    if (garbled) return garbled;
    throw failure!;
  }

  async #attempt(request: PictureRequest, start: Start, signal: AbortSignal): Promise<Attempt | Error> {
    const { path } = request.video;
    const tool = await findTool('ffmpeg', this.ffmpeg, signal);
    const { input, output } = optionsFor(request, start);
    return withInput(path, async ({ url, options, descriptor }) => {
      const inputs = [{ url, options: [...options, ...input] }];
      const args = ffmpegArguments({ inputs, outputs: [{ url: 'pipe:1', options: output }] });
      const limits = { path, signal, extraInput: descriptor, maxBytes: OUTPUT_LIMIT_BYTES };
      const run = await runForOutput(tool.path, args, limits);
      const { exitCode, stdout, stderrTail } = run;
      if (exitCode === 0 && stdout.length > 0) return { picture: stdout, isGarbled: hasComplaints(stderrTail) };
      return runFailure(run, { url, path }, ['DECODE_FAILED', 'it has no picture at this moment']);
    });
  }
}

/**
 * Where to start decoding, the cheapest first. Some files garble after any seek, because their key frames are not true
 * ones or their first packet holds settings that the rest need, and some cannot be sought in at all.
 */
function startsFor({ video, seconds, kind }: PictureRequest): Start[] {
  const earlier = Math.max(seconds - RUN_UP_SECONDS, 0);
  const seeks = TRANSPORT_STREAM.test(video.path) ? [earlier] : [seconds, earlier];
  const isTopNear = video.width * video.height * video.frameRate * seconds <= MOST_PIXELS_FROM_TOP;
  const starts: Start[] = [...new Set([...seeks, ...(isTopNear ? [0] : [])])].map((from) => ({ from }));
  // Past the last frame, the last key frame has to do.
  if (kind !== 'preview') starts.push({ from: seconds, takesAnyFrame: true, isLastResort: true });
  return isTopNear || earlier === 0 ? starts : [...starts, { from: 0, isLastResort: true }];
}
