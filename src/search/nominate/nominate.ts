import { viewCount } from '../../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { haveSimilarDurations, searchSettings } from '../../match/options.js';
import type { MatchGroup } from '../../match/types.js';
import { DisjointSets } from '../../util/disjoint-sets.js';
import { within, type Incremental } from '../../util/incremental.js';
import { lastAtMost } from '../../util/range.js';
import type { Library } from '../library.js';
import { pairsToScan } from '../link.js';
import type { StoredShortlist } from '../snapshot.js';
import { nominateByPicture } from './by-picture.js';
import { nominateByShots } from './by-shots.js';
import { nominateBySound } from './by-sound.js';
import { Shortlist, type Nominating } from './shortlist.js';

/** Two videos that may be one, although their hashes do not show it. Only a closer look can tell. */
export interface Nomination {
  a: VideoHash;
  b: VideoHash;
  /** At least 1. The higher, the likelier. */
  score: number;
}

const PER_VIDEO = 5;
/** A few members speak for a large group. */
const PER_GROUP = 8;

/** The likeliest few pairs of each video, best first. The stored shortlist comes back if no video is new to it. */
export function* nominate(
  library: Library,
  groups: MatchGroup[],
  reachPercent: number,
  stored: StoredShortlist | undefined,
): Incremental<{ nominations: Nomination[]; shortlist: StoredShortlist }> {
  const { hashes, durations, keys } = library;
  const reach = searchSettings({ durationTolerancePercent: reachPercent });
  const grouped = new DisjointSets(hashes.length);
  const numbers = new Map(groups.length > 0 ? hashes.map(({ path }, video) => [path, video]) : []);
  for (const { files } of groups)
    for (const { path } of files) grouped.join(numbers.get(files[0].path)!, numbers.get(path)!);
  const members = new Uint32Array(hashes.length);
  const videos = Uint32Array.from(hashes.keys()).filter((video) => {
    const isRepeat = keys[video] === keys[video - 1];
    return !isRepeat && viewCount(hashes[video].fingerprint) > 0 && members[grouped.find(video)]++ < PER_GROUP;
  });
  const shortlist = new Shortlist(PER_VIDEO);
  const isInReach = (a: number, b: number): boolean => haveSimilarDurations(durations[a], durations[b], reach);
  const nominating: Nominating = {
    isInReach,
    isOpen: (a, b) => grouped.find(a) !== grouped.find(b) && isInReach(a, b),
    nominate: (a, b, score) => void (score >= 1 && shortlist.add(a, b, score)),
  };

  const isOld = (video: number): boolean =>
    stored !== undefined && stored.keys[lastAtMost(stored.keys, keys[video])] === keys[video];
  const [old, fresh] = [videos.filter(isOld), videos.filter((video) => !isOld(video))];
  const byKey = new Map(Array.from(stored?.pairs.length ? old : [], (video) => [keys[video], video]));
  for (let at = 0; stored && at < stored.pairs.length; at += 3) {
    const [a, b] = [byKey.get(stored.pairs[at]), byKey.get(stored.pairs[at + 1])];
    if (a !== undefined && b !== undefined && nominating.isOpen(a, b)) nominating.nominate(a, b, stored.pairs[at + 2]);
  }
  const jobs = pairsToScan(library, fresh, old).flatMap((pairs) => [
    nominateBySound(library, pairs, nominating),
    nominateByShots(library, pairs, nominating),
    nominateByPicture(library, pairs, reachPercent, nominating),
  ]);
  for (const [i, job] of jobs.entries()) yield* within(i / jobs.length, (i + 1) / jobs.length, job);

  const entries = shortlist.entries();
  const renewed = (): StoredShortlist => ({
    keys: Float64Array.from(videos, (video) => keys[video]).sort(),
    pairs: Float64Array.from(entries.flatMap(({ a, b, score }) => [keys[a], keys[b], score])),
  });
  return {
    nominations: entries.map(({ a, b, score }) => ({ a: hashes[a], b: hashes[b], score })),
    shortlist: stored && fresh.length === 0 ? stored : renewed(),
  };
}
