import { ORIENTED_BINS } from '../../match/time/track.js';
import { byteOfMark, MARK_INTS, PEAKS } from './marks.js';
import { ORIENTATIONS, peakCode, scramble, signBit } from './peaks.js';

/**
 * A landmark is four ints: a key, the low and the high half of its moment's signs in the key's own orientation, and
 * the moment's place in the video from 0 to 255.
 */
export const LANDMARK_INTS = 4;

const KEY_BITS = 0x3ffffff8;
const FLIP_MASKS = Int32Array.from({ length: 8 }, (_, i) =>
  ORIENTED_BINS[i >> 1].signs.reduce(
    (mask, sign, bin) => mask | (Number(sign < 0 && signBit(bin) >> 5 === (i & 1)) << signBit(bin)),
    0,
  ),
);
const signs = new Int32Array(4);
const least = new Int32Array(PEAKS);
let landmarks = new Int32Array(0);

/**
 * The landmarks of some marks, valid until the next call. A mark gives a key for each five of its six peaks, so that
 * one may be lost. Each key is the least over all orientations, so a turned copy has the same ones.
 */
export function landmarksOf(marks: Int32Array): Int32Array {
  const size = (marks.length / MARK_INTS) * PEAKS * LANDMARK_INTS;
  if (landmarks.length < size) landmarks = new Int32Array(size);
  for (let at = 0, outAt = 0; at < marks.length; at += MARK_INTS) {
    findLeastKeys(marks, at);
    setSigns(marks[at], marks[at + 1]);
    for (let omitted = 0; omitted < PEAKS; omitted++, outAt += LANDMARK_INTS) {
      const side = (least[omitted] & 4) >> 1;
      const flip = (least[omitted] & 3) << 1;
      landmarks[outAt] = scramble(least[omitted] >> 3);
      landmarks[outAt + 1] = signs[side] ^ FLIP_MASKS[flip];
      landmarks[outAt + 2] = signs[side + 1] ^ FLIP_MASKS[flip + 1];
      landmarks[outAt + 3] = byteOfMark(marks, at, PEAKS);
    }
  }
  return landmarks.subarray(0, size);
}

/** Written out for each of the six peaks, which keeps them in registers. */
function findLeastKeys(marks: Int32Array, at: number): void {
  const first = marks[at + 2];
  const rest = marks[at + 3];
  for (let omitted = 0; omitted < PEAKS; omitted++) least[omitted] = KEY_BITS | 7;
  for (let turn = 0; turn < ORIENTATIONS; turn++) {
    const a = peakCode(first, turn);
    const b = peakCode(first >> 8, turn);
    const c = peakCode(first >> 16, turn);
    const d = peakCode(first >> 24, turn);
    const e = peakCode(rest, turn);
    const f = peakCode(rest >> 8, turn);
    const sum = (a + b + c + d + e + f) | 0;
    least[0] = lesserKey(least[0], sum - a, turn);
    least[1] = lesserKey(least[1], sum - b, turn);
    least[2] = lesserKey(least[2], sum - c, turn);
    least[3] = lesserKey(least[3], sum - d, turn);
    least[4] = lesserKey(least[4], sum - e, turn);
    least[5] = lesserKey(least[5], sum - f, turn);
  }
}

/** The orientation rides in the low three bits. Either is as likely to be the lesser, so a branch would be dear. */
function lesserKey(known: number, sum: number, turn: number): number {
  const excess = ((sum & KEY_BITS) | turn) - known;
  return known + (excess & (excess >> 31));
}

/** The two halves of the signs as stored, then with rows and columns swapped. */
function setSigns(low: number, high: number): void {
  signs[0] = low;
  signs[1] = high;
  signs[2] = transposeQuarters((low & 0xffff) | (high << 16));
  signs[3] = transposeQuarters((low >>> 16) | (high & 0xffff0000));
}

/** Each 16 bits are a square of 4 by 4. */
function transposeQuarters(bits: number): number {
  const near = (bits ^ (bits >>> 3)) & 0x0a0a0a0a;
  const once = bits ^ near ^ (near << 3);
  const far = (once ^ (once >>> 6)) & 0x00cc00cc;
  return once ^ far ^ (far << 6);
}
