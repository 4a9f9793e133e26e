import { lengthOf, rounded, type Range } from '../../util/range.js';
import type { Segment, Span } from '../types.js';

/** The moment at `t` in the second video is at `offset + speed * t` in the first. */
export interface Timing {
  offset: number;
  speed: number;
}

/** What a timing must leave in common, as shares of the shorter and of the longer video. */
export interface LeastOverlap {
  ofShorter: number;
  ofLonger: number;
}

/** The footage that both have, in the first video's time. */
export function commonRange(a: Range, b: Range, { offset, speed }: Timing): Range {
  return { start: Math.max(a.start, offset + speed * b.start), end: Math.min(a.end, offset + speed * b.end) };
}

/** The offsets that leave enough in common at this speed. The range is empty if none does. */
export function allowedOffsets(a: Range, b: Range, speed: number, least: LeastOverlap): Range {
  const lengths = [lengthOf(a), lengthOf(b) * speed];
  const needed = Math.max(least.ofShorter * Math.min(...lengths), least.ofLonger * Math.max(...lengths));
  if (needed > Math.min(...lengths)) return { start: Infinity, end: -Infinity };
  return { start: a.start + needed - speed * b.end, end: a.end - needed - speed * b.start };
}

/** A stretch of the first video, and where the second has it. */
export function toSegment({ start, end }: Range, { offset, speed }: Timing): Segment {
  const span = (from: number, to: number): Span => ({
    startSeconds: rounded(Math.max(from, 0), 2),
    endSeconds: rounded(Math.max(to, from, 0), 2),
  });
  return { a: span(start, end), b: span((start - offset) / speed, (end - offset) / speed) };
}

export const inverted = ({ offset, speed }: Timing): Timing => ({ offset: -offset / speed, speed: 1 / speed });

/** When the second video shows what the first does at `seconds`. */
export const inSecond = ({ offset, speed }: Timing, seconds: number): number => (seconds - offset) / speed;
