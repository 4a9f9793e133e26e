import { checkObject, wrongType } from '../arguments.js';
import { checkHashes, type VideoHash } from '../hash/video-hash.js';
import type { MatchGroup, PartsResult, SearchOptions } from '../search/types.js';
import { finishInBackground, finishNow, type BackgroundOptions, type Work } from '../search/work.js';
import { toReel, type Reel } from './reel.js';
import { growRun, type Run } from './runs.js';
import { findSeeds } from './seeds.js';
import { describeRuns } from './stretches.js';

export interface PartsOptions extends Pick<SearchOptions, 'keepApart'> {
  /** With these, only overlaps between a reference and one of the other hashes are reported. */
  references?: VideoHash[];
  /** Whole duplicates, from `search`. Each group is searched through its first file alone. */
  groups?: MatchGroup[];
}

/** Two runs that cover more than this share of the same footage are rival explanations of it. */
const RIVAL_SHARE = 0.5;

/** Finds footage that videos have in common. The hashes must have been made with `parts: true`. */
export function searchParts(hashes: VideoHash[], options: PartsOptions = {}): PartsResult {
  return finishNow(findParts(hashes, options));
}

export function searchPartsInBackground(
  hashes: VideoHash[],
  options: PartsOptions & BackgroundOptions = {},
): Promise<PartsResult> {
  return finishInBackground(findParts(hashes, options), options);
}

function* findParts(hashes: VideoHash[], options: PartsOptions): Work<PartsResult> {
  checkObject('options', options);
  const { references, groups = [], keepApart } = options;
  const reels = toReels(hashes, references ?? [], groups);
  const byDiagonal = new Map<string, Run[]>();
  yield* findSeeds(reels, (seed) => {
    const diagonal = `${seed.a} ${seed.b} ${seed.bStep - seed.aStep} ${seed.mirrored}`;
    const known = byDiagonal.get(diagonal);
    if (known?.some(({ first, last }) => seed.aStep >= first && seed.aStep <= last)) return;
    const run = growRun(reels, seed);
    if (run) byDiagonal.set(diagonal, [...(known ?? []), run]);
  });
  const runs = withoutRivals([...byDiagonal.values()].flat().filter(({ isOverlap }) => isOverlap));
  return describeRuns(
    reels,
    runs,
    (a, b) => (!references || a.isReference !== b.isReference) && !keepApart?.(a.hash, b.hash),
  );
}

/** In order of path, each path once. */
function toReels(hashes: VideoHash[], references: VideoHash[], groups: MatchGroup[]): Reel[] {
  checkHashes('hashes', hashes);
  checkHashes('references', references);
  const copies = new Set(groups.flatMap(({ files }) => files.slice(1).map(({ path }) => path)));
  const reels = new Map<string, Reel>();
  for (const [list, isReference] of [
    [hashes, false],
    [references, true],
  ] as const) {
    for (const hash of list) {
      if (!(hash.timeline instanceof Uint8Array))
        throw wrongType(`the hash of ${hash.path}`, 'made with { parts: true }', hash.timeline);
      if (!copies.has(hash.path)) reels.set(hash.path, toReel(hash, isReference));
    }
  }
  return [...reels.values()].sort((a, b) => (a.hash.path < b.hash.path ? -1 : 1));
}

/** Slow or repeating motion agrees at several shifts. Of the runs that explain the same footage, the best is kept. */
function withoutRivals(runs: Run[]): Run[] {
  const byPair = new Map<string, Run[]>();
  const areRivals = (one: Run, other: Run): boolean =>
    [0, other.shift - one.shift].some((by) => {
      const shared = Math.min(one.last, other.last + by) - Math.max(one.first, other.first + by);
      return shared > RIVAL_SHARE * (one.last - one.first);
    });
  for (const run of runs.sort((x, y) => y.score - x.score || x.first - y.first || x.shift - y.shift)) {
    const pair = `${run.a} ${run.b}`;
    const kept = byPair.get(pair) ?? [];
    if (!kept.some((better) => areRivals(run, better))) byPair.set(pair, [...kept, run]);
  }
  return [...byPair.values()].flat();
}
