import { lastAtMost } from '../util/range.js';
import { scanHashes, type Pairs } from './candidates/hamming.js';
import { CROWD, type Consider } from './candidates/hand-over.js';
import { DisjointSets } from '../util/disjoint-sets.js';
import { scanDamaged } from './candidates/damaged.js';
import { scanLandmarks } from './candidates/landmark-search.js';
import { Backlog } from './backlog.js';
import type { JudgePool } from './judge-pool.js';
import type { Library } from './library.js';
import type { Matcher } from './matcher.js';
import type { SearchSnapshot } from './snapshot.js';
import { isPauseDue, within, type Incremental } from '../util/incremental.js';

/** The share of a typical search that the hash scan takes. */
const HASH_SCAN_SHARE = 0.8;
/** Two clusters are different videos once this many of their pairs have missed the tolerance by this margin. */
const CLEAR_FAILURES = { enough: 5, margin: 0.12, remembered: 1_000_000 };

/**
 * Sorts the videos into clusters that are linked by matches. A pair already in one cluster is not judged, so a
 * thousand copies of one video cost a thousand judgements and not half a million. Nor do a thousand look-alikes: each
 * gives up on its vague candidates once a few dozen have failed.
 */
export function* link(
  matcher: Matcher,
  snapshot: SearchSnapshot,
  pool?: JudgePool,
): Incremental<{ clusters: DisjointSets; freshCount: number }> {
  const { library, settings } = matcher;
  const clusters = new DisjointSets(library.hashes.length);
  const { fresh, old } = yield* restoreLinks(library, snapshot, clusters);
  const clearFailures = new Map<number, number>();
  const backlog = new Backlog(matcher, pool);
  const vagueFailures = new Uint8Array(library.hashes.length);
  const consider: Consider = (a, b, isVague) => {
    if (isVague && vagueFailures[a] >= CROWD) return false;
    const [one, other] = [clusters.find(a), clusters.find(b)];
    if (one === other || backlog.take(a, b)) return false;
    const both = Math.min(one, other) * library.hashes.length + Math.max(one, other);
    const failures = clearFailures.get(both) ?? 0;
    if (failures >= CLEAR_FAILURES.enough) return false;
    const distance = matcher.distance(a, b);
    if (isVague && !(distance <= settings.tolerance)) vagueFailures[a]++;
    if (distance <= settings.tolerance) clusters.join(a, b);
    else if (distance > settings.tolerance + CLEAR_FAILURES.margin && !(clusters.isAlone(a) && clusters.isAlone(b))) {
      if (clearFailures.size >= CLEAR_FAILURES.remembered) clearFailures.clear();
      clearFailures.set(both, failures + 1);
    }
    return true;
  };
  const jobs = settings.tolerance > 0 ? pairsToScan(library, fresh, old) : [];
  for (const [i, pairs] of jobs.entries()) {
    const share = (part: number): number => (i + part) / jobs.length;
    yield* within(share(0), share(HASH_SCAN_SHARE), scanHashes(library, pairs, settings, consider));
    yield* within(share(HASH_SCAN_SHARE), share(1), scanLandmarks(library, pairs, settings, consider));
    yield* within(share(1), share(1), scanDamaged(library, pairs, consider));
  }
  yield* within(1, 1, backlog.settle(clusters));
  return { clusters, freshCount: fresh.length };
}

export function takeSnapshot(
  { keys }: Library,
  clusters: DisjointSets,
  { relations, shortlist }: Pick<SearchSnapshot, 'relations' | 'shortlist'>,
): SearchSnapshot {
  const sorted = keys.slice().sort();
  const labels = new Int32Array(keys.length);
  keys.forEach((key, video) => (labels[lastAtMost(sorted, key)] = clusters.find(video)));
  return { keys: sorted, clusters: labels, relations, shortlist };
}

/** Joins identical videos, and those that an earlier search linked. Gives one video for each key. */
function* restoreLinks(
  { hashes, keys }: Library,
  snapshot: SearchSnapshot,
  clusters: DisjointSets,
): Incremental<{ fresh: Uint32Array; old: Uint32Array }> {
  const [fresh, old]: number[][] = [[], []];
  const firstOfCluster = new Int32Array(snapshot.keys.length).fill(-1);
  // Identical videos are neighbours, with references and others mixed.
  let alike = new Set<number>();
  for (let video = 0; video < hashes.length; video++) {
    if (isPauseDue(video)) yield 0;
    const isRepeat = video > 0 && Math.abs(keys[video] - keys[video - 1]) <= 1;
    if (isRepeat) clusters.join(video - 1, video);
    else if (alike.size > 0) alike = new Set();
    if (isRepeat && alike.add(keys[video - 1]).has(keys[video])) continue;
    const at = lastAtMost(snapshot.keys, keys[video]);
    (snapshot.keys[at] === keys[video] ? old : fresh).push(video);
    if (snapshot.keys[at] !== keys[video]) continue;
    if (firstOfCluster[snapshot.clusters[at]] < 0) firstOfCluster[snapshot.clusters[at]] = video;
    clusters.join(firstOfCluster[snapshot.clusters[at]], video);
  }
  return { fresh: Uint32Array.from(fresh), old: Uint32Array.from(old) };
}

export function pairsToScan({ hasReferences, isReference }: Library, fresh: Uint32Array, old: Uint32Array): Pairs[] {
  const across = (one: Uint32Array, other: Uint32Array): Pairs => {
    const [queries, targets] = one.length <= other.length ? [one, other] : [other, one];
    return { queries, targets, isMutual: false };
  };
  const [references, others] = [1, 0].map(
    (role) => (videos: Uint32Array) => videos.filter((video) => isReference[video] === role),
  );
  const jobs = hasReferences
    ? [
        across(others(fresh), references(fresh)),
        across(others(fresh), references(old)),
        across(others(old), references(fresh)),
      ]
    : [{ queries: fresh, targets: fresh, isMutual: true }, across(fresh, old)];
  return jobs.filter(({ queries }) => queries.length > 0);
}
