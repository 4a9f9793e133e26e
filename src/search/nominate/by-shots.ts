import { decodeFingerprint } from '../../fingerprint/fingerprint-format.js';
import { snapshotsOf } from '../../fingerprint/snapshots.js';
import { voteOnTimings } from '../../match/time/vote.js';
import { within, type Incremental } from '../../util/incremental.js';
import { clamp } from '../../util/range.js';
import { sum } from '../../util/statistics.js';
import type { Pairs } from '../candidates/hamming.js';
import { buildIndex, forEachHit } from '../candidates/landmark-index.js';
import { landmarksOf } from '../candidates/landmarks.js';
import { marksOf } from '../candidates/marks.js';
import type { Library } from '../library.js';
import { Shortlist, type Nominating } from './shortlist.js';

/** A calmer video keeps its mean picture wherever it is cut, and is found by that. */
export const LEAST_RESTLESSNESS = 0.25;
/** A key that this many moments have is part of opening titles. */
const COMMONEST_KEY = 120;
const VOTED_PER_VIDEO = 8;
/** Two moments in common, and more than one shot that agrees on a timing. A recut's shots vote for several. */
const LEAST = { moments: 2, votes: 1.2 };
const TIMINGS_COUNTED = [1, 0.5];
/** Titles lie within this of either end, in 255ths of the video. A copy with half of the footage shares more than them. */
const ENDS = 32;

/** Nominates pairs that have shots in common at one offset, wherever the two were cut. */
export function* nominateByShots(
  library: Library,
  pairs: Pairs,
  { isInReach, isOpen, nominate }: Nominating,
): Incremental<void> {
  const { hashes, durations, restlessness } = library;
  const isRestless = (video: number): boolean => restlessness[video] >= LEAST_RESTLESSNESS;
  const indexed = [...pairs.queries].filter(isRestless);
  const probing = pairs.isMutual || indexed.length === 0 ? indexed : [...pairs.targets].filter(isRestless);
  const likeliest = new Shortlist(VOTED_PER_VIDEO);
  for (let first = 0; first < indexed.length;) {
    const { index, end } = yield* within(
      first / indexed.length,
      first / indexed.length,
      buildIndex(library, indexed, first, true),
    );
    // Where both lists are one, a longer video meets these when its own turn comes.
    const [shortest, longest] = [indexed[first], indexed[end - 1]];
    const inReach = probing.filter((video) => isInReach(video, clamp(video, shortest, longest)));
    for (const video of pairs.isMutual ? inReach.filter((one) => one <= longest) : inReach) {
      const places = new Map<number, Set<number>>();
      forEachHit(index, landmarksOf(marksOf(hashes[video].fingerprint, true)), COMMONEST_KEY, (hit, place) => {
        const other = indexed[first + hit];
        if (isOpen(video, other)) places.set(other, (places.get(other) ?? new Set<number>()).add(place));
      });
      for (const [other, shared] of places) {
        const inner = [...shared].filter((place) => place >= ENDS && place <= 255 - ENDS);
        if (shared.size >= LEAST.moments && inner.length > 0) likeliest.add(video, other, inner.length);
      }
      yield first / indexed.length;
    }
    first = end;
  }
  for (const { a, b } of likeliest.entries()) {
    const [one, other] = [a, b].map((video) => snapshotsOf(decodeFingerprint(hashes[video].fingerprint)));
    const votes = voteOnTimings(one, other, durations[a] / durations[b]);
    nominate(a, b, sum(TIMINGS_COUNTED.map((weight, i) => weight * (votes[i]?.score ?? 0))) / LEAST.votes);
    yield 1;
  }
}
