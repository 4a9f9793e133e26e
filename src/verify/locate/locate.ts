import { WHOLE } from '../../match/space/plane.js';
import type { Timing } from '../../match/time/timing.js';
import { dotProduct } from '../../util/linear.js';
import { evenlyChosen, maxBy, sum } from '../../util/statistics.js';
import { commonPart, compose, cornerGap, fromArea, invert, orientationOf, type Geometry } from './affine.js';
import { fitAffine } from './fit.js';
import { bestGuesses, geometryOf, insetGuesses, pictureGuesses, type Guess, type Layout } from './guesses.js';
import { edgesAt, normalise } from './likeness.js';
import { followsSound, weigh, type Evidence, type FramePair } from './proof.js';
import type { Seen, Thumbnail } from './thumbnail.js';
import { likelyTimings } from './timings.js';

export interface LocateTask {
  /** Single frames of the first video, none of them blank. */
  probes: Thumbnail[];
  second: Seen;
  layouts: [Layout, Layout];
  /** Timings that the hashes suggest, likeliest first. */
  hints: Timing[];
  /** Where their sound is the same, if it is. */
  soundOffset?: number;
  /** What fewer frames of the second video showed. A guess from more frames can be worse, so it has to beat this. */
  earlier?: Evidence;
}

/** How many frames each stage takes from the first video and from the second. */
const FRAMES = { guess: [5, 40], inset: [4, 20], fit: [6, 90] };
const GUESSES_TRIED = 2;
/** Evidence this good ends the search. */
const CLEAR = { likeness: 0.9, share: 0.85 };
/**
 * A fit that moves no corner further than the first, in shares of the frame, has found only noise. Up to the second, it
 * may have followed the camera from one frame to its neighbour.
 */
const CORNER = { same: 0.004, near: 0.05 };
/** Frames must resemble each other this much under one geometry before each is given its own. */
const LEAST_LIKENESS_TO_DRIFT = 0.3;
/** In probes. A likeness is raised to `sharpness`, so that the very frame counts for more than its neighbours. */
const WEIGHTS = { cut: 0.8, speed: 0.8, drift: 1.5, step: 0.25, sound: 0.4, sharpness: 8 };
const NOISE = 10;

/** Finds where, in its frame and in time, the second video shows the first one's probes. */
export function locate(task: LocateTask): Evidence | undefined {
  const { probes, second, layouts, earlier } = task;
  let best =
    !earlier || earlier.drifts ? earlier : strongest(task, timedPairs(task, earlier.geometry), earlier.geometry);
  if (best && isClear(best)) return best;
  for (const [guesses, [few, many]] of [
    [pictureGuesses, FRAMES.guess],
    [insetGuesses, FRAMES.inset],
  ] as const) {
    const frames = [evenlyChosen(probes, few), evenlyChosen(second.frames, many)] as const;
    for (const guess of bestGuesses(guesses(...layouts), ...frames, GUESSES_TRIED)) {
      best = stronger(task, best, follow(task, guess));
      if (best && isClear(best)) return best;
    }
  }
  return best;
}

function follow(task: LocateTask, guess: Guess): Evidence | undefined {
  const start = geometryOf(guess);
  const rough = fitted(bestPairs(task, start), start, guess, [16, 32]);
  if (!rough) return undefined;
  const options = timedPairs(task, rough);
  const steady = strongest(task, options, rough);
  if (!steady) return undefined;

  const same = steady.pairs.filter(({ isSame }) => isSame);
  const exact = (same.length > 0 && fitted(evenlyChosen(same, FRAMES.fit[0]), rough, guess, [32, 48])) || rough;
  let best = weigh(steady.pairs, plainNear(exact, start, CORNER.same) ?? exact, false);
  const plain = best.geometry === exact && plainNear(exact, start, CORNER.near);
  const unfitted = plain && strongest(task, timedPairs(task, plain), plain);
  if (unfitted && fitsBetter(unfitted, best)) best = unfitted;
  for (const pairs of options) {
    if (isClear(best)) break;
    if (roughLikeness(pairs, rough) >= LEAST_LIKENESS_TO_DRIFT) best = stronger(task, best, weigh(pairs, rough, true))!;
  }
  return best;
}

/** What a fit comes near to: all of both frames, whatever was taken for bars, or else the guess that it began with. */
function plainNear(exact: Geometry, guessed: Geometry, gap: number): Geometry | undefined {
  const [first, second] = exact;
  const whole = fromArea(WHOLE, orientationOf(second));
  if (cornerGap(compose(second, invert(first)), whole) <= gap) return [fromArea(WHOLE), whole];
  return exact.every((side, i) => cornerGap(side, guessed[i]) <= gap) ? guessed : undefined;
}

