import type { Snapshots } from '../../fingerprint/snapshots.js';
import { dot, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { maxBy, median, sum } from '../../util/statistics.js';
import type { Timing } from './timing.js';

export interface Vote extends Timing {
  /** About how many shots agree on this timing. */
  score: number;
}

interface Likeness {
  a: number;
  b: number;
  /** Shared out among all the moments that look alike, so that a fixed camera's count as one. */
  weight: number;
}

/** Two frames of one shot, as a rule. */
const SAME_SHOT = 0.82;
/** Such frames are within this of each other. */
export const SHOT_REACH_SECONDS = 2.5;
/** Film to PAL, either way. */
const USUAL_SPEEDS = [25 / 24, 24 / 25];
const MOST_TIMINGS = 5;
const LEAST_SCORE = 0.5;

/** The timings on which look-alike moments of two videos agree, best first. A recut has one for each piece. */
export function voteOnTimings(a: Snapshots, b: Snapshots, lengthRatio: number): Vote[] {
  const alike = maxBy([lookAlikes(a, b, false), lookAlikes(a, b, true)], (found) =>
    sum(found.map(({ weight }) => weight)),
  )!;
  const speeds = [1, ...USUAL_SPEEDS, ...(Math.abs(Math.log(lengthRatio)) > 0.01 ? [lengthRatio] : [])];
  const votes: Vote[] = [];
  for (let left = alike; votes.length < MOST_TIMINGS && left.length > 0;) {
    const best = maxBy(
      speeds.map((speed) => bestOffset(left, speed)),
      // Normal speed keeps a near tie.
      ({ score, speed }) => (speed === 1 ? 1.25 : 1) * score,
    )!;
    if (best.score < LEAST_SCORE) break;
    votes.push(best);
    left = left.filter((one) => Math.abs(one.a - best.speed * one.b - best.offset) > 2 * SHOT_REACH_SECONDS);
  }
  return votes;
}

function lookAlikes(a: Snapshots, b: Snapshots, isMirrored: boolean): Likeness[] {
  const others = isMirrored ? b.spectra.map((value, bin) => (bin & 1 ? -value : value)) : b.spectra;
  const pairs: [number, number][] = [];
  const [aCounts, bCounts] = [new Int32Array(a.seconds.length), new Int32Array(b.seconds.length)];
  for (let i = 0; i < aCounts.length; i++) {
    for (let j = 0; j < bCounts.length; j++) {
      if (dot(a.spectra, i * SPECTRUM_BINS, others, j * SPECTRUM_BINS) < SAME_SHOT) continue;
      pairs.push([i, j]);
      aCounts[i]++;
      bCounts[j]++;
    }
  }
  return pairs.map(([i, j]) => ({ a: a.seconds[i], b: b.seconds[j], weight: 1 / (aCounts[i] * bCounts[j]) }));
}

function bestOffset(alike: Likeness[], speed: number): Vote {
  const sorted = alike
    .map(({ a, b, weight }) => ({ offset: a - speed * b, weight }))
    .sort((x, y) => x.offset - y.offset);
  let [best, from, total] = [{ from: 0, to: 0, total: 0 }, 0, 0];
  sorted.forEach(({ offset, weight }, to) => {
    for (total += weight; sorted[from].offset < offset - 2 * SHOT_REACH_SECONDS; from++) total -= sorted[from].weight;
    if (total > best.total) best = { from, to, total };
  });
  return { offset: median(sorted.slice(best.from, best.to + 1).map(({ offset }) => offset)), speed, score: best.total };
}
