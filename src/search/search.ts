import { byPath } from '../files/paths.js';
import { checkHashes, type VideoHash } from '../fingerprint/video-hash.js';
import { warnOnceWithoutAddon } from '../kernel/load.js';
import { groupByReference, groupCluster } from './groups.js';
import { JudgePool } from './judge-pool.js';
import { toLibrary } from './library.js';
import { link, takeSnapshot } from './link.js';
import { nominate, type Nomination } from './nominate/nominate.js';
import { Matcher } from './matcher.js';
import { decodeSnapshot, snapshotTopic } from './snapshot.js';
import { searchSettings, type SearchSettings } from '../match/options.js';
import type { MatchGroup, SearchOptions } from '../match/types.js';
import {
  finishInBackground,
  finishNow,
  within,
  type BackgroundOptions,
  type Incremental,
} from '../util/incremental.js';
import { seal } from '../util/sealed.js';

export interface BackgroundSearchOptions extends SearchOptions, BackgroundOptions {
  references?: VideoHash[];
  /** Also nominate pairs that the hashes cannot settle, with durations that differ by up to this percentage. */
  reachPercent?: number;
  /** From an earlier search. Any is safe to pass; the more videos it shares with this one, the more it saves. */
  snapshot?: Uint8Array;
}

interface Found {
  groups: MatchGroup[];
  nominations: Nomination[];
  /** The sets of videos that are linked by matches. One may be in no group, if all that it matches are in others. */
  clusters: VideoHash[][];
}

/** The share of a typical search that comes before the grouping. */
const LINKING_SHARE = 0.9;
/** The share that comes before nominating, where that is asked for. */
const SEARCHING_SHARE = 0.5;

/** Groups near-duplicates. The first file of each group is the copy to keep, and every other matches it directly. */
export function search(hashes: VideoHash[], toleranceOrOptions?: number | SearchOptions): MatchGroup[] {
  checkHashes('hashes', hashes);
  return finishNow(findGroups(hashes, undefined, searchSettings(toleranceOrOptions))).groups;
}

/** One group for each reference that some of `hashes` match. Neither list is compared with itself. */
export function searchWithReferences(
  references: VideoHash[],
  hashes: VideoHash[],
  toleranceOrOptions?: number | SearchOptions,
): MatchGroup[] {
  checkHashes('references', references);
  checkHashes('hashes', hashes);
  return finishNow(findGroups(hashes, references, searchSettings(toleranceOrOptions))).groups;
}

/** Either search, with the event loop kept alive. The `snapshot` passed in comes back if there was nothing to add. */
export async function searchInBackground(
  hashes: VideoHash[],
  options: BackgroundSearchOptions = {},
): Promise<Found & { snapshot: Uint8Array }> {
  const pool = new JudgePool();
  const work = findGroups(hashes, options.references, searchSettings(options), options, pool);
  const { snapshot, ...found } = await finishInBackground(work, options).finally(() => pool.close());
  return { ...found, snapshot: snapshot() };
}

function* findGroups(
  hashes: VideoHash[],
  references: VideoHash[] | undefined,
  settings: SearchSettings,
  { snapshot: stored, reachPercent }: BackgroundSearchOptions = {},
  pool?: JudgePool,
): Incremental<Found & { snapshot: () => Uint8Array }> {
  warnOnceWithoutAddon();
  const library = yield* within(0, 0, toLibrary(hashes, references));
  const topic = snapshotTopic(settings, library.hasReferences, reachPercent);
  const snapshot = decodeSnapshot(stored, topic);
  const matcher = new Matcher(library, settings, snapshot.relations);
  const searched = reachPercent === undefined ? 1 : SEARCHING_SHARE;
  const { clusters, freshCount } = yield* within(0, searched * LINKING_SHARE, link(matcher, snapshot, pool));

  const groups: MatchGroup[] = [];
  const sets = clusters.sets();
  for (const [i, cluster] of sets.entries()) {
    const done = searched * (LINKING_SHARE + ((1 - LINKING_SHARE) * i) / sets.length);
    for (const group of yield* within(done, done, (references ? groupByReference : groupCluster)(matcher, cluster)))
      groups.push(group);
  }
  groups.sort(({ files: [a] }, { files: [b] }) => byPath(a, b));
  const { nominations = [], shortlist } =
    reachPercent === undefined
      ? {}
      : yield* within(searched, 1, nominate(library, groups, reachPercent, snapshot.shortlist));
  const isUnchanged = stored && freshCount === 0 && matcher.judged === 0 && shortlist === snapshot.shortlist;
  return {
    groups,
    nominations,
    clusters: sets.map((cluster) => cluster.map((video) => library.hashes[video])),
    snapshot: () =>
      isUnchanged ? stored : seal(takeSnapshot(library, clusters, { relations: matcher.used, shortlist }), topic),
  };
}
