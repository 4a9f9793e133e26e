import { inSecond, type Timing } from '../../match/time/timing.js';
import { lengthOf, type Range } from '../../util/range.js';
import { evenlyChosen, indices, maxBy, mean, median } from '../../util/statistics.js';
import { isBlank, type Thumbnail } from '../locate/thumbnail.js';
import { comparer, type Mismatch } from './mismatch.js';
import { inOrderInBoth, isSameTiming, type Piece } from './pieces.js';
import type { Trace } from './trace.js';

export interface FollowTask {
  /** The first may have only its key frames. The second has frames throughout. */
  traces: [Trace, Trace];
  /** Known to fit somewhere. All have one speed, which is never changed to explain a cut. */
  timings: Timing[];
  tone: Float32Array;
}

export interface Followed {
  pieces: Piece[];
  /** Within the pieces, where one part of the picture differs: in the middle, or where captions sit. */
  spots: { middle: Range[]; margin: Range[] };
  /** Where key frames alone leave a doubt, so that more of the first video should be decoded. */
  unsure: Range[];
}

const SAMPLE_SECONDS = 0.24;
/** In samples that are wholly wrong. A change of timing costs more than leaving a few unexplained. */
const COST = { unmatched: 0.8, leave: 1, jump: 4, spot: 0.45, nudge: 0.05, nudged: 1.25 };
/** A block differs when it is off by this many shades, and this many times what the worst block usually is. */
const SPOT = { shades: 6, multiple: 3.5, leastSeconds: 0.7 };
const SEARCH = {
  rounds: 4,
  runs: 8,
  anchors: 3,
  candidates: 24,
  checks: 16,
  sharpening: 60,
  cells: 64,
  mostTimings: 48,
};
/** A shorter piece under a timing of its own is a shot that both videos happen to use. */
const SHORTEST_PIECE = { seconds: 6, share: 0.15 };

