import { clamp } from '../../util/range.js';
import { dot, energy, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { fromMismatch, worstOf, type Finding } from './finding.js';
import type { MomentPair, Pairing } from '../time/pairing.js';
import { covariance, type Covariance } from '../time/covariance.js';
import type { Track } from '../time/track.js';

export interface MotionFinding extends Finding {
  /** The shared motion is well above noise, so it shows that the two are one recording. */
  hasMotion: boolean;
}

/** A codec's noise, as energy: a constant, and a share of the picture's own. Packing adds a share of each change. */
const NOISE = { constant: 0.3, shareOfPicture: 1e-4, shareOfChange: 0.012 };
/** Shared motion must be this many times the noise to count as proof. */
const PROOF_RATIO = 3;
/** Once there is proof, quiet parts are given this many times the noise. */
const NOISE_WITH_PROOF = 3;
const SEGMENTS = { most: 8, leastPairs: 6 };
/** One segment may be this much worse than the limit on their mean. */
const WORST_SEGMENT_WEIGHT = 0.6;
/** This share of moments may differ: a fade, a glitch, or a cut that falls between bins. */
const STRAY_SHARE = 0.07;
/** A copy's motion and its picture change contrast alike, give or take a logo. */
const GAIN_RANGE = 2;

/** Tests that the pictures agree nearly throughout, and that the change over time agrees in every part. */
export function judgeMotion(a: Track, b: Track, pairing: Pairing, pairs: MomentPair[]): MotionFinding {
  const whole = covariance(pairing, pairs);
  const count = pairs.length;
  const pictures = [
    a.picture.map((value, bin) => value + whole.xMean[bin]),
    b.picture.map((value, bin) => value + whole.yMean[bin]),
  ];
  const [xPicture, yPicture] = pictures.map((picture) => energy(picture));
  const usualGain = Math.sqrt((xPicture + whole.xx / count + 1e-6) / (yPicture + whole.yy / count + 1e-6));
  const codecNoise = NOISE.constant * Math.max(usualGain ** 2, 1) + NOISE.shareOfPicture * xPicture;
  const hasMotion = usualGain * whole.xy > PROOF_RATIO * codecNoise * count;
  const gain = hasMotion
    ? clamp(Math.sqrt(whole.xx / whole.yy), usualGain / GAIN_RANGE, usualGain * GAIN_RANGE)
    : usualGain;

  const mismatchOf = ({ xx, yy, xy, xMean }: Covariance, size: number): number => {
    const noise = (codecNoise + NOISE.shareOfChange * energy(xMean)) * (hasMotion ? NOISE_WITH_PROOF : 1);
    const total = xx + gain * gain * yy;
    return (total - 2 * gain * xy) / (total + 2 * noise * size);
  };
  const parts = clamp(Math.floor(count / SEGMENTS.leastPairs), 1, SEGMENTS.most);
  const segments = Array.from({ length: parts }, (_, i) => {
    const segment = pairs.slice(Math.floor((i * count) / parts), Math.floor(((i + 1) * count) / parts));
    return mismatchOf(covariance(pairing, segment), segment.length);
  });
  const moments = pairs.map((pair) => momentMismatch(pairing, pair, whole, pictures[0], gain)).sort((x, y) => y - x);
  const worst = worstOf([
    fromMismatch(
      'pictures, moment by moment',
      moments[Math.ceil(STRAY_SHARE * (count - 1))],
      'they share some footage, but other parts differ',
    ),
    fromMismatch('motion overall', mismatchOf(whole, count), 'what happens in them differs'),
    fromMismatch(
      'motion by segment',
      segments.reduce((sum, value) => sum + value) / parts,
      'what happens in them differs',
    ),
    fromMismatch(
      'motion in the worst segment',
      WORST_SEGMENT_WEIGHT * Math.max(...segments),
      'what happens in them differs in some parts',
    ),
  ]);
  return { ...worst, hasMotion };
}

const [xNow, yNow] = [new Float32Array(SPECTRUM_BINS), new Float32Array(SPECTRUM_BINS)];

/** Both changes are laid on the first video's picture, so that a logo on one of them does not count. */
function momentMismatch(
  { x, y }: Pairing,
  { at }: MomentPair,
  { xMean, yMean, xx }: Covariance,
  picture: Float32Array,
  gain: number,
): number {
  for (let bin = 0; bin < SPECTRUM_BINS; bin++) {
    xNow[bin] = picture[bin] + x[at + bin] - xMean[bin];
    yNow[bin] = picture[bin] + gain * (y[at + bin] - yMean[bin]);
  }
  const total = energy(xNow) + energy(yNow);
  return (total - 2 * dot(xNow, 0, yNow, 0)) / (total + (NOISE.shareOfChange * xx) / 4 + NOISE.constant);
}
