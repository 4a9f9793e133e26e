import { dot, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import type { Blends } from '../../kernel/kernel.js';
import { kernel } from '../../kernel/load.js';
import { nearest } from '../../util/range.js';
import type { Track } from './track.js';

/** The dot product of a moment of one track with a moment of another. */
type Products = (own: number, other: number) => number;

/** In bins. */
const INSTANT_SHIFTS = [0, 0.5, 1, -0.5];
const USUAL_TERMS = 3;

/** Reads a track between its bins, as their tent-weighted mean. The blends that it keeps are worked out together. */
export class Blender {
  readonly #track: Track;
  readonly #withOwn: Products;
  readonly #withOther: Products;
  /** Those of the bins from `#first` to `#last` make the present blend. */
  readonly #weights: Float64Array;
  #first = 0;
  #last = 0;
  #kept: Blends;
  #keptCount = 0;
  #termCount = 0;

  constructor(track: Track, other: Track) {
    this.#track = track;
    this.#withOwn = productsOf(track, track);
    this.#withOther = productsOf(track, other);
    this.#weights = new Float64Array(track.count);
    this.#kept = withRoom(track.count + other.count, USUAL_TERMS * (track.count + other.count));
  }

  /** Makes the present blend the mean of the bins within `reach`. Gives how many have detail, or -1 if none covers the time. */
  blend(seconds: number, reach: number): number {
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

  /**
   * Like `blend`, for a single frame of the other track. Key frames tend to sit on cuts, where a bin holds two shots. So a
   * frame may take a bin just before or after it.
   */
  blendNearest(seconds: number, frame: number): number {
    const { binSeconds } = this.#track;
    let best = 0;
    let leastError = Infinity;
    for (const bins of INSTANT_SHIFTS) {
      const isCovered = this.blend(seconds + bins * binSeconds, binSeconds) >= 0;
      if (!isCovered && bins === 0) return -1;
      const error = isCovered ? this.#errorFrom(frame) : Infinity;
      if (error >= leastError) continue;
      best = bins;
      leastError = error;
    }
    return this.blend(seconds + best * binSeconds, binSeconds);
  }

  /** Makes the present blend one moment alone. */
  take(moment: number): void {
    this.#first = this.#last = moment;
    this.#weights[moment] = 1;
  }

  keep(): void {
    const first = this.#first;
    const last = this.#last;
    if (this.#termCount + last - first >= this.#kept.rows.length) this.#grow();
    const { ends, rows, weights } = this.#kept;
    let term = this.#termCount;
    for (let i = first; i <= last; i++, term++) {
      rows[term] = i;
      weights[term] = this.#weights[i];
    }
    ends[this.#keptCount++] = this.#termCount = term;
  }

  /** Writes the spectra of the blends that were kept, and forgets them. */
  write(out: Float32Array): void {
    kernel().blend(this.#track.changes, this.#kept, this.#keptCount, out);
    this.#keptCount = this.#termCount = 0;
  }

  #grow(): void {
    const old = this.#kept;
    this.#kept = withRoom(old.ends.length, 2 * old.rows.length);
    for (const part of ['ends', 'rows', 'weights'] as const) this.#kept[part].set(old[part]);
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

function withRoom(blends: number, terms: number): Blends {
  return { ends: new Int32Array(blends), rows: new Int32Array(terms), weights: new Float64Array(terms) };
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
