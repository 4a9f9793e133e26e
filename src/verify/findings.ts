import type { VideoHash } from '../fingerprint/video-hash.js';
import { NOTICEABLE, REFLECTIONS, toMatch } from '../match/relation.js';
import { toSegment } from '../match/time/timing.js';
import type { Addition, Difference, Match } from '../match/types.js';
import { lengthOf, rounded, type Range } from '../util/range.js';
import { maxBy, sum } from '../util/statistics.js';
import { backwards, isRecut, type Piece } from './footage/pieces.js';
import type { Hints } from './hints.js';
import { innerArea, orientationOf } from './locate/affine.js';
import type { Evidence } from './locate/proof.js';

export type Both<T> = [T, T];

/** What was found of a pair, in the order in which it was looked at. */
export interface Findings {
  pieces: Piece[];
  distance: number;
  /** Those of the picture. */
  differences: Difference[];
  /** The footage that only one has, and how many seconds of it show anything. */
  own: Both<{ ranges: Range[]; seconds: number }>;
  additions: Both<Addition[]>;
  soundDiffers: boolean;
  lead: number;
}

export const swapped = <T>([a, b]: Both<T>): Both<T> => [b, a];

export function reversed(findings: Findings): Findings {
  const { pieces, own, additions, lead } = findings;
  return { ...findings, pieces: backwards(pieces), own: swapped(own), additions: swapped(additions), lead: -lead + 0 };
}

/** The hashes' word stands where they match, so that a scan and `compareHashes` agree. */
export function describePictures(
  [a, b]: Both<VideoHash>,
  { relation, layouts }: Hints,
  { geometry, likeness, drifts }: Evidence,
): Pick<Findings, 'distance' | 'differences'> {
  if (relation) {
    const { distance, differences } = toMatch(a, b, relation);
    return { distance, differences: differences.filter((kind) => !['trimmed', 'speed', 'sound'].includes(kind)) };
  }
  const orientation = orientationOf(geometry[1]);
  const pictures = layouts.map(({ pictures: [main] }) => main.width * main.height);
  const shared = geometry.map(innerArea).map(({ width, height }, side) => (width * height) / pictures[side]);
  const found: [Difference, boolean][] = [
    ['mirrored', REFLECTIONS.includes(orientation)],
    ['turned', orientation >= 3],
    ['cropped', drifts || Math.min(...shared) < 1 - 2 * NOTICEABLE.edge],
    ['bars', Math.abs(pictures[0] - pictures[1]) > NOTICEABLE.edge],
  ];
  return {
    distance: Math.max(rounded(Math.acos(Math.min(likeness, 1)) / Math.PI, 3), 0.001),
    differences: found.filter(([, isSo]) => isSo).map(([name]) => name),
  };
}

/** Lengths that differ by less than this are not called trimmed. */
const TRIMMED_SECONDS = 0.5;

export function matchOf(
  [a, b]: Both<VideoHash>,
  { pieces, distance, differences, own, soundDiffers }: Findings,
): Match {
  const { offset, speed } = maxBy(pieces, lengthOf)!.timing;
  const [first, last] = [pieces, backwards(pieces)].map((all) => ({ start: all[0].start, end: all.at(-1)!.end }));
  const loose = sum([a, b].map(({ durationSeconds }) => durationSeconds)) - lengthOf(first) - lengthOf(last);
  const found: [Difference, boolean][] = [
    ['trimmed', loose > Math.max(TRIMMED_SECONDS, Math.min(0.01 * a.durationSeconds, 2))],
    ['speed', Math.abs(Math.log(speed)) > NOTICEABLE.speed],
    ['sound', soundDiffers],
    ['recut', isRecut(pieces) || (own[0].seconds > 0 && own[1].seconds > 0)],
  ];
  return {
    distance,
    differences: [...differences, ...found.filter(([, isSo]) => isSo).map(([name]) => name)],
    offsetSeconds: rounded(offset, 2),
    speed: rounded(speed, 5),
    missingSeconds: rounded(own[0].seconds, 1),
    extraSeconds: rounded(own[1].seconds, 1),
    segments: pieces.map((piece) => toSegment(piece, piece.timing)),
  };
}
