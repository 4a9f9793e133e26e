import type { HashSettings } from '../fingerprint/options.js';
import type { Cost } from './cost.js';
import { clamp, contains, lengthOf, type Range } from '../util/range.js';

/** Which moments of a video to keep, and how to get at them. docs/how-it-works.md explains the choices. */
export interface Plan {
  /**
   * `through` decodes everything up to `reach`. `packets` decodes frames picked from the index. `keys` has ffmpeg
   * seek to each of `runs` and decode its key frames; `seeks` has it seek to each instant. `nearest` finds the
   * key frames in-process, with no index.
   */
  route: 'through' | 'packets' | 'nearest' | 'keys' | 'seeks';
  reach: Range;
  /** Stretches watched throughout, and averaged in bins of `binSeconds`. */
  dense: Range[];
  binSeconds: number;
  /** Moments at which the nearest key frame is kept. They all lie within `runs`. */
  instants: number[];
  runs: Range[];
  /** It has fewer instants than it would without `Source.mayThin`, or reaches them more cheaply. */
  isThin?: boolean;
}

export interface Source {
  stretch: Range;
  cost: Cost;
  /** Known only for an indexed file. */
  keySeconds: number[] | undefined;
  /** It has no index, but its key frames can be found in-process. */
  findsKeys?: boolean;
  /** Every frame is a key frame, so decoding "only" those saves nothing. */
  isIntra: boolean;
  /** Each window would be reached by reading from the top. */
  cannotSeek?: boolean;
  /** A closer look can follow, so the frames need only nominate. */
  mayThin?: boolean;
}

/** Decoding budgets, in the seconds of `Cost`. */
const BUDGET = {
  /** Watch it all: the extra is too small to be worth the loss of accuracy. */
  cheap: 0.4,
  cheapPerVideoSecond: 0.003,
  /** The same, without an index: seeking is dearer and less sure. */
  unindexed: 2,
  /** Watch it all, because its key frames are far apart. */
  sparseKeys: 4,
  /** The most that any video gets, when seeking is of no use at all. */
  last: 15,
  instants: 0.55,
  cores: 0.15,
  coresWithSparseKeys: 1.5,
};

const BINS = { shortestSeconds: 0.125, usual: 32, usualSeconds: 1.25, most: 160 };
/** Past this, bins would be wider than a shot, and runs say more. */
const LONGEST_WHOLE_SECONDS = 400;
const INSTANTS = { fewest: 33, most: 60 };
/** A thin plan affords a 1080p H.264 frame for every `seconds` of the video, within these counts. Cheaper frames are more. */
const THIN = { seconds: 2, fewest: 6, most: 15, frameCost: 0.0145 };
/** Clear of opening and closing titles, and in the same place in a copy at any speed. */
const RUN_CENTRES = [0.25, 0.5, 0.75];
/** A run has one instant in each cell, or two when frames are cheap. A cell is about two shots. */
const CELL_SECONDS = 8;
const CORE_SECONDS = { shortest: 10, longest: 25 };
/** Key frames alone can stand for a video if there are `count` of them and they are at most `gapSeconds` apart. */
const ENOUGH_KEYS = [
  { count: 5, gapSeconds: 1.1 },
  { count: 10, gapSeconds: 2.1 },
  { count: 24, gapSeconds: 5.5 },
  { count: 33, gapSeconds: 12 },
];
export const FEWEST_INSTANTS = 8;

/** Ways to sample a video, cheapest first. Each later one is for when those before it fail on this file. */
export function samplingPlans(source: Source): Plan[] {
  const { stretch, cost, keySeconds } = source;
  const length = lengthOf(stretch);
  const wholeCost = length * cost.perVideoSecond;
  const fitsWhole = (budget: number): boolean => length <= LONGEST_WHOLE_SECONDS && wholeCost <= budget;
  const through = throughPlan(source);
  if (fitsWhole(BUDGET.cheap + length * BUDGET.cheapPerVideoSecond)) return [through];
  if (!keySeconds) return fitsWhole(BUDGET.unindexed) ? [through] : [...seekingPlans(source), through];

  const keys = keySeconds.filter((seconds) => contains(stretch, seconds)).length;
  const hasEnoughKeys = ENOUGH_KEYS.some(({ count, gapSeconds }) => keys >= count && length / keys <= gapSeconds);
  if (!hasEnoughKeys && (fitsWhole(BUDGET.sparseKeys) || (keys < FEWEST_INSTANTS && wholeCost <= BUDGET.last))) {
    return [through];
  }
  const coreBudget = hasEnoughKeys
    ? BUDGET.cores
    : keys < FEWEST_INSTANTS
      ? BUDGET.last / 2
      : BUDGET.coresWithSparseKeys;
  return [{ ...sampled(source, coreBudget), route: 'packets' }, ...seekingPlans(source), through];
}

export function canDecodeThrough({ stretch, cost }: Source): boolean {
  return lengthOf(stretch) * cost.perVideoSecond <= BUDGET.last;
}

