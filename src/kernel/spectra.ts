import { SPECTRUM_BINS, SPECTRUM_SIDE, type Blends, type Votes } from './kernel.js';

/** The TypeScript twin of native/spectra.cc. kernel.ts says what each routine computes. */

export function transform(squares: Float32Array, side: number, across: Float32Array, down: Float32Array): Float32Array {
  const count = squares.length / (side * side);
  const [halfDone, out] = [new Float64Array(side * SPECTRUM_SIDE), new Float32Array(count * SPECTRUM_BINS)];
  for (let square = 0, at = 0; square < count; square++) {
    for (let y = 0; y < side; y++) {
      for (let u = 0; u < SPECTRUM_SIDE; u++) {
        let sum = 0;
        for (let x = 0; x < side; x++) sum += across[u * side + x] * squares[(square * side + y) * side + x];
        halfDone[y * SPECTRUM_SIDE + u] = sum;
      }
    }
    for (let v = 0; v < SPECTRUM_SIDE; v++) {
      for (let u = 0; u < SPECTRUM_SIDE; u++) {
        let sum = 0;
        for (let y = 0; y < side; y++) sum += down[v * side + y] * halfDone[y * SPECTRUM_SIDE + u];
        out[at++] = sum;
      }
    }
  }
  return out;
}

export function dots(a: Float32Array, b: Float32Array): Float64Array {
  const out = new Float64Array((a.length / SPECTRUM_BINS) * (b.length / SPECTRUM_BINS));
  for (let i = 0, at = 0; i < a.length; i += SPECTRUM_BINS) {
    for (let j = 0; j < b.length; j += SPECTRUM_BINS) {
      let sum = 0;
      for (let bin = 0; bin < SPECTRUM_BINS; bin++) sum += a[i + bin] * b[j + bin];
      out[at++] = sum;
    }
  }
  return out;
}

const sums = new Float64Array(SPECTRUM_BINS);

export function blend(spectra: Float32Array, { ends, rows, weights }: Blends, count: number, out: Float32Array): void {
  for (let i = 0, term = 0; i < count; i++) {
    sums.fill(0);
    for (; term < ends[i]; term++) {
      const weight = weights[term];
      const from = rows[term] * SPECTRUM_BINS;
      for (let bin = 0; bin < SPECTRUM_BINS; bin++) sums[bin] += weight * spectra[from + bin];
    }
    out.set(sums, i * SPECTRUM_BINS);
  }
}

export function sumProducts(
  x: Float32Array,
  y: Float32Array,
  rows: Int32Array,
  count: number,
  out: Float64Array,
): void {
  for (let bin = 0; bin < SPECTRUM_BINS; bin++) {
    let xSum = 0;
    let ySum = 0;
    let xx = 0;
    let yy = 0;
    let xy = 0;
    for (let i = 0; i < count; i++) {
      const one = x[rows[i] * SPECTRUM_BINS + bin];
      const other = y[rows[i] * SPECTRUM_BINS + bin];
      xSum += one;
      ySum += other;
      xx += one * one;
      yy += other * other;
      xy += one * other;
    }
    out[bin] = xSum;
    out[SPECTRUM_BINS + bin] = ySum;
    out[2 * SPECTRUM_BINS + bin] = xx;
    out[3 * SPECTRUM_BINS + bin] = yy;
    out[4 * SPECTRUM_BINS + bin] = xy;
  }
}

export function scoreTimings({ likeness, partners, times }: Votes, timings: Float64Array): Float64Array {
  const count = likeness.length / times.length;
  return new Float64Array(timings.length / 2).map((_, timing) => {
    let sum = 0;
    let voters = 1;
    for (let j = 0; j < times.length; j++) {
      const slot = timings[2 * timing] + times[j] * timings[2 * timing + 1];
      const i = slot >= 0 && slot < partners.length ? partners[slot | 0] : -1;
      if (i < 0) continue;
      sum += likeness[j * count + i];
      voters++;
    }
    return sum / Math.sqrt(voters);
  });
}
