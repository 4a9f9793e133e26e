import { FRAME_BYTES, frameAt, type Footage } from './footage.js';
import { contains, lastAtMost, lengthOf } from '../util/range.js';

/** A video's look at one time: the average of a bin of frames, or a single frame. */
export interface Moment {
  seconds: number;
  /** The bin's width. 0 for a single frame. */
  spanSeconds: number;
}

/** The moments in order of time, and a frame for each, one after another. */
export function toMoments(footage: Footage): { moments: Moment[]; pixels: Uint8Array } {
  const { seconds, dense, binSeconds } = footage;
  const bins = dense.flatMap((range) => {
    const count = Math.max(Math.round(lengthOf(range) / binSeconds), 1);
    const spanSeconds = lengthOf(range) / count;
    return Array.from({ length: count }, (_, i) => ({ seconds: range.start + (i + 0.5) * spanSeconds, spanSeconds }));
  });
  const showsInDense = (time: number, i: number): boolean =>
    dense.some(
      (range) => contains(range, time) || (time < range.start && !(seconds[i + 1] <= range.start + binSeconds)),
    );
  const instants = seconds
    .filter((time, i) => !showsInDense(time, i))
    .map((time) => ({ seconds: Math.max(time, 0), spanSeconds: 0 }));
  const moments = [...bins, ...instants].sort((a, b) => a.seconds - b.seconds);

  const pixels = new Uint8Array(moments.length * FRAME_BYTES);
  moments.forEach((moment, i) => {
    if (moment.spanSeconds > 0) average(footage, moment, frameAt(pixels, i));
    else frameAt(pixels, i).set(frameAt(footage.pixels, lastAtMost(seconds, moment.seconds)));
  });
  return { moments, pixels };
}

const ONE_BITS = 16;
const sums = new Int32Array(FRAME_BYTES);

/** Each frame stands for the time that is nearer to it than to its neighbours. */
function average({ pixels, seconds }: Footage, moment: Moment, out: Uint8Array): void {
  const [start, end] = [-0.5, 0.5].map((side) => moment.seconds + side * moment.spanSeconds);
  const shareBefore = (i: number): number => {
    const border = i === 0 ? start : i === seconds.length ? end : (seconds[i - 1] + seconds[i]) / 2;
    return Math.round(Math.min(Math.max((border - start) / (end - start), 0), 1) * 2 ** ONE_BITS);
  };
  sums.fill(2 ** (ONE_BITS - 1));
  for (let i = Math.max(lastAtMost(seconds, start), 0); i < seconds.length && shareBefore(i) < 2 ** ONE_BITS; i++) {
    const weight = shareBefore(i + 1) - shareBefore(i);
    const frame = frameAt(pixels, i);
    if (weight > 0) for (let at = 0; at < FRAME_BYTES; at++) sums[at] += weight * frame[at];
  }
  for (let at = 0; at < FRAME_BYTES; at++) out[at] = sums[at] >> ONE_BITS;
}
