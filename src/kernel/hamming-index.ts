import { asInts, FLIPS, HASH_INTS, meetsLimits } from './hamming.js';
import type { HammingScan } from './kernel.js';

/** The TypeScript twin of native/hamming_index.cc. */

const MASK_INTS = HASH_INTS / 2;

export function scanIndexed(scan: HammingScan, maskBytes: Uint8Array): Int32Array {
  const { levels, probeLevels, ranges, limits, still, queryStill } = scan;
  const [table, queries, masks] = [scan.table, scan.queries, maskBytes].map(asInts);
  const probes = queries.length / HASH_INTS;
  const shift = Math.clz32(probes | 1);
  // Each bucket is a chain of probes.
  const [heads, links] = [new Int32Array(2 ** (32 - shift)), new Int32Array(probes)];
  const found = Array.from(queryStill, (): Set<number> | undefined => undefined);
  const lowest = ranges.reduce((least, entry) => Math.min(least, entry), still.length);
  const highest = ranges.reduce((most, entry) => Math.max(most, entry), 0);

  for (let at = 0; at < masks.length; at += MASK_INTS) {
    const mask = masks.subarray(at, at + MASK_INTS);
    heads.fill(-1);
    for (let probe = 0; probe < probes; probe++) {
      const bucket = keyOf(queries, probe * HASH_INTS, mask, probeLevels[probe % probeLevels.length]) >>> shift;
      links[probe] = heads[bucket];
      heads[bucket] = probe;
    }
    for (let i = lowest * levels; i < highest * levels; i++) {
      const entry = Math.floor(i / levels);
      const b = i * HASH_INTS;
      for (let probe = heads[keyOf(table, b, mask, i % levels) >>> shift]; probe >= 0; probe = links[probe]) {
        const query = Math.floor(probe / probeLevels.length);
        const isWanted = entry >= ranges[2 * query] && entry < ranges[2 * query + 1];
        if (!isWanted || probeLevels[probe % probeLevels.length] !== i % levels) continue;
        const isStill = (still[entry] | queryStill[query]) !== 0;
        for (const flip of FLIPS) {
          const a = probe * HASH_INTS;
          if (agree(queries, a, table, b, mask, flip) && meetsLimits(queries, a, table, b, flip, isStill, limits))
            (found[query] ??= new Set()).add(entry);
        }
      }
    }
  }
  return Int32Array.from(
    found.flatMap((entries, query) => [...Int32Array.from(entries ?? []).sort()].flatMap((entry) => [query, entry])),
  );
}

/** All ones for an int that this flip inverts. */
const inverter = (int: number, flip: number): number => -(((int >> 1) & flip & 1) ^ (((int >> 1) & flip) >> 1));

/** Hashes the masked bits, flipped so that the lowest of each odd word is 0. All four flips then have one key. */
function keyOf(hashes: Int32Array, at: number, mask: Int32Array, level: number): number {
  const flip = lowestMaskedBit(hashes, at, mask, 2) | (lowestMaskedBit(hashes, at, mask, 4) << 1);
  let key = level;
  for (let int = 0; int < MASK_INTS; int++)
    key = Math.imul((key ^ (key >>> 15)) + ((hashes[at + int] ^ inverter(int, flip)) & mask[int]), 0x9e3779b1);
  return Math.imul(key ^ (key >>> 15), 0x85ebca6b);
}

function lowestMaskedBit(hashes: Int32Array, at: number, mask: Int32Array, first: number): number {
  const int = mask[first] === 0 ? first + 1 : first;
  return Number((hashes[at + int] & mask[int] & -mask[int]) !== 0);
}

function agree(a: Int32Array, aAt: number, b: Int32Array, bAt: number, mask: Int32Array, flip: number): boolean {
  for (let int = 0; int < MASK_INTS; int++)
    if ((a[aAt + int] ^ b[bAt + int] ^ inverter(int, flip)) & mask[int]) return false;
  return true;
}
