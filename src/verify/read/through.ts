import type { SoundBands } from '../../fingerprint/sound-bands.js';
import { withSound } from '../../hashing/listen.js';
import type { Frame, Output, Window } from '../../media/decoder.js';
import { decodeRanges } from '../../media/ranges.js';
import { allOrFirstFailure } from '../../util/concurrency.js';
import { ignoring } from '../../util/errors.js';
import { lastAtMost, lengthOf, merged, type Range } from '../../util/range.js';
import { sum } from '../../util/statistics.js';
import { totalSeconds } from '../footage/pieces.js';
import { tracer, type Trace, type TraceShape } from '../footage/trace.js';
import type { Affine } from '../locate/affine.js';
import { THUMBNAIL_SIDE, type Thumbnail } from '../locate/thumbnail.js';
import {
  EVERY_FRAME_SECONDS,
  footageEnd,
  inOrder,
  isSmall,
  OVERRUN_SECONDS,
  readWhole,
  soundTracks,
} from './glimpses.js';
import { wholeCost, type Source } from './source.js';

/** A video from end to end. */
export interface Reading {
  trace: Trace;
  /** One for each track. */
  sound: SoundBands[];
  hadErrors: boolean;
}

export interface TraceRequest extends TraceShape {
  affine: Affine;
  /** Told how much of the video has been read. */
  onSeconds: (seconds: number) => void;
}

const FRAME_SIDE = 64;
/**
 * A long pair should not leave the other cores idle. ffmpeg's own threads gain next to nothing once frames are skipped,
 * so a video that costs more than this, in the seconds of `Cost`, is read in two halves at once.
 */
const HALVES = { leastCost: 4, overlapSeconds: 1 };
/** Stretches that are read with one process, and the decoded share of a video past which all of it is read instead. */
const RANGES = { atOnce: 24, longestSeconds: 40, mostShare: 0.5 };

/** Frames throughout, or only the key frames. Either way every packet is read, and all of the sound. */
export async function readThrough(source: Source, request: TraceRequest, frames: 'all' | 'keys'): Promise<Reading> {
  const { affine, side, stepSeconds } = request;
  if (isSmall(source)) {
    const { frames: all, durationSeconds: endSeconds, sound, hadErrors } = await readWhole(source);
    const traced = await source.recall(JSON.stringify([affine, side]), () =>
      Promise.resolve(all.map(tracer(affine, side, THUMBNAIL_SIDE))),
    );
    return { trace: { frames: traced, side, endSeconds }, sound, hadErrors };
  }
  return source.once(JSON.stringify([frames, affine, side, stepSeconds]), async () => {
    const [whole, halves] = [wholeRange(source), frames === 'all' && halvesOf(source)];
    const reading =
      halves &&
      (await readStretches(source, request, frames, halves).catch(ignoring('DECODE_FAILED', 'TOO_FEW_FRAMES')));
    // Seeking alone can make a decoder complain, and only reading from the start tells that from damage.
    return reading && !reading.hadErrors ? reading : readStretches(source, request, frames, [whole]);
  });
}

function halvesOf(source: Source): Range[] | undefined {
  const { keySeconds = [], damaged } = source.decoder;
  const middle = keySeconds[lastAtMost(keySeconds, source.hash.durationSeconds / 2)];
  if (!(middle > 0) || damaged || wholeCost(source) < HALVES.leastCost) return undefined;
  return [
    { start: 0, end: middle + HALVES.overlapSeconds },
    { ...wholeRange(source), start: middle },
  ];
}

