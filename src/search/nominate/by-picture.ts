import { decodeFingerprint, type View } from '../../fingerprint/fingerprint-format.js';
import type { HammingLimits } from '../../kernel/kernel.js';
import { DEFAULT_SEARCH_TOLERANCE } from '../../match/options.js';
import { hasMotion } from '../../match/sound.js';
import { rankPlacements } from '../../match/space/placement.js';
import type { Incremental } from '../../util/incremental.js';
import { scanHashes, type Pairs } from '../candidates/hamming.js';
import type { Library } from '../library.js';
import type { Nominating } from './shortlist.js';

/** A trim or an end card scrambles the motion bits, so they hardly count here. */
export const LIMITS: HammingLimits = { picture: 96, motion: 256, sum: 216, still: 88 };
/** Shares of differing bits that score 1: in the mean picture alone, and with the motion. Unrelated videos differ in 0.5. */
const WORTH_A_LOOK = { picture: 0.31, withMotion: 0.345, perBit: 8 };
/** A video that looks like this many others is one of a fixed camera's, and its mean picture says nothing. */
const CROWD = 48;

/** Nominates pairs whose mean pictures are alike, although the hashes could not line them up. */
export function* nominateByPicture(
  library: Library,
  pairs: Pairs,
  reachPercent: number,
  { isOpen, nominate }: Nominating,
): Incremental<void> {
  const settings = {
    tolerance: DEFAULT_SEARCH_TOLERANCE,
    durationTolerancePercent: reachPercent,
    keepApart: undefined,
  };
  const hits = new Uint32Array(library.hashes.length);
  const count = (...videos: number[]): true => {
    for (const video of videos) hits[video]++;
    return true;
  };
  const found: [number, number, number][] = [];
  yield* scanHashes(library, { ...pairs, uprightLimits: LIMITS }, settings, (a, b) => {
    if (hits[a] > CROWD || hits[b] > CROWD || !isOpen(a, b)) return false;
    const [one, other] = [a, b].map((video) => decodeFingerprint(library.hashes[video].fingerprint));
    // Nothing but their sound could show that two stills are one.
    if (!hasMotion(one) && !hasMotion(other)) return count(a, b);
    // Two pictures in one template, such as a desktop, have that in common whatever they show.
    const placements = rankPlacements(one.views, other.views);
    const hasWindow = (views: View[]): boolean => views.some(({ kind }) => kind === 'window');
    const telling =
      hasWindow(one.views) && hasWindow(other.views) ? placements.filter(({ a, b }) => hasWindow([a, b])) : placements;
    const margins = telling.map(({ pictureDistance, distance }) =>
      Math.max(WORTH_A_LOOK.picture - pictureDistance, WORTH_A_LOOK.withMotion - distance),
    );
    const score = 1 + WORTH_A_LOOK.perBit * Math.max(...margins);
    if (score < 1) return true;
    found.push([a, b, score]);
    return count(a, b);
  });
  for (const [a, b, score] of found) if (Math.min(hits[a], hits[b]) <= CROWD) nominate(a, b, score);
}
