import { contains, lengthOf } from '../util/range.js';
import type { Plan, Source } from './plan.js';

/** In the seconds of `Cost`. Past the budget, a video gets only the scouts that its length calls for. */
const BUDGET_SECONDS = 0.15;
const COUNT = { most: 96, mostWhenDear: 14 };
/** Scouts this far apart put one in every run of any copy, wherever it was cut. */
const RUN_SECONDS = 90;
const CLOSEST_SECONDS = 8;

/**
 * When to take scouts, outside the runs. Most copies keep either the start or the end, so the first half is counted
 * from the start and the second from the end. Spacings are powers of two, so videos of other lengths share the points.
 */
export function scoutTimes({ stretch, cost, cannotSeek }: Source, { runs, route }: Plan): number[] {
  const length = lengthOf(stretch);
  const unseen = length - runs.reduce((sum, run) => sum + lengthOf(run), 0);
  if (runs.length === 0 || unseen <= 0 || (cannotSeek && route !== 'through')) return [];
  const isCheap = route !== 'keys' && route !== 'seeks';
  const affordable = isCheap ? Math.min(BUDGET_SECONDS / cost.perKeyFrame, COUNT.most) : 0;
  const count = Math.max(affordable, Math.min(unseen / RUN_SECONDS, COUNT.mostWhenDear), 2);
  const spacing = Math.max(2 ** Math.round(Math.log2(unseen / count)), CLOSEST_SECONDS);
  const times: number[] = [];
  for (let depth = spacing; depth < length / 2; depth += spacing)
    times.push(stretch.start + depth, stretch.end - depth);
  return times.filter((seconds) => !runs.some((run) => contains(run, seconds))).sort((a, b) => a - b);
}
