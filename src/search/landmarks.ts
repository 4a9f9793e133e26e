import {
  decodeFingerprint,
  MOMENT_BYTES,
  MOMENT_FLAGS,
  momentTimes,
  type Fingerprint,
} from '../hash/fingerprint-format.js';
import { lengthOf } from '../hash/range.js';
import { energy, SPECTRUM_BINS, spectrumFlags, unpackSpectrum } from '../hash/spectrum.js';
import { findPeaks, ORIENTATIONS, peakCode, scramble } from './peaks.js';
import { ORIENTED_BINS } from './track.js';

/** Takes one key of one moment: its signs in the key's own orientation, and its place in the video from 0 to 255. */
export type OnLandmark = (key: number, lowSigns: number, highSigns: number, place: number) => void;

/** A moment gives a key for each five of its six strongest bins, so that one of the six may be lost. */
export const KEYS_PER_MOMENT = 6;
/** Changes weaker than this are mostly noise, and their strongest bins are anyone's guess. */
const LEAST_ENERGY = 20;

const spectrum = new Float32Array(SPECTRUM_BINS);
const peaks = new Uint8Array(KEYS_PER_MOMENT);
const sums = new Int32Array(ORIENTATIONS);
const signs = new Int32Array(4);
const FLIP_MASKS = Int32Array.from({ length: 8 }, (_, i) => {
  const half = ORIENTED_BINS[i >> 1].signs.subarray(32 * (i & 1), 32 * (i & 1) + 32);
  return half.reduce((mask, sign, bit) => mask | (Number(sign < 0) << bit), 0);
});
const TRANSPOSED_SOURCES = ORIENTED_BINS[4].sources;

/** The keys of a video's moments. Each is the least over all orientations, so a turned copy has the same ones. */
export function eachLandmark(fingerprint: Uint8Array, onLandmark: OnLandmark): void {
  const { views, stretch }: Fingerprint = decodeFingerprint(fingerprint);
  for (const view of views) {
    momentTimes(view).forEach((seconds, i) => {
      const at = i * MOMENT_BYTES + 4;
      unpackSpectrum(view.moments, at, spectrum, 0);
      if (spectrumFlags(view.moments, at) & MOMENT_FLAGS.blank || energy(spectrum) < LEAST_ENERGY) return;
      emit(Math.round((255 * (seconds - stretch.start)) / (lengthOf(stretch) || 1)), onLandmark);
    });
  }
}

function emit(place: number, onLandmark: OnLandmark): void {
  findPeaks(spectrum, peaks);
  sums.fill(0);
  signs.fill(0);
  for (const peak of peaks) for (let turn = 0; turn < ORIENTATIONS; turn++) sums[turn] += peakCode(peak, turn);
  for (let bin = 1; bin < SPECTRUM_BINS; bin++) {
    signs[bin >> 5] |= Number(spectrum[bin] < 0) << bin;
    signs[2 + (bin >> 5)] |= Number(spectrum[TRANSPOSED_SOURCES[bin]] < 0) << bin;
  }
  for (const omitted of peaks) {
    let least = Infinity;
    let best = 0;
    for (let turn = 0; turn < ORIENTATIONS; turn++) {
      const key = (sums[turn] - peakCode(omitted, turn)) | 0;
      if (key >= least) continue;
      least = key;
      best = turn;
    }
    const side = (best >> 2) * 2;
    const flip = (best & 3) * 2;
    onLandmark(scramble(least), signs[side] ^ FLIP_MASKS[flip], signs[side + 1] ^ FLIP_MASKS[flip + 1], place);
  }
}
