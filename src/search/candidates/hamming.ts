import { availableParallelism } from 'node:os';
import { ZOOMS } from '../../fingerprint/cube.js';
import { clamp, lastAtMost } from '../../util/range.js';
import { HALF_BITS, HASH_BYTES, type HammingLimits, type HammingScan } from '../../kernel/kernel.js';
import { kernel, kernelStatus } from '../../kernel/load.js';
import { UNRELATED } from '../../match/judge/finding.js';
import type { Library } from '../library.js';
import { DEFAULT_SEARCH_TOLERANCE, longestSimilar, shortestSimilar, type SearchSettings } from '../../match/options.js';
import { within, type Incremental } from '../../util/incremental.js';
import { indices, sum } from '../../util/statistics.js';
import { handOver, type Consider, type Gap } from './hand-over.js';
import { probeLevelsOf, toProbes, toTable } from './hash-table.js';
import { indexMasks, MASK_COUNT } from './masks.js';

/** Which pairs to look at: each of `queries` with each of `targets`. Both list videos of the library, in order. */
export interface Pairs {
  queries: Uint32Array;
  targets: Uint32Array;
  /** The two lists are the same, so each pair need come up only once. */
  isMutual: boolean;
  /** In place of the limits that the tolerance gives. Turned copies are then not sought, which halves the work. */
  uprightLimits?: HammingLimits;
}

/** Differing bits, of 256 for the picture and 256 for the motion. docs/accuracy.md shows what these let through. */
const LIMITS: HammingLimits = { picture: 88, motion: 104, sum: 164, still: 72 };
/** Pairs for each call of the kernel: some 40 ms of work. */
const PAIRS_PER_CALL = { native: 2e7, typescript: 2e5 };
const MOST_QUERIES_PER_CALL = 512;
const MOST_THREADS = 64;
/** Queries for each table. A table copies 320 bytes of each view, so a huge library is scanned a band at a time. */
const BAND_VIDEOS = 100_000;
/** The index serves this many queries at once, or up to the second number when each has many times as many partners. */
const INDEXED_QUERIES = { fewest: 8192, most: 32_768, shareOfPartners: 0.3 };
/** Putting a hash in one of the index's tables, or seeking it there, costs as much as trying this many pairs with AVX-512. */
const PAIRS_PER_INDEX_STEP = 10;

/** Overrides, for tests and for measuring the index. */
export interface ScanTuning {
  bandVideos?: number;
  /** Default: where that is quicker than trying all pairs. */
  usesIndex?: boolean;
}

/**
 * Compares the hashes of videos of similar duration, in every orientation and zoom. In a large library only the pairs of
 * equal duration are all tried: those are the copies whose pictures may have been edited heavily. An index finds the rest.
 */
export function* scanHashes(
  library: Library,
  { queries, targets, isMutual, uprightLimits }: Pairs,
  settings: SearchSettings,
  consider: Consider,
  { bandVideos = BAND_VIDEOS, usesIndex }: ScanTuning = {},
): Incremental<void> {
  const durations = Float64Array.from(targets, (video) => library.durations[video]);
  for (let first = 0; first < queries.length; first += bandVideos) {
    const band = queries.subarray(first, first + bandVideos);
    const end = first + band.length;
    const [from] = similarRange(durations, library.durations[band[0]], settings);
    const [, to] = similarRange(durations, library.durations[queries[end - 1]], settings);
    const pairs = { queries: band, targets: targets.subarray(from, isMutual ? end : to), isMutual, uprightLimits };
    yield* within(
      first / queries.length,
      end / queries.length,
      scanBand(library, pairs, settings, consider, usesIndex),
    );
  }
}

function similarRange(durations: Float64Array, seconds: number, settings: SearchSettings): [from: number, to: number] {
  return [
    lastAtMost(durations, shortestSimilar(seconds, settings) - 1e-9) + 1,
    lastAtMost(durations, longestSimilar(seconds, settings) + 1e-9) + 1,
  ];
}

