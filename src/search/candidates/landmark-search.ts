import { isPartial, isSampled } from '../../fingerprint/fingerprint-format.js';
import type { Pairs } from './hamming.js';
import type { Consider } from './hand-over.js';
import { buildIndex, forEachHit, type LandmarkIndex } from './landmark-index.js';
import { landmarksOf } from './landmarks.js';
import { marksOf } from './marks.js';
import type { Library } from '../library.js';
import { longestSimilar, shortestSimilar, type SearchSettings } from '../../match/options.js';
import { within, type Incremental } from '../../util/incremental.js';

/** In 255ths of the video. Partners lie this near, and two hits must lie this far apart to be separate evidence. */
const PLACES = { near: 64, apart: 20 };
/** A key that this many moments have is a logo or a title card, and tells nothing. */
export const COMMONEST_KEY = 400;

/** A calmer video has much the same mean picture however it is sampled, so its hash finds its copies. */
const RESTLESS = { sought: 0.45, seeking: 0.3 };

/**
 * Finds pairs by single moments that they share. A long or large video is seen only in parts, so the hash of one copy can be
 * unlike that of another that was seen in other parts.
 */
export function* scanLandmarks(
  library: Library,
  pairs: Pairs,
  settings: SearchSettings,
  consider: Consider,
): Incremental<void> {
  const { hashes, restlessness } = library;
  const isSought = (video: number): boolean => {
    const { fingerprint } = hashes[video];
    return isPartial(fingerprint) || (isSampled(fingerprint) && restlessness[video] >= RESTLESS.sought);
  };
  const isSeeking = (video: number): boolean => restlessness[video] >= RESTLESS.seeking;
  if (pairs.isMutual) {
    return yield* probeAll(
      library,
      [...pairs.targets].filter(isSought),
      pairs.targets.filter(isSeeking),
      settings,
      consider,
    );
  }
  // The queries are the fewer, so they are indexed in both roles, and the targets are gone through only once.
  const [queries, targets] = [pairs.queries, pairs.targets].map((videos) =>
    videos.filter((video) => isSeeking(video) || isSought(video)),
  );
  const isPair = (a: number, b: number): boolean => isSeeking(a) && isSought(b);
  yield* probeAll(library, [...queries], targets, settings, (a, b) => (isPair(a, b) || isPair(b, a)) && consider(a, b));
}

function* probeAll(
  library: Library,
  indexed: number[],
  probes: Uint32Array,
  settings: SearchSettings,
  consider: Consider,
): Incremental<void> {
  const { hashes, durations } = library;
  const isNear = (video: number, first: number, last: number): boolean =>
    durations[video] >= shortestSimilar(durations[first], settings) &&
    durations[video] <= longestSimilar(durations[last], settings);
  // With few probes, most of the videos to index have none of a similar duration.
  let probe = 0;
  const wanted = indexed.filter((video) => {
    while (probe < probes.length && durations[probes[probe]] < shortestSimilar(durations[video], settings)) probe++;
    return probe < probes.length && isNear(probes[probe], video, video);
  });
  for (let first = 0; first < wanted.length;) {
    const { index, end } = yield* within(
      first / wanted.length,
      first / wanted.length,
      buildIndex(library, wanted, first),
    );
    const inBand = probes.filter((video) => isNear(video, wanted[first], wanted[end - 1]));
    for (const [i, video] of inBand.entries()) {
      const progress = (first + ((end - first) * i) / inBand.length) / wanted.length;
      const isSimilar = (other: number): boolean => isNear(video, wanted[first + other], wanted[first + other]);
      for (const other of sharingMoments(index, hashes[video].fingerprint, isSimilar)) {
        if (consider(video, wanted[first + other])) yield progress;
      }
      yield progress;
    }
    first = end;
  }
}

/** The indexed videos that share two moments, well apart, with this one. */
function sharingMoments(
  index: LandmarkIndex,
  fingerprint: Uint8Array,
  isSimilar: (other: number) => boolean,
): Set<number> {
  const firstPlaces = new Map<number, [own: number, other: number]>();
  const found = new Set<number>();
  forEachHit(index, landmarksOf(marksOf(fingerprint)), COMMONEST_KEY, (other, place, otherPlace) => {
    if (Math.abs(otherPlace - place) > PLACES.near) return;
    const earlier = firstPlaces.get(other);
    if (!earlier) firstPlaces.set(other, [place, otherPlace]);
    else if (
      Math.min(Math.abs(place - earlier[0]), Math.abs(otherPlace - earlier[1])) >= PLACES.apart &&
      isSimilar(other)
    )
      found.add(other);
  });
  return found;
}
