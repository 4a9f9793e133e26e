import { availableParallelism } from 'node:os';
import { transposeHash, ZOOMS } from '../../fingerprint/cube.js';
import { decodeFingerprint, viewCount } from '../../fingerprint/fingerprint-format.js';
import { clamp, lastAtMost } from '../../util/range.js';
import { HALF_BITS, HASH_BYTES, type HammingLimits } from '../../kernel/kernel.js';
import { kernel, kernelStatus } from '../../kernel/load.js';
import { UNRELATED } from '../../match/judge/finding.js';
import type { Library } from '../library.js';
import { DEFAULT_SEARCH_TOLERANCE, longestSimilar, shortestSimilar, type SearchSettings } from '../../match/options.js';
import { LEVEL_PAIRS } from '../../match/space/placement.js';
import { isPauseDue, within, type Incremental } from '../../util/incremental.js';

/** Which pairs to look at: each of `queries` with each of `targets`. Both list videos of the library, in order. */
export interface Pairs {
  queries: Uint32Array;
  targets: Uint32Array;
  /** The two lists are the same, so each pair need come up only once. */
  isMutual: boolean;
  /** In place of the limits that the tolerance gives. Turned copies are then not sought, which halves the work. */
  uprightLimits?: HammingLimits;
}

/** Takes a pair that may match. It says whether that took long enough to be worth a pause. */
export type Consider = (a: number, b: number) => boolean;

/** Differing bits, of 256 for the picture and 256 for the motion. docs/accuracy.md shows what these let through. */
const LIMITS: HammingLimits = { picture: 88, motion: 104, sum: 164, still: 72 };
/** Pairs for each call of the kernel: some 40 ms of work. */
const PAIRS_PER_CALL = { native: 2e7, typescript: 2e5 };
const MOST_QUERIES_PER_CALL = 128;
const MOST_THREADS = 64;
/** Queries for each table. A table copies 320 bytes of each view, so a huge library is scanned a band at a time. */
const BAND_VIDEOS = 100_000;
const VIEW_BYTES = ZOOMS.length * HASH_BYTES;
export const PROBE_LEVELS = Uint8Array.from([...LEVEL_PAIRS, ...LEVEL_PAIRS], ([, level]) => level);

/** One entry for each view of each video. */
interface Table {
  hashes: Uint8Array;
  still: Uint8Array;
  videos: Uint32Array;
  durations: Float64Array;
}

/** Compares the hashes of all pairs of similar duration, in every orientation and zoom. */
export function* scanHashes(
  library: Library,
  { queries, targets, isMutual, uprightLimits }: Pairs,
  settings: SearchSettings,
  consider: Consider,
  bandVideos = BAND_VIDEOS,
): Incremental<void> {
  const durations = Float64Array.from(targets, (video) => library.durations[video]);
  for (let first = 0; first < queries.length; first += bandVideos) {
    const band = queries.subarray(first, first + bandVideos);
    const end = first + band.length;
    const [from] = similarRange(durations, library.durations[band[0]], settings);
    const [, to] = similarRange(durations, library.durations[queries[end - 1]], settings);
    const pairs = { queries: band, targets: targets.subarray(from, isMutual ? end : to), isMutual, uprightLimits };
    yield* within(first / queries.length, end / queries.length, scanBand(library, pairs, settings, consider));
  }
}

function similarRange(durations: Float64Array, seconds: number, settings: SearchSettings): [from: number, to: number] {
  return [
    lastAtMost(durations, shortestSimilar(seconds, settings) - 1e-9) + 1,
    lastAtMost(durations, longestSimilar(seconds, settings) + 1e-9) + 1,
  ];
}

