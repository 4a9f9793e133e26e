import { SPECTRUM_BINS, SPECTRUM_SIDE } from '../hash/spectrum.js';
import { ORIENTED_BINS } from './track.js';

/**
 * Index keys for spectra. A key names a spectrum's strongest bins and their signs. Those survive re-encoding and a
 * second or two of motion far better than any fixed set of bits does.
 */

export const ORIENTATIONS = ORIENTED_BINS.length;

/** A random number for each orientation, source bin and sign. Summed, they hash a set of peaks in any order. */
const PEAK_CODES = new Int32Array(ORIENTATIONS * SPECTRUM_BINS * 2);
ORIENTED_BINS.forEach(({ sources, signs }, orientation) => {
  sources.forEach((source, bin) => {
    for (const isNegative of [0, 1]) {
      PEAK_CODES[(source * 2 + isNegative) * ORIENTATIONS + orientation] = scramble(
        bin * 2 + (isNegative ^ Number(signs[bin] < 0)),
      );
    }
  });
});

/** Packing makes many bins equally strong. Among those the lower comes first, whichever way the picture is turned. */
const TIE_BREAKS = Float32Array.from({ length: SPECTRUM_BINS }, (_, bin) => {
  return 1 - Math.hypot(bin % SPECTRUM_SIDE, Math.floor(bin / SPECTRUM_SIDE)) / 1000;
});
const strengths = new Float32Array(SPECTRUM_BINS);

/** Fills `peaks` with the strongest bins, strongest first, each as twice its number plus 1 if it is negative. */
export function findPeaks(spectrum: Float32Array, peaks: Uint8Array): void {
  const last = peaks.length - 1;
  strengths.fill(-1, 0, peaks.length);
  for (let bin = 1; bin < SPECTRUM_BINS; bin++) {
    const strength = Math.abs(spectrum[bin]) * TIE_BREAKS[bin];
    if (strength <= strengths[last]) continue;
    let place = last;
    for (; place > 0 && strengths[place - 1] < strength; place--) {
      strengths[place] = strengths[place - 1];
      peaks[place] = peaks[place - 1];
    }
    strengths[place] = strength;
    peaks[place] = 2 * bin + (spectrum[bin] < 0 ? 1 : 0);
  }
}

export function peakCode(peak: number, orientation: number): number {
  return PEAK_CODES[peak * ORIENTATIONS + orientation];
}

export function scramble(value: number): number {
  const once = Math.imul((value + 0x9e3779b9) ^ (value >>> 15), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