/** In a mutual band, the queries are the last of the targets. */
function* scanBand(
  library: Library,
  pairs: Pairs,
  settings: SearchSettings,
  consider: Consider,
  usesIndex?: boolean,
): Incremental<void> {
  const limits = pairs.uprightLimits ?? limitsAt(settings.tolerance);
  const probeLevels = probeLevelsOf(!pairs.uprightLimits);
  const table = yield* toTable(library, pairs.targets, settings);
  const queries = pairs.isMutual ? table : yield* toTable(library, pairs.queries, settings);
  const start = queries.videos.findIndex((video) => video >= pairs.queries[0]);
  if (start < 0) return;
  const rangeOf = (query: number, reach: SearchSettings): [number, number] => {
    const [from, to] = similarRange(table.durations, queries.durations[query], reach);
    return [from, pairs.isMutual ? query : to];
  };
  // The index misses pairs that are far apart, which is what looser limits are after.
  const mayIndex = !pairs.uprightLimits && settings.tolerance <= DEFAULT_SEARCH_TOLERANCE;
  const equalLength = { ...settings, durationTolerancePercent: 0 };

  const total = queries.videos.length;
  for (let first = start; first < total;) {
    const { fewest, most, shareOfPartners } = INDEXED_QUERIES;
    const [from, to] = rangeOf(first, settings);
    const count = Math.min(clamp(Math.floor(shareOfPartners * (to - from)), fewest, most), total - first);
    const rangesAt = (reach: SearchSettings): Int32Array => {
      const ranges = new Int32Array(2 * count);
      for (let i = 0; i < count; i++) ranges.set(rangeOf(first + i, reach), 2 * i);
      return ranges;
    };
    const scan: HammingScan = {
      ...{ table: table.hashes, levels: ZOOMS.length, still: table.still, probeLevels, limits },
      queries: toProbes(queries.hashes, first, count, !pairs.uprightLimits),
      queryStill: queries.still.subarray(first, first + count),
      ranges: rangesAt(settings),
    };
    const equal = mayIndex ? rangesAt(equalLength) : scan.ranges;
    const isIndexed = mayIndex && (usesIndex ?? pairCount(scan.ranges) - pairCount(equal) > indexCost(scan));
    const onPair: Consider = (query, entry, isVague) =>
      consider(queries.videos[first + query], table.videos[entry], isVague);
    const gapOf: Gap = (query, entry) => Math.abs(queries.durations[first + query] - table.durations[entry]);
    const [done, next] = [first, first + count].map((query) => (query - start) / (total - start));
    const work = isIndexed
      ? scanWithIndex(scan, equal, onPair, gapOf)
      : scanAll(scan, onPair, pairs.uprightLimits ? undefined : gapOf);
    yield* within(done, next, work);
    first += count;
  }
}

/** Tries every pair in the `equal` ranges, and finds the others through the index. */
function* scanWithIndex(scan: HammingScan, equal: Int32Array, onPair: Consider, gapOf: Gap): Incremental<void> {
  yield* scanAll({ ...scan, ranges: equal }, onPair, gapOf);
  const masks = indexMasks();
  const onNewPair: Consider = (query, entry, isVague) =>
    (entry < equal[2 * query] || entry >= equal[2 * query + 1]) && onPair(query, entry, isVague);
  const findIn = (some: HammingScan): Int32Array => kernel().scanIndexed(some, masks, threadCount());
  yield* within(1, 1, handOver(scan, findIn, onNewPair, gapOf));
}

/** Tries every pair, a few queries at a time. */
function* scanAll(scan: HammingScan, onPair: Consider, gapOf?: Gap): Incremental<void> {
  const { ranges, queries, queryStill, probeLevels } = scan;
  const queryBytes = probeLevels.length * HASH_BYTES;
  for (let first = 0, end; first < queryStill.length; first = end) {
    const affordable = Math.floor(
      PAIRS_PER_CALL[kernelStatus().name] / Math.max(ranges[2 * first + 1] - ranges[2 * first], 1),
    );
    end = Math.min(first + clamp(affordable, 1, MOST_QUERIES_PER_CALL), queryStill.length);
    const some = {
      queries: queries.subarray(first * queryBytes, end * queryBytes),
      queryStill: queryStill.subarray(first, end),
      ranges: ranges.subarray(2 * first, 2 * end),
    };
    const done = first / queryStill.length;
    yield* within(
      done,
      done,
      handOver(
        { ...scan, ...some },
        (part) => kernel().scanHamming(part, threadCount()),
        (query, entry, isVague) => onPair(first + query, entry, isVague),
        gapOf && ((query, entry) => gapOf(first + query, entry)),
      ),
    );
    yield end / queryStill.length;
  }
}

export const threadCount = (): number => Math.min(availableParallelism(), MOST_THREADS);

const pairCount = (ranges: Int32Array): number =>
  sum(indices(ranges.length / 2).map((i) => Math.max(ranges[2 * i + 1] - ranges[2 * i], 0)));

/** In pairs. It is the same for every kernel, so that all of them find the same. */
function indexCost({ queries, levels, ranges }: HammingScan): number {
  return PAIRS_PER_INDEX_STEP * MASK_COUNT * (queries.length / HASH_BYTES + levels * (ranges.at(-1)! - ranges[0]));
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