/** Probe by probe, so that the few frames which drew a fit aside have no more say than the others. */
function fitsBetter(one: Evidence, other: Evidence): boolean {
  return sum(one.pairs.map(({ likeness }, i) => Math.sign(likeness - other.pairs[i].likeness))) > 0;
}

/** The probes that have the closest likenesses, each with its own, whenever that is. */
function bestPairs({ probes, second }: LocateTask, [first, other]: Geometry): Pick<FramePair, 'first' | 'second'>[] {
  const [few, many] = FRAMES.fit;
  const describe = (frame: Thumbnail, side: number): Float32Array =>
    normalise(edgesAt(frame, side ? other : first, 16), NOISE);
  const candidates = evenlyChosen(second.frames, many).map((frame) => ({ frame, edges: describe(frame, 1) }));
  return evenlyChosen(probes, 2 * few)
    .map((probe) => {
      const own = describe(probe, 0);
      const { frame, edges } = maxBy(candidates, (candidate) => dotProduct(own, candidate.edges))!;
      return { first: probe, second: frame, likeness: dotProduct(own, edges) };
    })
    .sort((one, another) => another.likeness - one.likeness)
    .slice(0, few);
}

function fitted(
  pairs: Pick<FramePair, 'first' | 'second'>[],
  [first, second]: Geometry,
  { pictures }: Guess,
  sides: number[],
): Geometry | undefined {
  const targets = pairs.map((pair) => ({ fixed: pair.first, at: first, moving: pair.second! }));
  return commonPart([first, fitAffine(targets, second, sides)], pictures);
}

/** The distinct ways to pair each probe with a frame, likeliest first. */
function timedPairs({ probes, second, hints }: LocateTask, geometry: Geometry): FramePair[][] {
  const own = probes.map((probe) => normalise(edgesAt(probe, geometry[0]), NOISE));
  const correlations = own.map(() => new Float32Array(second.frames.length));
  second.frames.forEach((frame, j) => {
    const edges = normalise(edgesAt(frame, geometry[1]), NOISE);
    own.forEach((probe, i) => (correlations[i][j] = dotProduct(probe, edges)));
  });
  const probeSeconds = probes.map(({ seconds }) => seconds);
  const options = likelyTimings({ probeSeconds, second, correlations }, hints);
  const distinct = new Map(options.toReversed().map((option) => [option.map(({ frame }) => frame).join(), option]));
  return options
    .filter((option) => [...distinct.values()].includes(option))
    .map((option) =>
      option.map(({ probe, timing, frame }) => ({
        first: probes[probe],
        second: frame === undefined ? undefined : second.frames[frame],
        timing,
      })),
    );
}

function roughLikeness(pairs: FramePair[], [first, second]: Geometry): number {
  const seen = pairs.filter((pair) => pair.second);
  const coarse = (frame: Thumbnail, side: number): Float32Array =>
    normalise(edgesAt(frame, side ? second : first, 12), 1);
  return (
    seen.reduce((total, pair) => total + dotProduct(coarse(pair.first, 0), coarse(pair.second!, 1)), 0) / seen.length
  );
}

/** Each cut, a change of speed and a drifting crop are more freedom to fit by chance, and count against it. */
function strengthOf({ pairs, drifts, agreeingSteps, differingSteps }: Evidence, { soundOffset }: LocateTask): number {
  const same = pairs.filter(({ isSame }) => isSame);
  const timings = new Set(same.map(({ timing }) => timing));
  const isRetimed = same.some(({ timing }) => timing.speed !== 1);
  const freedom = WEIGHTS.cut * timings.size + WEIGHTS.speed * Number(isRetimed) + WEIGHTS.drift * Number(drifts);
  const closeness = same.reduce((total, pair) => total + pair.likeness ** WEIGHTS.sharpness, 0);
  const heard = same.filter(({ timing }) => followsSound(timing, soundOffset)).length;
  return (
    (same.length + closeness) / 2 + WEIGHTS.sound * heard + WEIGHTS.step * agreeingSteps - differingSteps - freedom
  );
}

function strongest(task: LocateTask, options: FramePair[][], geometry: Geometry): Evidence | undefined {
  return maxBy(
    options.map((pairs) => weigh(pairs, geometry, false)),
    (evidence) => strengthOf(evidence, task),
  );
}

function stronger(task: LocateTask, one: Evidence | undefined, other: Evidence | undefined): Evidence | undefined {
  return one && (!other || strengthOf(one, task) >= strengthOf(other, task)) ? one : other;
}

function isClear({ pairs, likeness, differingSteps }: Evidence): boolean {
  const [seen, same] = [pairs.filter(({ second }) => second), pairs.filter(({ isSame }) => isSame)];
  return (
    same.length > 0 && likeness >= CLEAR.likeness && same.length >= CLEAR.share * seen.length && differingSteps === 0
  );
}
