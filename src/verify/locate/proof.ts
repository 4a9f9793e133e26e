import type { Timing } from '../../match/time/timing.js';
import { dotProduct } from '../../util/linear.js';
import { maxBy, median } from '../../util/statistics.js';
import { centred, compose, cornerGap, invert, narrowed, type Geometry } from './affine.js';
import { fitAffine } from './fit.js';
import { agreement, EDGE_SIDE, edgesAt } from './likeness.js';
import type { Thumbnail } from './thumbnail.js';

/** A probe, and what the second video shows at that moment. */
export interface FramePair {
  first: Thumbnail;
  /** Absent when the second video was not watched then, or has no such moment. */
  second?: Thumbnail;
  timing: Timing;
}

/** What a timing and a geometry come to. */
export interface Evidence {
  pairs: (FramePair & { isSame: boolean; likeness: number })[];
  geometry: Geometry;
  /** The geometry differs from frame to frame, as after stabilising. */
  drifts: boolean;
  /** The usual correlation of the frames that are the same. */
  likeness: number;
  /** From one such frame to the next: how often the two videos change alike, and how often they change otherwise. */
  agreeingSteps: number;
  differingSteps: number;
}

export const SAME_PICTURE = 0.75;
/** Correlations of a step's changes. */
const STEP = { agrees: 0.7, differs: 0.35 };
/** A codec's noise in a plane of edges, as energy. A change must be several times that before it can differ. */
const NOISE = { energy: EDGE_SIDE ** 2 * 0.01, shareOfPicture: 3e-4, multiple: 8 };
/** A change is a fade when this share of its energy is the picture itself. */
const FADE_SHARE = 0.7;
/** A piece of a recut has this many probes, or stands for this long. */
const PIECE = { probes: 3, seconds: 5 };
/** A drifting crop leaves this much of the picture in every frame. Fitting leaves errors that must not pass for motion. */
const DRIFT = { keptShare: 0.9, leastMove: 0.01, noiseShareOfPicture: 0.01 };

/**
 * Tests that paired frames show the same picture, and that the picture changes in the same way between them. The second
 * is what tells a copy from another recording of the same place.
 */
export function weigh(pairs: FramePair[], whole: Geometry, drifts: boolean): Evidence {
  const geometry = drifts ? narrowed(whole, centred(DRIFT.keptShare)) : whole;
  const seen = pairs.flatMap((pair, at) => {
    const { first, second } = pair;
    if (!second) return [];
    const own: Geometry = [
      geometry[0],
      drifts ? fitAffine([{ fixed: first, at: geometry[0], moving: second }], geometry[1], [12, 20, 32]) : geometry[1],
    ];
    const edges = [edgesAt(first, own[0]), edgesAt(second, own[1])];
    return [{ at, frames: [first, second], own, edges }];
  });
  // Captions add edges to one side, so the ratio of the energies would misjudge the contrast.
  const gain = median(seen.map(({ edges }) => contrastRatio(edges[0], edges[1]))) || 1;
  const scaled = (edges: Float32Array): Float32Array => edges.map((value) => value * gain);
  const alike = seen
    .map((one) => ({ ...one, likeness: agreement(one.edges[0], scaled(one.edges[1]), NOISE.energy) }))
    .filter(({ likeness }) => likeness >= SAME_PICTURE);

  const moves = median(alike.map(({ own }) => cornerGap(own[1], geometry[1])));
  if (drifts && moves < DRIFT.leastMove) return weigh(pairs, whole, false);

  const steps = alike.slice(1).map((after, i) => {
    const before = alike[i];
    const step = judgeStep(before.edges, after.edges, gain, drifts ? DRIFT.noiseShareOfPicture : NOISE.shareOfPicture);
    if (!drifts || step !== 'agrees') return step;
    // Each frame was fitted to its partner, so the camera's own motion would agree whatever the two videos are.
    const steadied = steady(before.frames[0], after.frames, after.own);
    return judgeStep(before.edges, steadied, gain, DRIFT.noiseShareOfPicture) === 'agrees' ? step : 'quiet';
  });
  const isRefuted = (i: number): boolean => {
    const around = [steps[i - 1], steps[i]];
    return around.includes('differs') && !around.includes('agrees');
  };
  // In a still stretch any cut fits. So a timing beside the main one counts only if something happens under it.
  const timings = alike.map(({ at }) => pairs[at].timing);
  const main = maxBy(timings, (timing) => timings.filter((other) => other === timing).length);
  const spacing = (pairs.at(-1)!.first.seconds - pairs[0].first.seconds) / pairs.length;
  const isBorneOut = (timing: Timing): boolean => {
    const own = [...timings.keys()].filter((i) => timings[i] === timing);
    const isLong = own.length >= PIECE.probes || own.length * spacing >= PIECE.seconds;
    return timing === main || (isLong && own.some((i) => [steps[i - 1], steps[i]].includes('agrees')));
  };
  const same = alike.filter((_, i) => !isRefuted(i) && isBorneOut(timings[i]));
  return {
    pairs: pairs.map((pair, at) => {
      const likeness = same.find((one) => one.at === at)?.likeness ?? 0;
      return { ...pair, isSame: likeness > 0, likeness };
    }),
    geometry: whole,
    drifts,
    likeness: median(same.map(({ likeness }) => likeness)),
    agreeingSteps: steps.filter((step) => step === 'agrees').length,
    differingSteps: steps.filter((step) => step === 'differs').length,
  };
}

/** Whether two videos change alike from one pair of frames to the next. `gain` gives the second the first one's contrast. */
function judgeStep(
  before: Float32Array[],
  after: Float32Array[],
  gain: number,
  noiseShare: number,
): 'agrees' | 'differs' | 'quiet' {
  const [one, other] = [change(before[0], after[0]), change(before[1], after[1]).map((value) => value * gain)];
  const noise = NOISE.energy + noiseShare * dotProduct(before[0], before[0]);
  const correlation = agreement(one, other, noise);
  if (correlation >= STEP.agrees) return 'agrees';
  const weakest = Math.min(dotProduct(one, one), dotProduct(other, other));
  return correlation < STEP.differs && weakest > NOISE.multiple * noise ? 'differs' : 'quiet';
}

/** The edges of a pair of frames, both moved by whatever lays the first on the frame before it. */
function steady(before: Thumbnail, frames: Thumbnail[], own: Geometry): Float32Array[] {
  const fitted = fitAffine([{ fixed: before, at: own[0], moving: frames[0] }], own[0], [12, 20, 32]);
  return narrowed(own, compose(invert(own[0]), fitted)).map((affine, side) => edgesAt(frames[side], affine));
}

/** What is new in `after`. A fade or a flicker of the same picture is nothing new. */
function change(before: Float32Array, after: Float32Array): Float32Array {
  const gap = after.map((value, at) => value - before[at]);
  const isOnlyFade = (picture: Float32Array): boolean =>
    dotProduct(gap, picture) ** 2 > FADE_SHARE * dotProduct(gap, gap) * dotProduct(picture, picture);
  return isOnlyFade(before) && isOnlyFade(after) ? gap.fill(0) : gap;
}

function contrastRatio(a: Float32Array, b: Float32Array): number {
  const strength = (edges: Float32Array): number =>
    edges.reduce((total, value) => total + Math.sqrt(Math.abs(value)), 1);
  return (strength(a) / strength(b)) ** 2;
}

/** Sound may lag or lead its pictures by this much. */
const LAG_SECONDS = 0.7;

export const followsSound = ({ offset, speed }: Timing, soundOffset = Infinity): boolean =>
  speed === 1 && Math.abs(offset - soundOffset) <= LAG_SECONDS;
