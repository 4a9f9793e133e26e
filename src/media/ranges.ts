import { lastAtMost, lengthOf, merged, type Range } from '../util/range.js';
import type { TrackInfo } from './container/types.js';
import type { Decoded, Decoder, Frame, Output, Window } from './decoder.js';

/** Ways to get many short stretches of one file with few processes. */

/** Each input of a process has its own decoder, with several full frames in memory. */
const PIXELS_PER_PROCESS = 25e6;
/** Enough for the runs and scouts of a film. Many more would not fit on a command line of Windows. */
const INPUTS_PER_PROCESS = 20;
/** Without an index a seek may land after the key frame that it needs. The longer run-up spans x264's 250 frames. */
const RUN_UP_SECONDS = [1, 11];
/** Frames are stored out of order, so those that show last in a stretch may follow one that shows this much later. */
const REORDER_SECONDS = 0.2;
/** A stretch that starts this little before a key frame means that frame, and needs none of the group before it. */
const ROUNDING_SECONDS = 0.003;

/** Like `decodeWindows` for any number of windows. Sound comes with the first of them. */
export async function decodeInBatches(decoder: Decoder, windows: Window[], output: Output): Promise<Decoded> {
  const perProcess = inputsPerProcess(decoder.info);
  let decoded: Decoded | undefined;
  for (let first = 0; first === 0 || first < windows.length; first += perProcess) {
    const next = await decoder.decodeWindows(windows.slice(first, first + perProcess), {
      ...output,
      sound: first === 0 ? output.sound : undefined,
      onFrame: (frame) => output.onFrame({ ...frame, stream: frame.stream + first }),
    });
    decoded = decoded?.hadErrors ? decoded : next;
  }
  return decoded!;
}

/** The frames within some stretches, by the cheapest way that works. They may come out of order, and some twice. */
export async function decodeRanges(
  decoder: Decoder,
  wanted: Range[],
  stepSeconds: number,
  output: Output,
): Promise<Decoded> {
  const within = merged(wanted);
  const { keySeconds } = decoder;
  const indexed =
    keySeconds && (await decoder.decodeFromKeys(keysFor(keySeconds, within), stepSeconds, { ...output, within }));
  if (indexed) return indexed;

  let [missing, sound] = [within, output.sound];
  let decoded: Decoded | undefined;
  for (const runUp of RUN_UP_SECONDS) {
    const firsts = missing.map(() => Infinity);
    const onFrame = (frame: Frame): void => {
      const i = missing.findIndex(({ end }) => frame.seconds <= end);
      if (i >= 0) firsts[i] = Math.min(firsts[i], frame.seconds);
      output.onFrame(frame);
    };
    const read = missing.map(({ start, end }) => ({ start: Math.max(start - runUp, 0), end }));
    const windows = merged(read, decoder.canSeek ? 0 : Infinity).map((range): Window => ({
      startSeconds: range.start,
      lengthSeconds: lengthOf(range) + REORDER_SECONDS,
      frames: 'all',
      stepSeconds,
    }));
    decoded = await decodeInBatches(decoder, windows, { ...output, within: missing, sound, onFrame });
    const isLate = (range: Range, i: number): boolean =>
      firsts[i] > range.start + Math.min(lengthOf(range) / 2, REORDER_SECONDS);
    missing = missing.filter((range, i) => range.start > runUp && isLate(range, i));
    sound = undefined;
    if (missing.length === 0) break;
  }
  return decoded!;
}

/** For each stretch, the key frame that it needs and how far to read. Stretches that share frames are read as one. */
function keysFor(keySeconds: number[], ranges: Range[]): Map<number, number> {
  const keyBefore = (seconds: number): number => Math.max(lastAtMost(keySeconds, seconds + ROUNDING_SECONDS), 0);
  const read = ranges.map(({ start, end }) => ({ start: keySeconds[keyBefore(start)], end: end + REORDER_SECONDS }));
  return new Map(merged(read).map(({ start, end }) => [keyBefore(start), end]));
}

function inputsPerProcess({ width, height }: TrackInfo): number {
  return Math.min(Math.ceil(PIXELS_PER_PROCESS / (width * height)), INPUTS_PER_PROCESS);
}
