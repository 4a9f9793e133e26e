import { clamp } from '../../util/range.js';
import { isBlank, likeness, newStep, readStep, type Likeness, type Timeline } from './timeline.js';
import type { Seed } from './seeds.js';
import { CUBE_SECONDS, STEP_SECONDS } from '../../fingerprint/timeline-format.js';

/** Steps `first` to `last` of timeline `a`, which are the steps `shift` later in timeline `b`. */
export interface Run {
  a: number;
  b: number;
  mirrored: boolean;
  shift: number;
  first: number;
  last: number;
  /** The sum, over the steps that move, of how well the motion agrees. */
  score: number;
  isOverlap: boolean;
}

/** Correlations at which two steps are the same. Copies' steps can be a quarter second out of phase. */
const SAME = { picture: 0.8, motion: 0.6 };
/** In multiples of the noise: motion that counts as evidence, and motion that a copy could not have lost. */
const MOTION = { evidence: 3, undeniable: 30 };
/** Steps of motion that disagrees, or of other pictures, that a run may cross. One cut disturbs four. */
const MOST_FAULTS = 4;
/** Excerpts of 10 s must be found, and each end may lose a step or two. */
const SHORTEST_SECONDS = 8;
/** An overlap needs this many steps of shared motion, and they must far outnumber those that disagree. */
const EVIDENCE = { steps: 6, share: 0.75, meanCorrelation: 0.85 };
/** In steps. */
const PHASES = [0, 0.25, -0.25, 0.5, -0.5];
const MOST_CHECKED_STEPS = 60;

type Vote = 'moves' | 'rests' | 'blank' | 'differs';

const [one, other, neighbour] = [newStep(), newStep(), newStep()];

/** Follows a seed both ways for as long as the two timelines agree. Nothing comes back when the seed itself does not. */
export function growRun(timelines: Timeline[], { a, aStep, b, bStep, mirrored }: Seed): Run | undefined {
  const shift = bStep - aStep;
  const compare = (step: number): Likeness => {
    readStep(timelines[a], step, false, one);
    readStep(timelines[b], step + shift, mirrored, other);
    return likeness(one, other);
  };
  if (vote(compare(aStep)) !== 'moves') return undefined;

  const moving: number[] = [];
  const tally = { differs: 0, score: 0 };
  const [lowest, highest] = [Math.max(0, -shift), Math.min(timelines[a].count, timelines[b].count - shift) - 1];
  const reach = (from: number, direction: number): number => {
    let [end, faults, uncounted] = [aStep, 0, 0];
    for (let step = from; step >= lowest && step <= highest && faults <= MOST_FAULTS; step += direction) {
      const alike = compare(step);
      const verdict = isBlank(timelines[a], step) && isBlank(timelines[b], step + shift) ? 'blank' : vote(alike);
      if (verdict === 'differs') [faults, uncounted] = [faults + 1, uncounted + 1];
      if (verdict === 'moves') {
        moving.push(step);
        tally.score += alike.motion;
        faults = Math.max(faults - 1, 0);
      }
      if (verdict === 'rests') faults = Math.max(faults - 0.25, 0);
      if ((verdict !== 'moves' && verdict !== 'rests') || faults >= 1) continue;
      tally.differs += uncounted;
      [end, uncounted] = [step, 0];
    }
    return end;
  };
  const [first, last] = [reach(aStep - 1, -1), reach(aStep, 1)];
  const run = { a, b, mirrored, shift, first, last, score: tally.score, isOverlap: false };
  const inside = moving.filter((step) => step >= first && step <= last);
  run.isOverlap =
    (last - first) * STEP_SECONDS + CUBE_SECONDS >= SHORTEST_SECONDS &&
    inside.length >= Math.max(EVIDENCE.steps, EVIDENCE.share * (inside.length + tally.differs)) &&
    PHASES.some((phase) => meanCorrelation(timelines, run, inside, phase) >= EVIDENCE.meanCorrelation);
  return run;
}

/**
 * How well the motion agrees with timeline `b` read between its steps. In phase, a copy agrees closely, and someone who
 * crosses a room twice in front of a fixed camera does not.
 */
function meanCorrelation(
  timelines: Timeline[],
  { a, b, shift, mirrored }: Run,
  steps: number[],
  phase: number,
): number {
  const checked = steps.filter((_, i) => i % Math.ceil(steps.length / MOST_CHECKED_STEPS) === 0);
  let sum = 0;
  for (const step of checked) {
    readStep(timelines[a], step, false, one);
    readStep(timelines[b], step + shift, mirrored, other);
    readStep(timelines[b], clamp(step + shift + Math.sign(phase), 0, timelines[b].count - 1), mirrored, neighbour);
    for (let bin = 0; bin < other.length; bin++) other[bin] += Math.abs(phase) * (neighbour[bin] - other[bin]);
    sum += likeness(one, other).motion;
  }
  return sum / checked.length;
}

function vote({ picture, motion, strongest, weakest }: Likeness): Vote {
  if (picture < SAME.picture) return 'differs';
  if (weakest >= MOTION.evidence && motion >= SAME.motion) return 'moves';
  return strongest >= MOTION.undeniable ? 'differs' : 'rests';
}
