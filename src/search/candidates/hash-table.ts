import { transposeHash, ZOOMS } from '../../fingerprint/cube.js';
import { outlineOf, viewCount } from '../../fingerprint/fingerprint-format.js';
import { asInts, HASH_INTS } from '../../kernel/hamming.js';
import { HASH_BYTES } from '../../kernel/kernel.js';
import { UNRELATED } from '../../match/judge/finding.js';
import type { SearchSettings } from '../../match/options.js';
import { LEVEL_PAIRS } from '../../match/space/placement.js';
import { isPauseDue, type Incremental } from '../../util/incremental.js';
import type { Library } from '../library.js';

/** Hashes, laid out for the kernel. */

const VIEW_BYTES = ZOOMS.length * HASH_BYTES;
const PROBE_LEVELS = Uint8Array.from([...LEVEL_PAIRS, ...LEVEL_PAIRS], ([, level]) => level);

/** The level that each of an entry's probes is compared with. */
export const probeLevelsOf = (turns: boolean): Uint8Array =>
  PROBE_LEVELS.subarray(0, turns ? undefined : LEVEL_PAIRS.length);

/** One entry for each view of each video. */
export interface Table {
  hashes: Uint8Array;
  still: Uint8Array;
  videos: Uint32Array;
  durations: Float64Array;
}

export function* toTable(
  { hashes, durations }: Pick<Library, 'hashes' | 'durations'>,
  videos: Uint32Array,
  { tolerance }: SearchSettings,
): Incremental<Table> {
  // A blank video has no hash, but the widest tolerance pairs it too.
  const leastEntries = Number(tolerance >= UNRELATED);
  const size = videos.reduce((sum, video) => sum + Math.max(viewCount(hashes[video].fingerprint), leastEntries), 0);
  const table = {
    hashes: new Uint8Array(size * VIEW_BYTES),
    still: new Uint8Array(size),
    videos: new Uint32Array(size),
    durations: new Float64Array(size),
  };
  for (let i = 0, entry = 0; i < videos.length; i++) {
    const { fingerprint } = hashes[videos[i]];
    const { views } = outlineOf(fingerprint);
    for (let view = 0; view < Math.max(views.length, leastEntries); view++) {
      if (view < views.length) table.hashes.set(fingerprint.subarray(...views[view].hashes), entry * VIEW_BYTES);
      table.still[entry] = Number(views[view]?.still ?? true);
      table.videos[entry] = videos[i];
      table.durations[entry++] = durations[videos[i]];
    }
    if (isPauseDue(i)) yield 0;
  }
  return table;
}

/** For each entry: its hash for each pair of levels, and then the same with rows and columns swapped. */
export function toProbes(hashes: Uint8Array, first: number, count: number, turns: boolean): Uint8Array {
  const probes = new Int32Array(count * probeLevelsOf(turns).length * HASH_INTS);
  const transposed = new Uint8Array(VIEW_BYTES);
  const [plainInts, transposedInts] = [hashes, transposed].map(asInts);
  let at = 0;
  const add = (source: Int32Array, start: number): void => {
    for (const levels of LEVEL_PAIRS)
      for (let from = start + levels[0] * HASH_INTS, end = from + HASH_INTS; from < end; from++)
        probes[at++] = source[from];
  };
  for (let entry = first; entry < first + count; entry++) {
    add(plainInts, entry * ZOOMS.length * HASH_INTS);
    if (!turns) continue;
    for (let from = 0; from < VIEW_BYTES; from += HASH_BYTES)
      transposeHash(hashes, entry * VIEW_BYTES + from, transposed, from);
    add(transposedInts, 0);
  }
  return new Uint8Array(probes.buffer);
}
