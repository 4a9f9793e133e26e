import { SPECTRUM_BINS, SPECTRUM_SIDE } from '../../fingerprint/spectrum.js';
import { ORIENTED_BINS } from '../../match/time/track.js';

/**
 * Index keys for spectra. A key names a spectrum's strongest bins and their signs. Those survive re-encoding and a
 * second or two of motion far better than any fixed set of bits does. Landmarks and the seeds of parts are both
 * made of these. Their tables differ: one is probed by other videos, and the other, far larger, is joined with itself.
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
const TIE_RANKS = Int32Array.from({ length: SPECTRUM_BINS }, (_, bin) => {
  return 127 - (bin % SPECTRUM_SIDE) ** 2 - Math.floor(bin / SPECTRUM_SIDE) ** 2;
});

/** For each bin and its packed value: the level, tie rank, number and sign, in one int that sorts by strength. */
const RANKS = Int32Array.from({ length: SPECTRUM_BINS * 16 }, (_, i) => {
  const [bin, nibble] = [i >> 4, i & 15];
  return bin === 0 ? 0 : ((nibble & 7) << 14) | (TIE_RANKS[bin] << 7) | (bin << 1) | (nibble >> 3);
});

/**
 * Fills `peaks` with the strongest bins of the packed spectrum at `at`, strongest first. The low seven bits of each
 * are twice its number, plus 1 if it is negative.
 */
export function findPeaks(bytes: Uint8Array, at: number, peaks: Int32Array): void {
  const last = peaks.length - 1;
  for (let place = 0; place <= last; place++) peaks[place] = 0;
  for (let bin = 1; bin < SPECTRUM_BINS; bin++) {
    const rank = RANKS[(bin << 4) | ((bytes[at + 1 + (bin >> 1)] >> ((bin & 1) << 2)) & 15)];
    if (rank <= peaks[last]) continue;
    let place = last;
    for (; place > 0 && peaks[place - 1] < rank; place--) peaks[place] = peaks[place - 1];
    peaks[place] = rank;
  }
}

export function peakCode(peak: number, orientation: number): number {
  return PEAK_CODES[(peak & 127) * ORIENTATIONS + orientation];
}

/** Hashes a set of peaks as seen in one orientation. Taking a `peakCode` from it gives the key without that peak. */
export function sumOfCodes(peaks: Int32Array, orientation: number): number {
  let sum = 0;
  for (let i = 0; i < peaks.length; i++) sum = (sum + peakCode(peaks[i], orientation)) | 0;
  return sum;
}

export function scramble(value: number): number {
  const once = Math.imul((value + 0x9e3779b9) ^ (value >>> 15), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}