/** Goes through two traces from end to end, and finds every stretch that they share. */
export function follow({ traces: [first, second], timings: known, tone }: FollowTask): Followed {
  const samples = samplesOf(first);
  const compare = comparer(second, tone);
  const measure = (i: number, timing: Timing): Mismatch | undefined =>
    compare(samples[i].pixels, inSecond(timing, samples[i].seconds));
  const usual = evenlyChosen(indices(samples.length), 200)
    .map((i) =>
      maxBy(
        known.flatMap((timing) => measure(i, timing) ?? []),
        ({ overall }) => -overall,
      ),
    )
    .filter((found) => found !== undefined && found.overall < 1) as Mismatch[];
  // The lesser of the two zones shows what the codecs do, whatever lies over the other.
  const limit = Math.max(
    SPOT.shades,
    SPOT.multiple * median(usual.map(({ middle, margin }) => Math.min(middle, margin))),
  );
  const middleLimit = Math.max(limit, SPOT.multiple * median(usual.map(({ middle }) => middle)));
  const costOf = (i: number, timing: Timing): number => {
    const found = measure(i, timing);
    if (!found) return Infinity;
    return found.overall > 1 ? 2 : 0.3 * found.overall + COST.spot * Math.min(found.middle / middleLimit, 1) ** 2;
  };

  const timings = known.map((timing) => {
    const fitting = evenlyChosen(indices(samples.length), SEARCH.sharpening).filter(
      (i) => costOf(i, timing) < COST.unmatched,
    );
    return nudged(timing, (shifted) => mean(fitting.map((i) => Math.min(costOf(i, shifted), 1))));
  });
  const costs = timings.map((timing) => Float32Array.from(samples, (_, i) => costOf(i, timing)));
  let path = cheapestPath(costs, samples.length);
  for (let round = 0; round < SEARCH.rounds && timings.length < SEARCH.mostTimings; round++) {
    const poor = runsOf(path.map((state, i) => state < 0 || costs[state][i] >= COST.spot)).filter(
      (run) => run.length > 3,
    );
    const before = timings.length;
    for (const run of poor.sort((a, b) => b.length - a.length).slice(0, SEARCH.runs)) {
      for (const timing of seekTimings(run, samples, second, tone, known[0].speed, costOf)) {
        if (timings.some((other) => Math.abs(other.offset - timing.offset) < 0.05)) continue;
        timings.push(timing);
        costs.push(Float32Array.from(samples, (_, i) => costOf(i, timing)));
      }
    }
    if (timings.length === before) break;
    path = cheapestPath(costs, samples.length);
  }

  const border = (i: number): number =>
    i === 0
      ? 0
      : i === samples.length
        ? first.endSeconds
        : Math.max((samples[i - 1].seconds + samples[i].seconds) / 2, samples[i].seconds - SAMPLE_SECONDS);
  const rangeOf = (run: number[]): Range => ({ start: border(run[0]), end: border(run.at(-1)! + 1) });
  const pieces = piecesOf(path, timings, rangeOf, second, Math.min(first.endSeconds, second.endSeconds));
  const found = path.map((state, i) => (state < 0 ? undefined : measure(i, timings[state])));
  const spotted = (isSpot: (mismatch: Mismatch) => boolean): Range[] =>
    runsOf(found.map((mismatch) => mismatch !== undefined && isSpot(mismatch)))
      .filter((run) => run.length > 1)
      .map(rangeOf)
      .filter((range) => lengthOf(range) >= SPOT.leastSeconds);
  const isClean = (i: number): boolean =>
    found[i] !== undefined && found[i].overall < 1 && found[i].middle < middleLimit;
  const isOutside = (i: number): boolean => timings.every((_, state) => costs[state][i] === Infinity);
  return {
    pieces,
    spots: {
      middle: spotted(({ overall, middle }) => overall > 1 || middle > middleLimit),
      margin: spotted(({ middle, margin }) => Math.max(middle, margin) > limit),
    },
    unsure: samples.slice(1).flatMap(({ seconds }, i) => {
      const isSure = (isClean(i) && isClean(i + 1) && path[i] === path[i + 1]) || (isOutside(i) && isOutside(i + 1));
      return isSure ? [] : [{ start: samples[i].seconds, end: seconds }];
    }),
  };
}

/** Frames a little apart. One that comes before a gap speaks for all of that, so it is never passed over. */
function samplesOf({ frames }: Trace): Thumbnail[] {
  const samples: Thumbnail[] = [];
  for (const [i, frame] of frames.entries()) {
    const isDue = frame.seconds - (samples.at(-1)?.seconds ?? -Infinity) >= SAMPLE_SECONDS;
    if (isDue || frames[i + 1]?.seconds - frame.seconds > 2 * SAMPLE_SECONDS) samples.push(frame);
  }
  return samples;
}

/** For each sample, the timing that it follows, or -1 (Viterbi's algorithm). */
function cheapestPath(costs: Float32Array[], count: number): number[] {
  const none = costs.length;
  let totals = new Float64Array(none + 1);
  const from = new Uint8Array(count * (none + 1));
  const change = (a: number, b: number): number => (a === b ? 0 : a === none || b === none ? COST.leave : COST.jump);
  for (let i = 0; i < count; i++) {
    let leader = 0;
    for (let state = 1; state < none; state++) if (totals[state] < totals[leader]) leader = state;
    const before = totals;
    totals = before.map((_, state) => {
      const origin = maxBy([state, leader, none], (other) => -before[other] - change(other, state))!;
      from[i * (none + 1) + state] = origin;
      return before[origin] + change(origin, state) + (state === none ? COST.unmatched : costs[state][i]);
    });
  }
  const path = new Array<number>(count);
  for (let i = count - 1, state = totals.indexOf(Math.min(...totals)); i >= 0; state = from[i-- * (none + 1) + state])
    path[i] = state === none ? -1 : state;
  return path;
}

