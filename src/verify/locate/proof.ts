import type { Timing } from '../../match/time/timing.js';
import { dotProduct } from '../../util/linear.js';
import { median } from '../../util/statistics.js';
import { centred, compose, invert, narrowed, type Geometry } from './affine.js';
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
/** A drifting crop leaves this much of the picture in every frame. Fitting leaves errors that must not pass for motion. */
const DRIFT = { keptShare: 0.9, noiseShareOfPicture: 0.01 };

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

  const steps = alike.slice(1).map((after, i) => {
    const before = alike[i];
    // Each frame was fitted to its partner, so the camera's own motion would agree whatever the two videos are.
    const steadied = drifts ? steady(before.frames[0], after.frames, after.own) : after.edges;
    const [one, other] = [0, 1].map((side) => change(before.edges[side], steadied[side]));
    const energy = dotProduct(before.edges[0], before.edges[0]);
    const noise = NOISE.energy + (drifts ? DRIFT.noiseShareOfPicture : NOISE.shareOfPicture) * energy;
    const correlation = agreement(one, scaled(other), noise);
    if (correlation >= STEP.agrees) return 'agrees';
    const weakest = Math.min(dotProduct(one, one), gain * gain * dotProduct(other, other));
    return correlation < STEP.differs && weakest > NOISE.multiple * noise ? 'differs' : 'quiet';
  });
  const isRefuted = (i: number): boolean => {
    const around = [steps[i - 1], steps[i]];
    return around.includes('differs') && !around.includes('agrees');
  };
  const same = alike.filter((_, i) => !isRefuted(i));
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

/** The edges of a pair of frames, both moved by whatever lays the first on the frame before it. */
function steady(before: Thumbnail, frames: Thumbnail[], own: Geometry): Float32Array[] {
  const fitted = fitAffine([{ fixed: before, at: own[0], moving: frames[0] }], own[0], [12, 20, 32]);
  return narrowed(own, compose(invert(own[0]), fitted)).map((affine, side) => edgesAt(frames[side], affine));
}

/** What is new in `after`. A fade or a flicker of the same picture is nothing new. */
function change(before: Float32Array, after: Float32Array): Float32Array {
  const share = dotProduct(before, after) / (dotProduct(before, before) + NOISE.energy);
  return after.map((value, at) => value - share * before[at]);
}

function contrastRatio(a: Float32Array, b: Float32Array): number {
  const strength = (edges: Float32Array): number =>
    edges.reduce((total, value) => total + Math.sqrt(Math.abs(value)), 1);
  return (strength(a) / strength(b)) ** 2;
}