/** In a mutual band, the queries are the last of the targets. */
function* scanBand(library: Library, pairs: Pairs, settings: SearchSettings, consider: Consider): Incremental<void> {
  const limits = pairs.uprightLimits ?? limitsAt(settings.tolerance);
  const probeLevels = PROBE_LEVELS.subarray(0, pairs.uprightLimits && LEVEL_PAIRS.length);
  const table = yield* toTable(library, pairs.targets, settings);
  const queries = pairs.isMutual ? table : yield* toTable(library, pairs.queries, settings);
  const start = queries.videos.findIndex((video) => video >= pairs.queries[0]);
  if (start < 0) return;
  const threads = Math.min(availableParallelism(), MOST_THREADS);
  const rangeOf = (query: number): [number, number] => {
    const [from, to] = similarRange(table.durations, queries.durations[query], settings);
    return [from, pairs.isMutual ? query : to];
  };

  const total = queries.videos.length;
  const doneAt = (query: number): number => (query - start) / (total - start);
  for (let first = start; first < total;) {
    const [from, to] = rangeOf(first);
    const affordable = Math.floor(PAIRS_PER_CALL[kernelStatus().name] / Math.max(to - from, 1));
    const count = Math.min(clamp(affordable, 1, MOST_QUERIES_PER_CALL), total - first);
    const found = kernel().scanHamming(
      {
        table: table.hashes,
        levels: ZOOMS.length,
        still: table.still,
        queries: toProbes(queries.hashes, first, count, !pairs.uprightLimits),
        probeLevels,
        queryStill: queries.still.subarray(first, first + count),
        ranges: Int32Array.from(Array.from({ length: count }, (_, i) => rangeOf(first + i)).flat()),
        limits,
      },
      threads,
    );
    for (let i = 0; i < found.length; i += 2) {
      if (consider(queries.videos[first + found[i]], table.videos[found[i + 1]])) yield doneAt(first);
    }
    yield doneAt((first += count));
  }
}

/** The limits widen with the tolerance, slowly at first, until they let every pair through. */
export function limitsAt(tolerance: number): HammingLimits {
  const excess = clamp((tolerance - DEFAULT_SEARCH_TOLERANCE) / (UNRELATED - DEFAULT_SEARCH_TOLERANCE), 0, 1);
  const widened = (limit: number, most: number): number => Math.round(limit + (most - limit) * excess ** 2);
  return {
    picture: widened(LIMITS.picture, HALF_BITS),
    motion: widened(LIMITS.motion, HALF_BITS),
    sum: widened(LIMITS.sum, 2 * HALF_BITS),
    still: widened(LIMITS.still, HALF_BITS),
  };
}

function* toTable(
  { hashes, durations }: Library,
  videos: Uint32Array,
  { tolerance }: SearchSettings,
): Incremental<Table> {
  // A blank video has no hash, but the widest tolerance pairs it too.
  const standIns: { hashes: Uint8Array; still: boolean }[] =
    tolerance >= UNRELATED ? [{ hashes: new Uint8Array(VIEW_BYTES), still: true }] : [];
  const viewsOf = (video: number): typeof standIns => {
    const { views } = decodeFingerprint(hashes[video].fingerprint);
    return views.length > 0 ? views : standIns;
  };
  const size = videos.reduce((sum, video) => sum + (viewCount(hashes[video].fingerprint) || standIns.length), 0);
  const table = {
    hashes: new Uint8Array(size * VIEW_BYTES),
    still: new Uint8Array(size),
    videos: new Uint32Array(size),
    durations: new Float64Array(size),
  };
  for (let i = 0, entry = 0; i < videos.length; i++) {
    for (const view of viewsOf(videos[i])) {
      table.hashes.set(view.hashes, entry * VIEW_BYTES);
      table.still[entry] = Number(view.still);
      table.videos[entry] = videos[i];
      table.durations[entry++] = durations[videos[i]];
    }
    if (isPauseDue(i)) yield 0;
  }
  return table;
}

/** For each entry: its hash for each pair of levels, and then the same with rows and columns swapped. */
export function toProbes(hashes: Uint8Array, first: number, count: number, turns = true): Uint8Array {
  const probes = new Uint8Array(count * (turns ? PROBE_LEVELS : LEVEL_PAIRS).length * HASH_BYTES);
  const transposed = new Uint8Array(VIEW_BYTES);
  for (let entry = first, at = 0; entry < first + count; entry++) {
    const plain = hashes.subarray(entry * VIEW_BYTES, (entry + 1) * VIEW_BYTES);
    for (let from = 0; turns && from < VIEW_BYTES; from += HASH_BYTES) transposeHash(plain, from, transposed, from);
    for (const source of turns ? [plain, transposed] : [plain]) {
      for (const [level] of LEVEL_PAIRS) {
        for (let byte = level * HASH_BYTES, end = byte + HASH_BYTES; byte < end; byte++) probes[at++] = source[byte];
      }
    }
  }
  return probes;
}
