import { checkNumber, checkObject, wrongType } from '../util/arguments.js';
import type { SearchOptions } from './types.js';

/** Signs differ in a quarter of the bins when two signals correlate by 0.71. docs/accuracy.md gives the margins. */
export const DEFAULT_SEARCH_TOLERANCE = 0.25;
/** A copy at 1.25 times the speed is 20% shorter, and may be trimmed a little as well. */
export const DEFAULT_DURATION_TOLERANCE_PERCENT = 25;
/** A scan, which can look closer, reaches a copy with half of the footage or at double speed. */
const SCAN_DURATION_TOLERANCE_PERCENT = 55;

/** Containers round a duration, or count a frame more or less, whatever the tolerance. */
const DURATION_SLACK_SECONDS = 0.15;

export interface SearchSettings {
  tolerance: number;
  durationTolerancePercent: number;
  keepApart: SearchOptions['keepApart'];
}

export function searchSettings(given: number | SearchOptions = {}): SearchSettings {
  const options = typeof given === 'number' ? { tolerance: given } : given;
  checkObject('options', options);
  const {
    tolerance = DEFAULT_SEARCH_TOLERANCE,
    durationTolerancePercent = DEFAULT_DURATION_TOLERANCE_PERCENT,
    keepApart,
  } = options;
  if (keepApart !== undefined && typeof keepApart !== 'function') throw wrongType('keepApart', 'a function', keepApart);
  return {
    tolerance: checkNumber('tolerance', tolerance, 0, 1),
    durationTolerancePercent: checkNumber('durationTolerancePercent', durationTolerancePercent, 0, 100),
    keepApart,
  };
}

/** How far apart in length two videos may be that get a closer look, as a percentage. */
export function reachPercentOf({ durationTolerancePercent }: SearchOptions): number {
  return durationTolerancePercent ?? SCAN_DURATION_TOLERANCE_PERCENT;
}

/** The shortest duration that is similar to `seconds`. */
export function shortestSimilar(seconds: number, { durationTolerancePercent }: SearchSettings): number {
  return seconds * (1 - durationTolerancePercent / 100) - DURATION_SLACK_SECONDS;
}

/** The longest duration that is similar to `seconds`. */
export function longestSimilar(seconds: number, { durationTolerancePercent }: SearchSettings): number {
  return (seconds + DURATION_SLACK_SECONDS) / (1 - durationTolerancePercent / 100);
}

export function haveSimilarDurations(a: number, b: number, settings: SearchSettings): boolean {
  return Math.min(a, b) >= shortestSimilar(Math.max(a, b), settings);
}

/** A stopped download states the whole file's duration, but that may be its sound's, which can outlast the pictures. */
export function statedLengthSlack(seconds: number): number {
  return Math.min(Math.max(0.08 * seconds, 1), 5);
}
