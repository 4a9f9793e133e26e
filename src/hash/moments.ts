import { FRAME_BYTES, frameAt, type Footage } from './footage.js';
import { contains, lastAtMost, lengthOf } from './range.js';

/** A video's look at one time: the average of a bin of frames, or a single frame. */
export interface Moment {
  seconds: number;
  /** The bin's width. 0 for a single frame. */
  spanSeconds: number;
  pixels: Uint8Array;
}

export function toMoments({ pixels, seconds, dense, binSeconds }: Footage): Moment[] {
  const moments: Moment[] = [];
  for (const range of dense) {
    const bins = Math.max(Math.round(lengthOf(range) / binSeconds), 1);
    const spanSeconds = lengthOf(range) / bins;
    for (let bin = 0; bin < bins; bin++) {
      const start = range.start + bin * spanSeconds;
      moments.push({
        seconds: start + spanSeconds / 2,
        spanSeconds,
        pixels: average(pixels, seconds, start, start + spanSeconds),
      });
    }
  }
  seconds.forEach((time, i) => {
    const showsInDense = dense.some(
      (range) => contains(range, time) || (time < range.start && !(seconds[i + 1] <= range.start + binSeconds)),
    );
    if (!showsInDense) moments.push({ seconds: Math.max(time, 0), spanSeconds: 0, pixels: frameAt(pixels, i) });
  });
  return moments.sort((a, b) => a.seconds - b.seconds);
}

/** The weighted mean of frames. */
export function blend(frames: Uint8Array[], weights: number[]): Uint8Array {
  const sums = new Float32Array(FRAME_BYTES);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  frames.forEach((frame, i) => {
    const share = weights[i] / total;
    if (share > 0) for (let at = 0; at < FRAME_BYTES; at++) sums[at] += share * frame[at];
  });
  return new Uint8Array(new Uint8ClampedArray(sums).buffer);
}

/** Each frame stands for the time that is nearer to it than to its neighbours. */
function average(pixels: Uint8Array, seconds: number[], start: number, end: number): Uint8Array {
  const [first, last] = [
    Math.max(lastAtMost(seconds, start), 0),
    Math.min(lastAtMost(seconds, end) + 1, seconds.length - 1),
  ];
  const frames = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  const weights = frames.map((i) => {
    const from = i === 0 ? start : Math.max(start, (seconds[i - 1] + seconds[i]) / 2);
    const to = i === seconds.length - 1 ? end : Math.min(end, (seconds[i] + seconds[i + 1]) / 2);
    return Math.max(to - from, 0);
  });
  return blend(
    frames.map((i) => frameAt(pixels, i)),
    weights,
  );
}
