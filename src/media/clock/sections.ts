import { lastAtMost, type Range } from '../../util/range.js';

/** A stretch over which a file's clock runs evenly. `start` and `end` are in the seconds that a viewer would count. */
export interface Section extends Range {
  /** What the clock reads at `start`. */
  clockStart: number;
}

export interface KeyFrame {
  seconds: number;
  clock: number;
  /** Where to start reading the file for it. */
  position: number;
}

/** How to tell the time in a file whose clock resets or leaps. */
export interface MendedClock {
  sections: Section[];
  keys: KeyFrame[];
  /** How a key frame is reached: by its place in the file, by its time, or only by reading from the top. */
  entry: 'position' | 'clock' | 'top';
  /** After how many seconds the clock's counter runs over. */
  periodSeconds: number;
}

/** ffmpeg takes a longer step in a broadcast's clock for a break, so its copies of such a file do too. */
export const LEAP_SECONDS = 10;
/** Decoding times only rise, but some muxers let them jitter. */
export const RESET_SECONDS = 0.5;
/** Sound runs a little before and after the pictures of its section. */
export const SECTION_MARGIN_SECONDS = 2;
/** MPEG counts 90,000 ticks a second in 33 bits. */
export const MPEG_PERIOD_SECONDS = 2 ** 33 / 90_000;
export const ENDLESS_PERIOD_SECONDS = 2 ** 32;

export function keyBefore({ keys }: MendedClock, seconds: number): KeyFrame | undefined {
  const times = keys.map((key) => key.seconds);
  return keys[lastAtMost(times, seconds)];
}

/**
 * Gives the time of each reading of one track's clock, asked in the file's order. Where several sections hold a
 * reading, the one that comes nearest to the last answer wins. `mendingExpression` is its twin for ffmpeg's filters.
 */
export function clockReader({ sections, periodSeconds }: MendedClock): (clock: number) => number {
  let last = 0;
  return (clock) => {
    let best = Infinity;
    for (const { start, end, clockStart } of sections) {
      const elapsed = clock - clockStart + SECTION_MARGIN_SECONDS;
      const seconds = start + elapsed - periodSeconds * Math.floor(elapsed / periodSeconds) - SECTION_MARGIN_SECONDS;
      if (seconds <= end + SECTION_MARGIN_SECONDS && Math.abs(seconds - last) < Math.abs(best - last)) best = seconds;
    }
    return (last = best === Infinity ? last : best);
  };
}

/**
 * `clockReader` as an expression for `setpts`, for frames from within `range`, which both come and go `lead` seconds
 * late. Register 0 holds the last answer, 1 the best so far, and 2 a section's own.
 */
export function mendingExpression({ sections, periodSeconds }: MendedClock, range: Range, lead: number): string {
  const margin = SECTION_MARGIN_SECONDS;
  const fixed = (seconds: number): string => `(${seconds.toFixed(6)})`;
  // The section after the range gives the frame that shows the range to be over.
  const after = sections.findIndex(({ start }) => start > range.end);
  const tries = sections
    .slice(0, after < 0 ? undefined : after + 1)
    .filter(({ end }) => end >= range.start)
    .map(({ start, end, clockStart }) => {
      const own = `st(2,mod(T-${fixed(clockStart + lead - margin)},${fixed(periodSeconds)})+${fixed(start - margin)})`;
      return `if(lte(${own},${fixed(end + margin)})*lt(abs(ld(2)-ld(0)),abs(ld(1)-ld(0))),st(1,ld(2)))`;
    });
  const opening = [`if(N,0,st(0,${fixed(range.start)}))`, 'st(1,1e12)'];
  return [...opening, ...tries, `round((st(0,if(lt(ld(1),1e12),ld(1),ld(0)))+${lead})/TB)`].join(';');
}
