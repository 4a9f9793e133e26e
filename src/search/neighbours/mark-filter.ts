import { indices } from '../../util/statistics.js';
import { byteOfMark, MARK_INTS, PEAKS } from '../candidates/marks.js';
import { ORIENTATIONS, peakCode } from '../candidates/peaks.js';

const FILTER_BITS = 20;
/** For each byte that a peak can be, a random number that is the same however the picture is turned. */
const SHAPE_CODES = Int32Array.from({ length: 256 }, (_, peak) =>
  indices(ORIENTATIONS).reduce((sum, turn) => (sum + peakCode(peak, turn)) | 0, 0),
);

/** Drops marks that can share no landmark with some given ones, which costs far less than making their landmarks. */
export class MarkFilter {
  readonly #bits = new Uint8Array(2 ** FILTER_BITS / 8);
  readonly #keys = new Int32Array(PEAKS);
  #kept = new Int32Array(0);

  constructor(marks: Int32Array) {
    for (let at = 0; at < marks.length; at += MARK_INTS)
      for (const key of this.#keysAt(marks, at)) this.#bits[key >> 3] |= 1 << (key & 7);
  }

  /** Those of the marks from `from` up to `to` that pass, valid until the next call. Nothing if none does. */
  sift(marks: Int32Array, from: number, to: number): Int32Array | undefined {
    if (this.#kept.length < to - from) this.#kept = new Int32Array(to - from);
    let size = 0;
    for (let at = from; at < to; at += MARK_INTS) {
      const keys = this.#keysAt(marks, at);
      let passes = 0;
      for (let i = 0; i < PEAKS; i++) passes |= this.#bits[keys[i] >> 3] >> (keys[i] & 7);
      if (passes & 1) for (let i = 0; i < MARK_INTS; i++) this.#kept[size++] = marks[at + i];
    }
    return size > 0 ? this.#kept.subarray(0, size) : undefined;
  }

  /** One for each five of a mark's peaks. */
  #keysAt(marks: Int32Array, at: number): Int32Array {
    const keys = this.#keys;
    let sum = 0;
    for (let i = 0; i < PEAKS; i++) sum = (sum + (keys[i] = SHAPE_CODES[byteOfMark(marks, at, i)])) | 0;
    for (let i = 0; i < PEAKS; i++) keys[i] = (sum - keys[i]) >>> (32 - FILTER_BITS);
    return keys;
  }
}
