import { ZOOMS } from '../../fingerprint/cube.js';
import { keyAt } from '../../fingerprint/sound-sketch.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import type { HammingScan } from '../../kernel/kernel.js';
import { kernel } from '../../kernel/load.js';
import {
  haveSimilarDurations,
  reachPercentOf,
  searchSettings,
  statedLengthSlack,
  type SearchSettings,
} from '../../match/options.js';
import { sketchOf } from '../../match/sound.js';
import type { SearchOptions } from '../../match/types.js';
import type { Incremental } from '../../util/incremental.js';
import { indices } from '../../util/statistics.js';
import { limitsAt, threadCount } from '../candidates/hamming.js';
import { probeLevelsOf, toProbes } from '../candidates/hash-table.js';
import { buildIndex, forEachHit, type LandmarkIndex } from '../candidates/landmark-index.js';
import { COMMONEST_KEY } from '../candidates/landmark-search.js';
import { landmarksOf } from '../candidates/landmarks.js';
import { LIMITS } from '../nominate/by-picture.js';
import { MarkFilter } from './mark-filter.js';
import { isSoughtByMoments, toShelf, type Shelf } from './shelf.js';

/** The search's ways of finding a pair, each in a looser form that needs only a shelf of the other videos. */

/** What is asked of every shelf about a few videos. */
export interface Seeker {
  own: Shelf;
  /** How far apart in length a pair may be that is only nominated. */
  reach: SearchSettings;
  scans: (Pick<HammingScan, 'queries' | 'probeLevels' | 'limits'> & { settings: SearchSettings })[];
  /** Each with the videos that it holds. */
  indexes: { index: LandmarkIndex; videos: number[] }[];
  markFilter: MarkFilter;
  prints: Set<number>;
  contents: Set<number>;
  soundKeys: Set<number>;
  /** Those of the videos that are damaged. */
  damagedDurations: Float64Array;
}

export function* toSeeker(hashes: VideoHash[], options: SearchOptions): Incremental<Seeker> {
  const own = toShelf(hashes);
  const settings = searchSettings(options);
  const reach = { ...settings, durationTolerancePercent: reachPercentOf(options) };
  const probesOf = (turns: boolean): Pick<HammingScan, 'queries' | 'probeLevels'> => ({
    queries: toProbes(own.views.hashes, 0, own.views.still.length, turns),
    probeLevels: probeLevelsOf(turns),
  });
  const sought = indices(hashes.length).filter((video) => isSoughtByMoments(hashes[video]));
  const indexes: Seeker['indexes'] = [];
  for (let first = 0; first < sought.length;) {
    const { index, end } = yield* buildIndex({ hashes }, sought, first, true);
    indexes.push({ index, videos: sought.slice(first, end) });
    first = end;
  }
  const soundKeys = new Set<number>();
  for (const hash of hashes) sketchOf(hash)?.words.forEach((_, word, words) => soundKeys.add(keyAt(words, word)));
  return {
    own,
    reach,
    scans: [
      { ...probesOf(true), limits: limitsAt(settings.tolerance), settings },
      { ...probesOf(false), limits: LIMITS, settings: reach },
    ],
    indexes,
    markFilter: new MarkFilter(own.marks.values),
    prints: new Set(own.prints),
    contents: new Set(own.contents),
    soundKeys,
    damagedDurations: own.durations.filter((_, video) => own.damaged[video]),
  };
}

/** The videos of a shelf that a search might pair with any of the seeker's, in order. */
export function neighboursOn(shelf: Shelf, seeker: Seeker): number[] {
  const alike = withLikeHashes(shelf, seeker);
  return indices(shelf.durations.length).filter(
    (video) =>
      alike.has(video) ||
      seeker.prints.has(shelf.prints[video]) ||
      seeker.contents.has(shelf.contents[video]) ||
      mayBeCutShort(shelf, video, seeker) ||
      sharesSound(shelf, video, seeker) ||
      sharesMoments(shelf, video, seeker),
  );
}

function withLikeHashes({ views }: Shelf, { own, scans }: Seeker): Set<number> {
  const { hashes: table, still } = views;
  const ranges = new Int32Array(2 * own.views.still.length).map((_, i) => (i % 2) * still.length);
  const found = new Set<number>();
  for (const { settings, ...scan } of scans) {
    const pairs = kernel().scanHamming(
      { ...scan, table, still, levels: ZOOMS.length, queryStill: own.views.still, ranges },
      threadCount(),
    );
    for (let at = 0; at < pairs.length; at += 2) {
      const entry = pairs[at + 1];
      if (haveSimilarDurations(own.views.durations[pairs[at]], views.durations[entry], settings))
        found.add(views.videos[entry]);
    }
  }
  return found;
}

function mayBeCutShort({ durations, damaged }: Shelf, video: number, { own, damagedDurations }: Seeker): boolean {
  const seconds = durations[video];
  for (const other of damaged[video] ? own.durations : damagedDurations)
    if (Math.abs(seconds - other) <= statedLengthSlack(Math.max(seconds, other))) return true;
  return false;
}

function sharesSound({ sounds: { values, starts } }: Shelf, video: number, { soundKeys }: Seeker): boolean {
  for (let at = starts[video]; at < starts[video + 1]; at++) if (soundKeys.has(values[at])) return true;
  return false;
}

/** Whether it has two moments in common with one of the seeker's videos. */
function sharesMoments({ marks, durations }: Shelf, video: number, seeker: Seeker): boolean {
  const { own, reach, indexes, markFilter } = seeker;
  const likely = indexes.length > 0 && markFilter.sift(marks.values, marks.starts[video], marks.starts[video + 1]);
  if (!likely) return false;
  const landmarks = landmarksOf(likely);
  let firstPlaces: Map<number, number> | undefined;
  let isFound = false;
  for (const { index, videos } of indexes) {
    forEachHit(index, landmarks, COMMONEST_KEY, (hit, place, otherPlace) => {
      const other = videos[hit];
      if (!haveSimilarDurations(durations[video], own.durations[other], reach)) return;
      const places = 256 * place + otherPlace;
      const earlier = (firstPlaces ??= new Map<number, number>()).get(other);
      if (earlier === undefined) firstPlaces.set(other, places);
      else if (earlier !== places) isFound = true;
    });
  }
  return isFound;
}
