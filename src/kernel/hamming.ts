import { HASH_BYTES, type HammingLimits, type HammingScan } from './kernel.js';

/** The TypeScript twin of native/hamming.cc. */

export const HASH_INTS = HASH_BYTES / 4;
export const FLIPS = [0, 1, 2, 3];
const MOTION = HASH_INTS / 2;
const WORD_BITS = 64;

export function scanHamming(scan: HammingScan): Int32Array {
  const { levels, probeLevels, ranges, limits, still, queryStill } = scan;
  const [table, queries] = [asInts(scan.table), asInts(scan.queries)];
  const loosest = Math.max(limits.picture, limits.still);
  const pairs: number[] = [];
  for (let query = 0; query < queryStill.length; query++) {
    for (let entry = ranges[2 * query]; entry < ranges[2 * query + 1]; entry++) {
      for (let probe = 0; probe < probeLevels.length; probe++) {
        const a = (query * probeLevels.length + probe) * HASH_INTS;
        const b = (entry * levels + probeLevels[probe]) * HASH_INTS;
        if (leastDistance(queries, a, table, b) > loosest) continue;
        const isStill = (still[entry] | queryStill[query]) !== 0;
        if (!meetsLimitsSomehow(queries, a, table, b, isStill, limits)) continue;
        pairs.push(query, entry);
        break;
      }
    }
  }
  return Int32Array.from(pairs);
}

/** The differing bits in four words, when one side is flipped across (1), down (2), both ways (3) or not (0). */
export function flippedDistance(a: Int32Array, aAt: number, b: Int32Array, bAt: number, flip: number): number {
  let sum = 0;
  for (let word = 0; word < 4; word++) {
    const differing = wordDistance(a, aAt + 2 * word, b, bAt + 2 * word);
    const flips = word & flip;
    sum += flips === 1 || flips === 2 ? WORD_BITS - differing : differing;
  }
  return sum;
}

export function countBits(bits: number): number {
  let count = bits - ((bits >>> 1) & 0x55555555);
  count = (count & 0x33333333) + ((count >>> 2) & 0x33333333);
  return Math.imul((count + (count >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function asInts(bytes: Uint8Array): Int32Array {
  const aligned = bytes.byteOffset % 4 === 0 ? bytes : Uint8Array.from(bytes);
  return new Int32Array(aligned.buffer, aligned.byteOffset, aligned.length / 4);
}

function leastDistance(a: Int32Array, aAt: number, b: Int32Array, bAt: number): number {
  const across = wordDistance(a, aAt + 2, b, bAt + 2);
  const down = wordDistance(a, aAt + 4, b, bAt + 4);
  const both = wordDistance(a, aAt + 6, b, bAt + 6);
  const unflipped = across - Math.abs(down + both - WORD_BITS);
  const flipped = WORD_BITS - across - Math.abs(down - both);
  return wordDistance(a, aAt, b, bAt) + WORD_BITS + Math.min(unflipped, flipped);
}

function meetsLimitsSomehow(
  a: Int32Array,
  aAt: number,
  b: Int32Array,
  bAt: number,
  isStill: boolean,
  limits: HammingLimits,
): boolean {
  return FLIPS.some((flip) => meetsLimits(a, aAt, b, bAt, flip, isStill, limits));
}

export function meetsLimits(
  a: Int32Array,
  aAt: number,
  b: Int32Array,
  bAt: number,
  flip: number,
  isStill: boolean,
  limits: HammingLimits,
): boolean {
  const picture = flippedDistance(a, aAt, b, bAt, flip);
  if (picture > (isStill ? limits.still : limits.picture)) return false;
  if (isStill) return true;
  const motion = flippedDistance(a, aAt + MOTION, b, bAt + MOTION, flip);
  return motion <= limits.motion && picture + motion <= limits.sum;
}

function wordDistance(a: Int32Array, aAt: number, b: Int32Array, bAt: number): number {
  return countBits(a[aAt] ^ b[bAt]) + countBits(a[aAt + 1] ^ b[bAt + 1]);
}
