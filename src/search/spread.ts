import { SPECTRUM_BINS } from '../hash/spectrum.js';
import type { Couple, Pairing } from './pairing.js';

/** Sums of products of some couples' spectra, each side taken from its own mean over those couples. */
export interface Spread {
  xx: number;
  yy: number;
  xy: number;
  xMean: Float32Array;
  yMean: Float32Array;
}

export function spread({ x, y }: Pairing, couples: Couple[]): Spread {
  const [xMean, yMean] = [new Float32Array(SPECTRUM_BINS), new Float32Array(SPECTRUM_BINS)];
  let xx = 0;
  let yy = 0;
  let xy = 0;
  for (let bin = 1; bin < SPECTRUM_BINS && couples.length > 0; bin++) {
    let xSum = 0;
    let ySum = 0;
    for (let i = 0; i < couples.length; i++) {
      const one = x[couples[i].at + bin];
      const other = y[couples[i].at + bin];
      xSum += one;
      ySum += other;
      xx += one * one;
      yy += other * other;
      xy += one * other;
    }
    xMean[bin] = xSum / couples.length;
    yMean[bin] = ySum / couples.length;
    xx -= (xSum * xSum) / couples.length;
    yy -= (ySum * ySum) / couples.length;
    xy -= (xSum * ySum) / couples.length;
  }
  return { xx: Math.max(xx, 0), yy: Math.max(yy, 0), xy, xMean, yMean };
}
