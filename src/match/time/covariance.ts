import { SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { kernel } from '../../kernel/load.js';
import type { MomentPair, Pairing } from './pairing.js';

/** Sums of products of some pairs' spectra, each side taken from its own mean over those pairs. */
export interface Products {
  xx: number;
  yy: number;
  xy: number;
}

export interface Covariance extends Products {
  xMean: Float32Array;
  yMean: Float32Array;
}

const sums = new Float64Array(5 * SPECTRUM_BINS);
let rows = new Int32Array(0);

export function covariance(pairing: Pairing, pairs: MomentPair[]): Covariance {
  const { xx, yy, xy } = centredProducts(pairing, pairs);
  const [xMean, yMean] = [new Float32Array(SPECTRUM_BINS), new Float32Array(SPECTRUM_BINS)];
  for (let bin = 1; bin < SPECTRUM_BINS && pairs.length > 0; bin++) {
    xMean[bin] = sums[bin] / pairs.length;
    yMean[bin] = sums[SPECTRUM_BINS + bin] / pairs.length;
  }
  return { xx, yy, xy, xMean, yMean };
}

export function centredProducts({ x, y }: Pairing, pairs: MomentPair[]): Products {
  if (rows.length < pairs.length) rows = new Int32Array(2 * pairs.length);
  for (let i = 0; i < pairs.length; i++) rows[i] = pairs[i].at / SPECTRUM_BINS;
  kernel().sumProducts(x, y, rows, pairs.length, sums);
  const share = 1 / (pairs.length || 1);
  let xx = 0;
  let yy = 0;
  let xy = 0;
  for (let bin = 1; bin < SPECTRUM_BINS; bin++) {
    const xSum = sums[bin];
    const ySum = sums[SPECTRUM_BINS + bin];
    xx += sums[2 * SPECTRUM_BINS + bin] - xSum * xSum * share;
    yy += sums[3 * SPECTRUM_BINS + bin] - ySum * ySum * share;
    xy += sums[4 * SPECTRUM_BINS + bin] - xSum * ySum * share;
  }
  return { xx: Math.max(xx, 0), yy: Math.max(yy, 0), xy };
}