/** Seeks a few samples of a run through all of the second video, and gives the timings that fit those around them. */
function seekTimings(
  run: number[],
  samples: Thumbnail[],
  { frames }: Trace,
  tone: Float32Array,
  speed: number,
  costOf: (i: number, timing: Timing) => number,
): Timing[] {
  const shown = run.filter((i) => !isBlank(samples[i].pixels));
  const cells = evenlyChosen(indices(samples[0].pixels.length), SEARCH.cells + 3);
  return evenlyChosen(shown, SEARCH.anchors).flatMap((anchor) => {
    const { pixels, seconds } = samples[anchor];
    const gaps = Float32Array.from(frames, (frame) => {
      let total = 0;
      for (const at of cells) total += Math.abs(pixels[at] - tone[frame.pixels[at]]);
      return total;
    });
    const dips = indices(gaps.length).filter((j) => !(gaps[j - 1] <= gaps[j]) && !(gaps[j + 1] < gaps[j]));
    const reach = Math.ceil(shown.length / SEARCH.anchors / 2);
    const near = evenlyChosen(
      shown.slice(Math.max(shown.indexOf(anchor) - reach, 0), shown.indexOf(anchor) + reach + 1),
      SEARCH.checks,
    );
    const meanCost = (timing: Timing): number => mean(near.map((i) => Math.min(costOf(i, timing), 1)));
    const candidates = dips
      .sort((a, b) => gaps[a] - gaps[b])
      .slice(0, SEARCH.candidates)
      .map((j) => ({ offset: seconds - speed * frames[j].seconds, speed }));
    const rough = maxBy(candidates, (timing) => -meanCost(timing));
    if (!rough) return [];
    const best = nudged(rough, meanCost);
    return meanCost(best) < COST.unmatched ? [best] : [];
  });
}

/** In a slow shot the nearest frame may be some way from the right one. A shift must earn its place. */
function nudged({ offset, speed }: Timing, costOf: (timing: Timing) => number): Timing {
  const shifts = [0, ...[0.04, 0.08, 0.16, 0.3, 0.5, 0.8].flatMap((shift) => [shift, -shift])];
  const shift = maxBy(
    shifts,
    (by) => -(costOf({ offset: offset + by, speed }) + COST.nudge * Math.abs(by)) * (by ? COST.nudged : 1),
  )!;
  return { offset: offset + shift, speed };
}

function piecesOf(
  path: number[],
  timings: Timing[],
  rangeOf: (run: number[]) => Range,
  second: Trace,
  shorterSeconds: number,
): Piece[] {
  const runs = indices(timings.length).flatMap((state) =>
    runsOf(path.map((other) => other === state)).map((run): Piece => {
      const [{ start, end }, timing] = [rangeOf(run), timings[state]];
      const inFirst = (seconds: number): number => timing.offset + timing.speed * seconds;
      return { start: Math.max(start, inFirst(0)), end: Math.min(end, inFirst(second.endSeconds)), timing };
    }),
  );
  const joined: Piece[] = [];
  for (const piece of runs.sort((a, b) => a.start - b.start)) {
    const last = joined.at(-1);
    if (last && isSameTiming(last.timing, piece.timing) && piece.start - last.end <= 2 * SAMPLE_SECONDS)
      last.end = piece.end;
    else joined.push(piece);
  }
  const shortest = Math.min(SHORTEST_PIECE.seconds, SHORTEST_PIECE.share * shorterSeconds);
  const long = joined.filter((piece) => lengthOf(piece) >= shortest);
  const isBorneOut = (piece: Piece): boolean => long.some(({ timing }) => isSameTiming(timing, piece.timing));
  return inOrderInBoth(joined.filter(isBorneOut));
}

/** The positions of each unbroken run of trues. */
function runsOf(flags: boolean[]): number[][] {
  const runs: number[][] = [];
  flags.forEach((flag, i) => flag && (flags[i - 1] ? runs.at(-1)!.push(i) : runs.push([i])));
  return runs;
}