function throughPlan(source: Source): Plan {
  const { stretch, cost } = source;
  const reach = { start: stretch.start, end: Math.min(stretch.end, stretch.start + BUDGET.last / cost.perVideoSecond) };
  const length = lengthOf(reach);
  if (length > LONGEST_WHOLE_SECONDS) {
    return {
      ...sampled({ ...source, stretch: reach, cost: { perKeyFrame: 0, perVideoSecond: 0 } }, 1),
      route: 'through',
    };
  }
  const usual = clamp(length / BINS.usual, BINS.shortestSeconds, BINS.usualSeconds);
  const binSeconds = Math.max(usual, length / BINS.most);
  return { route: 'through', reach, dense: [reach], binSeconds, instants: [], runs: [] };
}

function seekingPlans(source: Source): Plan[] {
  if (source.cannotSeek) return source.isIntra ? [] : [{ ...sampled(source, 0), route: 'keys' }];
  const plan = sampled(source, BUDGET.cores);
  // Key frames cost about a tenth of all frames, and reading past them is cheaper than opening the file again.
  const passCost = (plan.runs.reduce((sum, run) => sum + lengthOf(run), 0) * source.cost.perVideoSecond) / 10;
  // Opening the file for each frame is dear whatever the frame's size.
  const seeks = sampled({ ...source, cost: { ...source.cost, perKeyFrame: Infinity } }, BUDGET.cores);
  const keys: Plan[] = !source.isIntra && passCost <= BUDGET.instants ? [{ ...plan, route: 'keys' }] : [];
  // A full hash must have the frames that ffmpeg's own seeking gives, as the stored ones have.
  const isFound = source.findsKeys && source.mayThin && (plan.isThin || keys.length === 0);
  const nearest: Plan[] = isFound ? [{ ...sampled(source, 0), route: 'nearest', isThin: true }] : [];
  return [...nearest, ...keys, { ...seeks, route: 'seeks' }];
}

function sampled(source: Source, coreBudget: number): Omit<Plan, 'route'> {
  const { stretch, cost, keySeconds, mayThin } = source;
  const full = clamp(Math.floor(BUDGET.instants / cost.perKeyFrame), INSTANTS.fewest, INSTANTS.most);
  const fewest = clamp(Math.round(lengthOf(stretch) / THIN.seconds), THIN.fewest, THIN.most);
  const thin = Math.max(Math.floor((fewest * THIN.frameCost) / cost.perKeyFrame), fewest);
  const isThin = mayThin && thin < Math.min(full, keySeconds?.length ?? Infinity);
  return isThin ? { ...spread(source, coreBudget, thin), isThin } : spread(source, coreBudget, full);
}

function spread({ stretch, cost }: Source, coreBudget: number, count: number): Omit<Plan, 'route'> {
  const length = lengthOf(stretch);
  const centres = RUN_CENTRES.map((share) => stretch.start + share * length);
  const around = (seconds: number): Range[] =>
    centres.map((at) => ({ start: at - seconds / 2, end: at + seconds / 2 }));

  const affordable = Math.min(coreBudget / cost.perVideoSecond / centres.length, CORE_SECONDS.longest, length / 5);
  const coreSeconds = affordable >= CORE_SECONDS.shortest || coreBudget > BUDGET.cores ? affordable : 0;
  const dense = coreSeconds > 0 ? around(coreSeconds) : [];
  const binSeconds = clamp(coreSeconds / 8, BINS.shortestSeconds, BINS.usualSeconds);
  const isWanted = (seconds: number): boolean => !dense.some((core) => contains(core, seconds));

  const perCell = count === INSTANTS.most ? 2 : 1;
  const runSeconds = ((count / centres.length) * CELL_SECONDS) / perCell + coreSeconds;
  if (runSeconds * (centres.length + 1) >= length) {
    const even = Array.from({ length: count }, (_, i) => stretch.start + ((i + 0.5) * length) / count);
    return { reach: stretch, dense, binSeconds, instants: even.filter(isWanted), runs: [stretch] };
  }
  const runs = around(runSeconds);
  return {
    reach: stretch,
    dense,
    binSeconds,
    instants: runs.flatMap((run) => scatter(run, perCell)).filter(isWanted),
    runs,
  };
}

/**
 * Points that are the same in every video, so that two copies look at the same moments. They are irregular, so that
 * no trim can put all of one copy's points between the other's.
 */
function scatter(run: Range, perCell: number): number[] {
  const points: number[] = [];
  for (let cell = Math.floor(run.start / CELL_SECONDS); cell * CELL_SECONDS < run.end; cell++) {
    const phase = (Math.imul(cell * cell, 0x9e3779b1) >>> 0) / 2 ** 32;
    for (let i = 0; i < perCell; i++) points.push((cell + ((phase + i / perCell) % 1)) * CELL_SECONDS);
  }
  return points.filter((seconds) => contains(run, seconds)).sort((a, b) => a - b);
}

/** The stretch to hash. A video too short for the request gives up the skip first, then the span. */
export function hashedStretch(durationSeconds: number, { skipSeconds, spanSeconds }: HashSettings): Range {
  const span = Math.min(spanSeconds ?? durationSeconds / 2, durationSeconds);
  const start = Math.min(skipSeconds, durationSeconds - span);
  return { start, end: spanSeconds === undefined ? durationSeconds : start + span };
}
