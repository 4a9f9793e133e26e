import { commonRange, inSecond, inverted, type Timing } from '../../match/time/timing.js';
import { lengthOf, type Range } from '../../util/range.js';
import { maxBy, sum } from '../../util/statistics.js';
import type { Evidence } from '../locate/proof.js';

/** A stretch of the first video that the second has too. */
export interface Piece extends Range {
  timing: Timing;
}

/** Timings this near are one: a dropped frame or two is no cut. */
export const SAME_OFFSET_SECONDS = 0.4;
/** Two pieces may claim this much of the same footage, where a cut falls within a still shot. */
const OVERLAP_SECONDS = 3;

export const isSameTiming = (one: Timing, other: Timing): boolean =>
  one.speed === other.speed && Math.abs(one.offset - other.offset) <= SAME_OFFSET_SECONDS;

export const inSecondVideo = ({ start, end, timing }: Piece): Range => ({
  start: inSecond(timing, start),
  end: inSecond(timing, end),
});

/** The same pieces, as the second video has them. */
export const backwards = (pieces: Piece[]): Piece[] =>
  pieces.map((piece) => ({ ...inSecondVideo(piece), timing: inverted(piece.timing) }));

export const totalSeconds = (ranges: Range[]): number => sum(ranges.map(lengthOf));

export const isRecut = (pieces: Piece[]): boolean =>
  pieces.some(({ timing }, i) => i > 0 && !isSameTiming(timing, pieces[i - 1].timing));

/** As far as single frames can tell: each speaks for the time up to halfway to the next. */
export function piecesFromProbes({ pairs }: Evidence, durations: [number, number]): Piece[] {
  const [first, second] = durations.map((end) => ({ start: 0, end }));
  const pieces: Piece[] = [];
  pairs.forEach(({ first: { seconds }, isSame, timing }, i) => {
    if (!isSame) return;
    const common = commonRange(first, second, timing);
    const border = (neighbour: (typeof pairs)[number] | undefined, limit: number): number => {
      const at = neighbour?.first.seconds ?? limit;
      return at <= common.start || at >= common.end ? limit : (at + seconds) / 2;
    };
    // One frame that is missed among others that agree is likelier a flash or a blur than another scene.
    const last = pieces.at(-1);
    const follows = last && isSameTiming(last.timing, timing) && (pairs[i - 1].isSame || pairs[i - 2].isSame);
    const end = border(pairs[i + 1], common.end);
    if (follows) last.end = end;
    else pieces.push({ start: Math.max(border(pairs[i - 1], common.start), last?.end ?? 0), end, timing });
  });
  return withoutOverlaps(pieces);
}

/** The longest chain of pieces that runs forwards in both videos. A shot that is used twice matches out of order. */
export function inOrderInBoth(pieces: Piece[]): Piece[] {
  const chains: { pieces: Piece[]; seconds: number }[] = [];
  for (const piece of pieces) {
    const { start, end } = inSecondVideo(piece);
    const fits = ({ pieces: chain }: (typeof chains)[number]): boolean =>
      inSecondVideo(chain.at(-1)!).end <= start + Math.max(OVERLAP_SECONDS, (end - start) / 2);
    const before = maxBy(chains.filter(fits), ({ seconds }) => seconds);
    chains.push({ pieces: [...(before?.pieces ?? []), piece], seconds: (before?.seconds ?? 0) + lengthOf(piece) });
  }
  return withoutOverlaps(maxBy(chains, ({ seconds }) => seconds)?.pieces ?? []);
}

function withoutOverlaps(pieces: Piece[]): Piece[] {
  const kept: Piece[] = [];
  for (const piece of pieces) {
    const claimed = kept.length > 0 ? inSecondVideo(kept.at(-1)!).end : -Infinity;
    const start = Math.max(piece.start, piece.timing.offset + piece.timing.speed * claimed);
    if (start < piece.end) kept.push({ ...piece, start });
  }
  return kept;
}

/** What `ranges`, which are in order, leave of the time from 0 to `end`. */
export function gapsBetween(ranges: Range[], end: number): Range[] {
  const gaps = [...ranges, { start: end, end }].map(({ start }, i) => ({ start: ranges[i - 1]?.end ?? 0, end: start }));
  return gaps.filter((gap) => lengthOf(gap) > 0);
}
