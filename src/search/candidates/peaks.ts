import { uint32At } from '../../fingerprint/numbers.js';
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

const NIBBLES = 0x11111111;
/** For each of a bin's four bits, that bit of all the bins, laid out as the signs are. */
const planes = new Int32Array(8);

/**
 * Fills `peaks` with the strongest bins of the packed spectrum at `at`, strongest first. The low seven bits of each
 * are twice its number, plus 1 if it is negative. `signs` gets a bit for each negative bin, where `signBit` says.
 */
export function findPeaks(bytes: Uint8Array, at: number, peaks: Int32Array, signs?: Int32Array): void {
  for (let half = 0; half < 2; half++) {
    const from = at + 1 + 16 * half;
    const a = uint32At(bytes, from);
    const b = uint32At(bytes, from + 4);
    const c = uint32At(bytes, from + 8);
    const d = uint32At(bytes, from + 12);
    for (let bit = 0; bit < 4; bit++) {
      planes[2 * bit + half] =
        ((a >>> bit) & NIBBLES) |
        (((b >>> bit) & NIBBLES) << 1) |
        (((c >>> bit) & NIBBLES) << 2) |
        (((d >>> bit) & NIBBLES) << 3);
    }
    if (signs) signs[half] = planes[6 + half];
  }
  const last = peaks.length - 1;
  for (let place = 0; place <= last; place++) peaks[place] = 0;
  // Nearly all bins are weaker than the last peak, and are never looked at.
  for (let level = 7; level >= 0 && peaks[last] === 0; level--) {
    for (let half = 0; half < 2; half++) {
      let left = -1;
      for (let bit = 0; bit < 3; bit++) left &= planes[2 * bit + half] ^ (((level >> bit) & 1) - 1);
      for (; left !== 0; left &= left - 1) {
        const bit = 31 - Math.clz32(left & -left);
        const bin = 32 * half + SPECTRUM_SIDE * (bit & 3) + (bit >> 2);
        const rank = RANKS[(bin << 4) | (((planes[6 + half] >> bit) & 1) << 3) | level];
        if (rank <= peaks[last]) continue;
        let place = last;
        for (; place > 0 && peaks[place - 1] < rank; place--) peaks[place] = peaks[place - 1];
        peaks[place] = rank;
      }
    }
  }
}

/** Of 64, in two ints. */
export const signBit = (bin: number): number => (bin & 32) + 4 * (bin % SPECTRUM_SIDE) + ((bin >> 3) & 3);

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
