import { MOMENT_BYTES, MOMENT_FLAGS, outlineOf } from '../../fingerprint/fingerprint-format.js';
import { float32At } from '../../fingerprint/numbers.js';
import { packedEnergy, spectrumFlags } from '../../fingerprint/spectrum.js';
import { lengthOf } from '../../util/range.js';
import { findPeaks } from './peaks.js';

/**
 * A mark is all that the search needs of one telling moment, in four ints: the two halves of its signs, then a byte for
 * each of its peaks, and one for its place in the video from 0 to 255.
 */
export const MARK_INTS = 4;
export const PEAKS = 6;

/** Changes weaker than this are mostly noise, and their strongest bins are anyone's guess. */
const LEAST_ENERGY = 20;
/** Bins nearer together than this are of one shot, and one of them will do. */
const BIN_SPACING = { seconds: 2, share: 0.04 };

const peaks = new Int32Array(PEAKS);
const signs = new Int32Array(2);
let marks = new Int32Array(0);

/** The marks of a video, valid until the next call. */
export function marksOf(fingerprint: Uint8Array, usesScouts = false): Int32Array {
  const { views, stretch, scouts } = outlineOf(fingerprint);
  const lists = views.map(({ moments }) => moments);
  if (usesScouts && views.length > 0 && scouts) lists.splice(1, 0, scouts);
  const most = Math.ceil(fingerprint.length / MOMENT_BYTES) * MARK_INTS;
  if (marks.length < most) marks = new Int32Array(most);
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
      findPeaks(fingerprint, at, peaks, signs);
      marks[size++] = signs[0];
      marks[size++] = signs[1];
      marks[size++] = toInt(peaks[0], peaks[1], peaks[2], peaks[3]);
      marks[size++] = toInt(peaks[4], peaks[5], place, 0);
    }
  }
  return marks.subarray(0, size);
}

/** Peak `i` of the mark at `at`. Its place follows the last. */
export const byteOfMark = (all: Int32Array, at: number, i: number): number =>
  (all[at + 2 + (i >> 2)] >> (8 * (i & 3))) & 255;

const toInt = (a: number, b: number, c: number, d: number): number =>
  (a & 255) | ((b & 255) << 8) | ((c & 255) << 16) | (d << 24);
