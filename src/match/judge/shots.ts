import { lengthOf } from '../../util/range.js';
import { dot, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { fromMismatch, fromRatio, worstOf, type Finding } from './finding.js';
import type { MomentPair, Pairing } from '../time/pairing.js';
import { covariance } from '../time/covariance.js';
import type { Track } from '../time/track.js';

/** Two frames of one shot correlate by at least this; frames of different shots rarely do. */
const SAME_SHOT = 0.65;
/** A partner is distinctive when its mismatch is at most this share of that of any moment from another time. */
const DISTINCTIVE = 0.5;
const ANOTHER_TIME = { seconds: 30, share: 0.15 };
/** Proofs this near together are likely of one shot, and count once. */
const SHOT_SECONDS = 2;
const NEEDED = { proofs: 6, agreeingShare: 0.3, coincidingShare: 0.6 };
/** Instants this near are the same moment, and have no excuse to differ. */
export const COINCIDING_SECONDS = 0.2;
/** A gap between agreeing pairs is suspect once chance would give so long a one this rarely. */
const GAP_CHANCE = 0.001;
/** A change this faint may be noise, and is no shot of its own. */
const FAINT_ENERGY = 10;

/**
 * For two videos sampled at different moments, where a cut often falls between partners. It tests that many shots
 * are the same, that those could be no other shot, and that they are spread through the video as chance would have it.
 */
export function judgeShots(a: Track, pairing: Pairing, isSpread: (pairs: MomentPair[]) => boolean): Finding {
  const { pairs, x, y } = pairing;
  // Both videos' changes are taken from the same mean: their own means come from different moments.
  const { xMean, yMean } = covariance(pairing, pairs);
  const [xs, ys] = [unitVectors(x, pairs.length, xMean), unitVectors(y, pairs.length, yMean)];
  const others = unitVectors(a.changes, a.count, xMean);
  const correlations = pairs.map(({ at }) => dot(xs, at, ys, at));
  const agrees = correlations.map((value) => value >= SAME_SHOT);

  const far = Math.min(ANOTHER_TIME.seconds, ANOTHER_TIME.share * lengthOf(a.content));
  const proofs: MomentPair[] = [];
  pairs.forEach((pair, i) => {
    if (!agrees[i] || pair.seconds - (proofs.at(-1)?.seconds ?? -Infinity) < SHOT_SECONDS) return;
    const isRival = (seconds: number, k: number): boolean =>
      Math.abs(seconds - pair.seconds) > far &&
      DISTINCTIVE * (1 - dot(others, k * SPECTRUM_BINS, ys, pair.at)) < 1 - correlations[i];
    if (!a.seconds.some(isRival)) proofs.push(pair);
  });

  const agreeing = correlations.filter((_, i) => agrees[i]);
  const share = agreeing.length / pairs.length;
  const coinciding = agrees.filter((_, i) => pairs[i].gapSeconds <= COINCIDING_SECONDS);
  const coincidingShare = (coinciding.filter(Boolean).length + 2) / (coinciding.length + 2);
  const likelyGap = Math.log(GAP_CHANCE / pairs.length) / Math.log(1 - Math.min(share, 0.9));
  const tooFew = 'too few of the sampled shots are the same';
  return worstOf([
    fromMismatch(
      'likeness of shared shots',
      1 - agreeing.reduce((sum, value) => sum + value, 0) / (agreeing.length || 1),
      tooFew,
    ),
    fromRatio('distinctive shots', isSpread(proofs) ? (NEEDED.proofs - 0.5) / proofs.length : Infinity, tooFew),
    fromRatio('share of shots', NEEDED.agreeingShare / share, tooFew),
    fromRatio(
      'frames at the same moment',
      (1 - coincidingShare) / (1 - NEEDED.coincidingShare),
      'they share some footage, but other parts differ',
    ),
    fromRatio(
      'longest gap between shots',
      share > 0 ? longestRun(agrees, false) / likelyGap : Infinity,
      'they share some footage, but other parts differ',
    ),
  ]);
}

function unitVectors(spectra: Float32Array, count: number, mean: Float32Array): Float32Array {
  const vectors = new Float32Array(count * SPECTRUM_BINS);
  for (let at = 0; at < vectors.length; at += SPECTRUM_BINS) {
    for (let bin = 0; bin < SPECTRUM_BINS; bin++) vectors[at + bin] = spectra[at + bin] - mean[bin];
    const scale = 1 / Math.sqrt(dot(vectors, at, vectors, at) + FAINT_ENERGY);
    for (let bin = 0; bin < SPECTRUM_BINS; bin++) vectors[at + bin] *= scale;
  }
  return vectors;
}

export function longestRun(values: boolean[], wanted: boolean): number {
  let [longest, run] = [0, 0];
  for (const value of values) longest = Math.max(longest, (run = value === wanted ? run + 1 : 0));
  return longest;
}
