import { SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import type { MomentPair, Pairing } from './pairing.js';

/** Sums of products of some pairs' spectra, each side taken from its own mean over those pairs. */
export interface Covariance {
  xx: number;
  yy: number;
  xy: number;
  xMean: Float32Array;
  yMean: Float32Array;
}

export function covariance({ x, y }: Pairing, pairs: MomentPair[]): Covariance {
  const [xMean, yMean] = [new Float32Array(SPECTRUM_BINS), new Float32Array(SPECTRUM_BINS)];
  let xx = 0;
  let yy = 0;
  let xy = 0;
  for (let bin = 1; bin < SPECTRUM_BINS && pairs.length > 0; bin++) {
    let xSum = 0;
    let ySum = 0;
    for (let i = 0; i < pairs.length; i++) {
      const one = x[pairs[i].at + bin];
      const other = y[pairs[i].at + bin];
      xSum += one;
      ySum += other;
      xx += one * one;
      yy += other * other;
      xy += one * other;
    }
    xMean[bin] = xSum / pairs.length;
    yMean[bin] = ySum / pairs.length;
    xx -= (xSum * xSum) / pairs.length;
    yy -= (ySum * ySum) / pairs.length;
    xy -= (xSum * ySum) / pairs.length;
  }
  return { xx: Math.max(xx, 0), yy: Math.max(yy, 0), xy, xMean, yMean };
}
