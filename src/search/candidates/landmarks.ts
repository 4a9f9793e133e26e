import { MOMENT_BYTES, MOMENT_FLAGS, outlineOf } from '../../fingerprint/fingerprint-format.js';
import { float32At } from '../../fingerprint/numbers.js';
import { lengthOf } from '../../util/range.js';
import { packedEnergy, SPECTRUM_SIDE, spectrumFlags } from '../../fingerprint/spectrum.js';
import { findPeaks, ORIENTATIONS, peakCode, scramble, sumOfCodes } from './peaks.js';
import { ORIENTED_BINS } from '../../match/time/track.js';

/**
 * A landmark is four ints: a key, the low and the high half of its moment's signs in the key's own orientation, and
 * the moment's place in the video from 0 to 255.
 */
export const LANDMARK_INTS = 4;

/** A moment gives a key for each five of its six strongest bins, so that one of the six may be lost. */
const PEAKS = 6;
/** Changes weaker than this are mostly noise, and their strongest bins are anyone's guess. */
const LEAST_ENERGY = 20;
/** Bins nearer together than this are of one shot, and one of them will do. */
const BIN_SPACING = { seconds: 2, share: 0.04 };

const FLIP_MASKS = Int32Array.from({ length: 8 }, (_, i) => {
  const half = ORIENTED_BINS[i >> 1].signs.subarray(32 * (i & 1), 32 * (i & 1) + 32);
  return half.reduce((mask, sign, bit) => mask | (Number(sign < 0) << bit), 0);
});
const peaks = new Int32Array(PEAKS);
const sums = new Int32Array(ORIENTATIONS);
const signs = new Int32Array(4);
let landmarks = new Int32Array(0);

/**
 * The landmarks of a video, valid until the next call. Each key is the least over all orientations, so a turned copy
 * has the same ones.
 */
export function landmarksOf(fingerprint: Uint8Array, usesScouts = false): Int32Array {
  const { views, stretch, scouts } = outlineOf(fingerprint);
  const lists = views.map(({ moments }) => moments);
  if (usesScouts && views.length > 0 && scouts) lists.splice(1, 0, scouts);
  const most = Math.ceil(fingerprint.length / MOMENT_BYTES) * PEAKS * LANDMARK_INTS;
  if (landmarks.length < most) landmarks = new Int32Array(most);
  const spacing = Math.min(BIN_SPACING.seconds, BIN_SPACING.share * lengthOf(stretch));
  let size = 0;
  for (const [start, end] of lists) {
    for (let at = start + 4, lastBin = -Infinity; at < end; at += MOMENT_BYTES) {
      const seconds = float32At(fingerprint, at - 4);
      const flags = spectrumFlags(fingerprint, at);
      const isBin = (flags & MOMENT_FLAGS.instant) === 0;
      if (flags & MOMENT_FLAGS.blank || (isBin && seconds - lastBin < spacing)) continue;
      if (packedEnergy(fingerprint, at) < LEAST_ENERGY) continue;
      if (isBin) lastBin = seconds;
      const place = Math.round((255 * (seconds - stretch.start)) / (lengthOf(stretch) || 1));
      addLandmarks(fingerprint, at, place & 255, size);
      size += PEAKS * LANDMARK_INTS;
    }
  }
  return landmarks.subarray(0, size);
}

function addLandmarks(bytes: Uint8Array, at: number, place: number, outAt: number): void {
  findPeaks(bytes, at, peaks);
  readSigns(bytes, at);
  for (let turn = 0; turn < ORIENTATIONS; turn++) sums[turn] = sumOfCodes(peaks, turn);
  for (let omitted = 0; omitted < PEAKS; omitted++, outAt += LANDMARK_INTS) {
    // The orientation rides in the low three bits, so that finding the least needs no branch.
    let least = 2 ** 30;
    for (let turn = 0; turn < ORIENTATIONS; turn++) {
      least = Math.min(least, ((sums[turn] - peakCode(peaks[omitted], turn)) & 0x3ffffff8) | turn);
    }
    const side = (least & 4) >> 1;
    const flip = (least & 3) << 1;
    landmarks[outAt] = scramble(least >> 3);
    landmarks[outAt + 1] = signs[side] ^ FLIP_MASKS[flip];
    landmarks[outAt + 2] = signs[side + 1] ^ FLIP_MASKS[flip + 1];
    landmarks[outAt + 3] = place;
  }
}

/** The two halves of the signs as stored, then with rows and columns swapped. */
function readSigns(bytes: Uint8Array, at: number): void {
  signs[0] = signs[1] = signs[2] = signs[3] = 0;
  for (let row = 0, from = at + 1; row < SPECTRUM_SIDE; row++) {
    for (let column = 0; column < SPECTRUM_SIDE; column += 2, from++) {
      const even = (bytes[from] >> 3) & 1;
      const odd = bytes[from] >> 7;
      signs[row >> 2] |= (even | (odd << 1)) << (8 * row + column);
      signs[2 + (column >> 2)] |= (even | (odd << 8)) << (8 * column + row);
    }
  }
}
