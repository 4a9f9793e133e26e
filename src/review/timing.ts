/** How the moments of two videos line up. The server and the page share it. */
import type { Segment, Span } from '../match/types.js';

/** A preview comes in pieces this long: quick to make after a seek, with few joins. */
export const PREVIEW_SECONDS = 8;
/** A shorter gap between segments is the matcher's rounding, and no difference to look at. */
const LEAST_GAP_SECONDS = 0.5;

export type SideName = 'a' | 'b';

/** A stretch of the timeline on which two videos play together, and what each of them shows there. */
export interface Passage extends Span, Partial<Segment> {
  isCommon: boolean;
}

export function lengthOf({ startSeconds, endSeconds }: Span): number {
  return endSeconds - startSeconds;
}

/** The moment of `to` that is as far through it as `seconds` is through `from`. */
export function project(seconds: number, from: Span, to: Span): number {
  return to.startSeconds + (seconds - from.startSeconds) * (lengthOf(to) / lengthOf(from));
}

/** What two copies have in common, given what each, as `b`, has in common with a third. */
export function commonSegments(first: Segment[], second: Segment[]): Segment[] {
  return first.flatMap((x) =>
    second.flatMap((y) => {
      const start = Math.max(x.a.startSeconds, y.a.startSeconds);
      const end = Math.min(x.a.endSeconds, y.a.endSeconds);
      const within = ({ a, b }: Segment): Span => ({
        startSeconds: project(start, a, b),
        endSeconds: project(end, a, b),
      });
      return end > start ? { a: within(x), b: within(y) } : [];
    }),
  );
}

/**
 * Lays two videos on one timeline that leaves out nothing of either. Where both have footage of their own, as with a
 * replaced scene, it plays at the same time.
 */
export function passagesOf(segments: Segment[], durations: Record<SideName, number>): Passage[] {
  const passages: Passage[] = [];
  const reached = { a: 0, b: 0 };
  const add = (sides: Partial<Segment>, seconds: number, isCommon: boolean): void => {
    const startSeconds = passages.at(-1)?.endSeconds ?? 0;
    if (seconds > 0) passages.push({ startSeconds, endSeconds: startSeconds + seconds, ...sides, isCommon });
  };
  const addGap = (until: Record<SideName, number>): void => {
    const [a, b] = (['a', 'b'] as const).map((side) => {
      const span = { startSeconds: reached[side], endSeconds: until[side] };
      return lengthOf(span) >= LEAST_GAP_SECONDS ? span : undefined;
    });
    add({ a, b }, Math.max(a ? lengthOf(a) : 0, b ? lengthOf(b) : 0), false);
  };
  for (const { a, b } of segments) {
    addGap({ a: a.startSeconds, b: b.startSeconds });
    add({ a, b }, lengthOf(a), true);
    [reached.a, reached.b] = [Math.max(reached.a, a.endSeconds), Math.max(reached.b, b.endSeconds)];
  }
  addGap(durations);
  return passages;
}

/** Where one side is at a moment of the shared timeline, and how fast it plays. Nothing where it has no footage. */
export function positionAt(
  passages: Passage[],
  side: SideName,
  seconds: number,
): { seconds: number; rate: number } | undefined {
  const passage = passages.findLast(({ startSeconds }) => startSeconds <= seconds);
  const own = passage?.[side];
  if (!passage || !own) return undefined;
  const rate = passage.isCommon ? lengthOf(own) / lengthOf(passage) : 1;
  const elapsed = Math.min(seconds, passage.endSeconds) - passage.startSeconds;
  if (!passage.isCommon && elapsed > lengthOf(own)) return undefined;
  return { seconds: own.startSeconds + elapsed * rate, rate };
}
