import { byPath } from '../../files/paths.js';
import { checkObject, wrongType } from '../../util/arguments.js';
import { checkHashes, type VideoHash } from '../../fingerprint/video-hash.js';
import type { MatchGroup, PartsResult, SearchOptions } from '../../match/types.js';
import { finishInBackground, finishNow, type BackgroundOptions, type Incremental } from '../../util/incremental.js';
import { toTimeline, type Timeline } from './timeline.js';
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

function* findParts(hashes: VideoHash[], options: PartsOptions): Incremental<PartsResult> {
  checkObject('options', options);
  const { references, groups = [], keepApart } = options;
  const timelines = toTimelines(hashes, references ?? [], groups);
  const byDiagonal = new Map<string, Run[]>();
  yield* findSeeds(timelines, (seed) => {
    const diagonal = `${seed.a} ${seed.b} ${seed.bStep - seed.aStep} ${seed.mirrored}`;
    const known = byDiagonal.get(diagonal);
    if (known?.some(({ first, last }) => seed.aStep >= first && seed.aStep <= last)) return;
    const run = growRun(timelines, seed);
    if (run) byDiagonal.set(diagonal, [...(known ?? []), run]);
  });
  const runs = withoutRivals([...byDiagonal.values()].flat().filter(({ isOverlap }) => isOverlap));
  return describeRuns(
    timelines,
    runs,
    (a, b) => (!references || a.isReference !== b.isReference) && !keepApart?.(a.hash, b.hash),
  );
}

/** In order of path, each path once. */
function toTimelines(hashes: VideoHash[], references: VideoHash[], groups: MatchGroup[]): Timeline[] {
  checkHashes('hashes', hashes);
  checkHashes('references', references);
  const copies = new Set(groups.flatMap(({ files }) => files.slice(1).map(({ path }) => path)));
  const timelines = new Map<string, Timeline>();
  for (const [list, isReference] of [
    [hashes, false],
    [references, true],
  ] as const) {
    for (const hash of list) {
      if (!(hash.timeline instanceof Uint8Array))
        throw wrongType(`the hash of ${hash.path}`, 'made with { parts: true }', hash.timeline);
      if (!copies.has(hash.path)) timelines.set(hash.path, toTimeline(hash, isReference));
    }
  }
  return [...timelines.values()].sort((a, b) => byPath(a.hash, b.hash));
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
