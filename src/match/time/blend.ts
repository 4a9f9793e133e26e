import { dot, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { nearest } from '../../util/range.js';
import type { Track } from './track.js';

/** The dot product of a moment of one track with a moment of another. */
type Products = (own: number, other: number) => number;

/** In bins. */
const INSTANT_SHIFTS = [0, 0.5, 1, -0.5];

/** Reads a track between its bins, as their tent-weighted mean. */
export class Blender {
  readonly #track: Track;
  readonly #withOwn: Products;
  readonly #withOther: Products;
  /** Those of the bins from `#first` to `#last` make the present blend. */
  readonly #weights: Float64Array;
  #first = 0;
  #last = 0;

  constructor(track: Track, other: Track) {
    this.#track = track;
    this.#withOwn = productsOf(track, track);
    this.#withOther = productsOf(track, other);
    this.#weights = new Float64Array(track.count);
  }

  /** Writes the mean of the bins within `reach`. Gives how many have detail, or -1 if none covers the time. */
  blend(seconds: number, reach: number, out: Float32Array, at: number): number {
    const shown = this.#weigh(seconds, reach);
    const { changes } = this.#track;
    const first = this.#first;
    const last = this.#last;
    // Two bins a round, which halves the passes over `out`.
    for (let i = first; i <= last && shown >= 0; i += 2) {
      const one = this.#weights[i];
      const other = i < last ? this.#weights[i + 1] : 0;
      const from = i * SPECTRUM_BINS;
      const next = Math.min(i + 1, last) * SPECTRUM_BINS;
      const kept = i === first ? 0 : 1;
      for (let bin = 0; bin < SPECTRUM_BINS; bin++) {
        out[at + bin] = kept * out[at + bin] + one * changes[from + bin] + other * changes[next + bin];
      }
    }
    return shown;
  }

  /**
   * The same, for a single frame of the other track. Key frames tend to sit on cuts, where a bin holds two shots. So a
   * frame may take a bin just before or after it.
   */
  blendNearest(seconds: number, frame: number, out: Float32Array, at: number): number {
    const { binSeconds } = this.#track;
    let best = 0;
    let leastError = Infinity;
    for (const bins of INSTANT_SHIFTS) {
      const isCovered = this.#weigh(seconds + bins * binSeconds, binSeconds) >= 0;
      if (!isCovered && bins === 0) return -1;
      const error = isCovered ? this.#errorFrom(frame) : Infinity;
      if (error >= leastError) continue;
      best = bins;
      leastError = error;
    }
    return this.blend(seconds + best * binSeconds, binSeconds, out, at);
  }

  #weigh(seconds: number, reach: number): number {
    const { seconds: times, isInstant, isBlank, binSeconds, count } = this.#track;
    const closest = nearest(times, seconds);
    if (isInstant[closest] || Math.abs(times[closest] - seconds) > 0.6 * binSeconds) return -1;
    let first = closest;
    let last = closest;
    while (first > 0 && !isInstant[first - 1] && times[first - 1] > seconds - reach) first--;
    while (last + 1 < count && !isInstant[last + 1] && times[last + 1] < seconds + reach) last++;
    const weights = this.#weights;
    let total = 0;
    let shown = 0;
    for (let i = first; i <= last; i++) {
      total += weights[i] = Math.max(reach - Math.abs(times[i] - seconds), 1e-6);
      if (!isBlank[i]) shown++;
    }
    for (let i = first; i <= last; i++) weights[i] /= total;
    this.#first = first;
    this.#last = last;
    return shown;
  }

  /** The present blend's squared distance from a frame, less that frame's energy. */
  #errorFrom(frame: number): number {
    const weights = this.#weights;
    let error = 0;
    for (let i = this.#first; i <= this.#last; i++) {
      let sum = weights[i] * this.#withOwn(i, i) - 2 * this.#withOther(i, frame);
      for (let j = this.#first; j < i; j++) sum += 2 * weights[j] * this.#withOwn(i, j);
      error += weights[i] * sum;
    }
    return error;
  }
}

/** Aligning tries dozens of timings, which all need the same few products. */
function productsOf(a: Track, b: Track): Products {
  let known: Float64Array | undefined;
  return (i, j) =>
    ((known ??= new Float64Array(a.count * b.count))[i * b.count + j] ||= dot(
      a.changes,
      i * SPECTRUM_BINS,
      b.changes,
      j * SPECTRUM_BINS,
    ));
}