/** Stretches that together are the whole video, side by side. All of the sound comes with the first. */
async function readStretches(
  source: Source,
  request: TraceRequest,
  frames: 'all' | 'keys',
  stretches: Range[],
): Promise<Reading> {
  const { side, stepSeconds, onSeconds } = request;
  const done = stretches.map(() => 0);
  const parts = await allOrFirstFailure(
    stretches.map(async (stretch, i) => {
      const window: Window = { startSeconds: stretch.start, lengthSeconds: lengthOf(stretch), frames, stepSeconds };
      const onReached = (seconds: number): void => {
        done[i] = seconds - stretch.start;
        onSeconds(sum(done));
      };
      let traced: Thumbnail[] = [];
      const { result, bands } = await withSound(i === 0 ? soundTracks(source, [wholeRange(source)]) : [], (sound) => {
        traced = [];
        const output = { ...tracing(request, traced, onReached), sound, checksPackets: true };
        return source.decoder.decodeWindows([window], output);
      });
      if (traced.length === 0) throw result.failure;
      return { traced, bands, hadErrors: result.hadErrors };
    }),
  );
  const ordered = inOrder(parts.flatMap(({ traced }) => traced));
  const endSeconds = footageEnd(source, ordered.at(-1)!.seconds, ordered[0].seconds);
  const hadErrors = parts.some((part) => part.hadErrors);
  return { trace: { frames: ordered, side, endSeconds }, sound: parts[0].bands, hadErrors };
}

/** A reading of key frames, with all the frames of some stretches in their place. */
export async function fillIn(
  source: Source,
  request: TraceRequest,
  reading: Reading,
  wanted: Range[],
): Promise<Reading> {
  const ranges = merged(wanted, 0.5);
  if (totalSeconds(ranges) > RANGES.mostShare * reading.trace.endSeconds) return readThrough(source, request, 'all');
  const traced: Thumbnail[] = [];
  let { hadErrors } = reading;
  for (const batch of inBatches(ranges)) {
    const decoded = await decodeRanges(source.decoder, batch, request.stepSeconds, tracing(request, traced));
    // Seeking alone can make a decoder complain, and only reading from the start tells that from damage.
    if (decoded.hadErrors && !hadErrors) return readThrough(source, request, 'all');
    hadErrors ||= decoded.hadErrors;
  }
  const isReplaced = ({ seconds }: Thumbnail): boolean =>
    ranges.some(({ start, end }) => seconds > start && seconds < end);
  const frames = inOrder([...reading.trace.frames.filter((frame) => !isReplaced(frame)), ...traced]);
  const endSeconds = footageEnd(source, frames.at(-1)!.seconds, frames[0].seconds);
  return { ...reading, hadErrors, trace: { ...reading.trace, frames, endSeconds } };
}

/** A reading with every single frame of some stretches added to it. */
export async function addEveryFrame(
  source: Source,
  request: TraceRequest,
  reading: Reading,
  wanted: Range[],
): Promise<Reading> {
  const traced: Thumbnail[] = [];
  for (const batch of inBatches(merged(wanted, 0.5))) {
    const output: Output = { ...tracing(request, traced), fidelity: 'every-frame' };
    if ((await decodeRanges(source.decoder, batch, EVERY_FRAME_SECONDS, output)).hadErrors) return reading;
  }
  return { ...reading, trace: { ...reading.trace, frames: inOrder([...reading.trace.frames, ...traced]) } };
}

export async function hearWhole(source: Source): Promise<SoundBands[]> {
  const picture = { width: FRAME_SIDE, height: FRAME_SIDE };
  const { bands } = await withSound(soundTracks(source, [wholeRange(source)]), async (sound) =>
    sound.length > 0 ? source.decoder.decodeWindows([], { picture, sound, onFrame() {} }) : undefined,
  );
  return bands;
}

const wholeRange = ({ hash }: Source): Range => ({ start: 0, end: 2 * hash.durationSeconds + OVERRUN_SECONDS });

function tracing({ affine, side }: TraceRequest, traced: Thumbnail[], onSeconds?: (seconds: number) => void): Output {
  const trace = tracer(affine, side, FRAME_SIDE);
  const onFrame = (frame: Frame): void => {
    traced.push(trace(frame));
    onSeconds?.(frame.seconds);
  };
  // Only the grey is used, but with colour it has the range of the thumbnails that the tone curve was made from.
  return {
    picture: { width: FRAME_SIDE, height: FRAME_SIDE, colour: true },
    deblocks: true,
    onFrame,
  };
}

/** The packets of a batch are held in memory at once. */
function inBatches(ranges: Range[]): Range[][] {
  const batches: Range[][] = [];
  for (const range of ranges) {
    const last = batches.at(-1);
    const fits = last && last.length < RANGES.atOnce && totalSeconds(last) + lengthOf(range) <= RANGES.longestSeconds;
    if (fits) last.push(range);
    else batches.push([range]);
  }
  return batches;
}
