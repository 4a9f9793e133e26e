import { clamp, contains, lengthOf } from '../../util/range.js';
import { guessTimings, SPEED, stepOf } from './guess-timing.js';
import { pairer, type Pairing } from './pairing.js';
import { centredProducts } from './covariance.js';
import { allowedOffsets, type LeastOverlap, type Timing } from './timing.js';
import type { Track } from './track.js';

interface Fit extends Timing {
  /** One minus the correlation of the change over time. */
  mismatch: number;
}

export interface Alignment {
  timing: Timing;
  pairing: Pairing;
}

/** A timing with more to explain must cut the mismatch of a simpler one to this share, and by at least this much. */
const SIMPLER_WINS = { share: 0.7, margin: 0.004 };
/** A fit this good is not worth another look. Videos of equal length are unlikely to be shifted at all. */
const CLOSE_ENOUGH = { equalLength: 0.06, other: 0.01 };
/** Nor is one this bad. */
const HOPELESS = 0.8;
/** Energy of a moment's change that is only a codec's noise. */
const NOISE_ENERGY = 0.15;
/** Instants further apart than this are left out, when most are nearer. */
const NEAR_SECONDS = 0.5;
const CHANCE_PAIRS = 3;

/** Finds when the second video's moments come in the first. Nothing comes back if no timing leaves enough in common. */
export function align(a: Track, b: Track, least: LeastOverlap): Alignment | undefined {
  const pair = pairer(a, b);
  const step = Math.max(stepOf(a), stepOf(b));
  const fit = ({ offset, speed }: Timing): Fit => {
    const isAllowed =
      speed >= SPEED.slowest &&
      speed <= SPEED.fastest &&
      contains(allowedOffsets(a.content, b.content, speed, least), offset);
    return { offset, speed, mismatch: isAllowed ? mismatchOf(pair({ offset, speed })) : Infinity };
  };
  const simpler = (one: Fit, other: Fit): Fit =>
    other.mismatch < Math.min(one.mismatch * SIMPLER_WINS.share, one.mismatch - SIMPLER_WINS.margin) ? other : one;

  let best = fit({ offset: 0, speed: 1 });
  const isEqualLength = Math.abs(lengthOf(a.content) - lengthOf(b.content)) < step / 4;
  if (best.mismatch > (isEqualLength ? CLOSE_ENOUGH.equalLength : CLOSE_ENOUGH.other)) {
    const [normal, retimed] = guessTimings(a, b, least);
    const middle = (b.content.start + b.content.end) / 2;
    const climb = (guess: Timing, moves: ((from: Timing, by: number) => Timing)[]): Fit =>
      refine(fit(guess), step, moves, fit);
    const shift = ({ offset, speed }: Timing, by: number): Timing => ({ offset: offset + by, speed });
    const stretch = ({ offset, speed }: Timing, by: number): Timing => {
      const more = (2 * by) / lengthOf(b.content);
      return { offset: offset - more * middle, speed: speed + more };
    };
    if (normal) best = simpler(best, climb(normal, [shift]));
    if (best.mismatch > CLOSE_ENOUGH.other) {
      const speed = clamp(lengthOf(a.content) / lengthOf(b.content), SPEED.slowest, SPEED.fastest);
      best = simpler(best, fit({ offset: a.content.start - speed * b.content.start, speed }));
    }
    if (retimed && retimed.score > (normal?.score ?? 0) && best.mismatch > CLOSE_ENOUGH.other)
      best = simpler(best, climb(retimed, [shift, stretch]));
  }
  return best.mismatch === Infinity
    ? undefined
    : { timing: { offset: best.offset, speed: best.speed }, pairing: pair(best) };
}

/** For a file that is cut off: what is left of it starts with the other and plays at the same speed. */
export function alignStarts(a: Track, b: Track): Alignment {
  const timing = { offset: 0, speed: 1 };
  return { timing, pairing: pairer(a, b)(timing) };
}

function refine(
  start: Fit,
  step: number,
  moves: ((from: Timing, by: number) => Timing)[],
  fit: (timing: Timing) => Fit,
): Fit {
  let best = start;
  if (best.mismatch > HOPELESS) return best;
  for (const by of [step / 2, step / 4, step / 10]) {
    for (const move of moves) {
      const forward = fit(move(best, by));
      const tried = forward.mismatch < best.mismatch ? forward : fit(move(best, -by));
      if (tried.mismatch < best.mismatch) best = tried;
    }
  }
  return best;
}

function mismatchOf(pairing: Pairing): number {
  const near = pairing.pairs.filter(({ gapSeconds }) => gapSeconds <= NEAR_SECONDS);
  const pairs = near.length * 2 >= pairing.pairs.length ? near : pairing.pairs;
  if (pairs.length === 0) return 2;
  const { xx, yy, xy } = centredProducts(pairing, pairs);
  const noise = NOISE_ENERGY * pairs.length;
  // A few single frames can agree by chance, so they are trusted less than many.
  const doubt = pairs.some(({ kind }) => kind === 'bins') ? 0 : CHANCE_PAIRS / (pairs.length + CHANCE_PAIRS);
  return 1 - ((1 - doubt) * (xy + noise)) / Math.sqrt((xx + noise) * (yy + noise));
}
