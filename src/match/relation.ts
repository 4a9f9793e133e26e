import { decodeFingerprint, fingerprintKey, type Fingerprint, type View } from '../fingerprint/fingerprint-format.js';
import { isInset } from '../fingerprint/crop/regions.js';
import { FRAME_SIDE } from '../fingerprint/footage.js';
import { clamp, lengthOf, rounded, type Range } from '../util/range.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { BOX_UNITS } from '../kernel/kernel.js';
import { UNRELATED, type Finding } from './judge/finding.js';
import { judge, type Verdict } from './judge/judge.js';
import type { SearchSettings } from './options.js';
import { TRANSPOSE } from './space/placement.js';
import type { Area } from './space/plane.js';
import { SKETCH_MISMATCH, soundMismatch } from './sound.js';
import { commonRange, toSegment } from './time/timing.js';
import type { Difference, Match } from './types.js';

/** What the fingerprints say of one video of a pair. */
export interface Side {
  /** The picture's share of the frame's width and height. */
  width: number;
  height: number;
  /** The share of that picture which the other video shows too. */
  shared: number;
  /** Its footage that the other lacks. */
  ownSeconds: number;
  /** The picture is a window on a backdrop, such as a desktop, and the other video's is not. */
  isInset?: true;
}

/** How two fingerprints relate. It holds no fact about the files, so it is true of any files with these two. */
export interface Relation {
  distance: number;
  differences: Difference[];
  /** Rows and columns are swapped between the two. */
  transposed: boolean;
  offset: number;
  speed: number;
  a: Side;
  b: Side;
}

/** Only identical fingerprints are at distance 0. */
const LEAST_DISTANCE = 0.001;
/** A difference in length is a tie up to 1% of the video, but always up to half a second and never past two. */
const TIE = { share: 0.01, leastSeconds: 0.5, mostSeconds: 2 };
/** Smaller changes than these are within the error of the measurement. */
export const NOTICEABLE = { speed: 0.01, edge: 0.025, aspect: 0.06 };
export const REFLECTIONS = [1, 2, 4, 7];

/** Each pair is judged one way round, so that the answer is the same in either order. */
export function relate(a: Uint8Array, b: Uint8Array, settings: SearchSettings): Relation & Finding {
  if (!isJudgedFirst(a, b)) {
    const reversed = relate(b, a, settings);
    return { ...reverse(reversed), reason: reversed.reason };
  }
  const [first, second] = [decodeFingerprint(a), decodeFingerprint(b)];
  if (fingerprintKey(a) === fingerprintKey(b)) return unfitted(first, second, { distance: 0, reason: '' });
  const relation = haveSameViews(first, second)
    ? unfitted(first, second, { distance: 0, reason: '' })
    : judged(first, second, settings);
  const hasOtherSound =
    relation.distance < UNRELATED && (soundMismatch(first, second, relation) ?? 0) > SKETCH_MISMATCH.different;
  return hasOtherSound ? { ...relation, differences: [...relation.differences, 'sound'] } : relation;
}

/** By the pictures first, which are the same in a hash of any method. */
export function isJudgedFirst(a: Uint8Array, b: Uint8Array): boolean {
  const [first, second] = [a, b].map((bytes) => decodeFingerprint(bytes).views[0]?.picture ?? bytes);
  return (Buffer.compare(first, second) || Buffer.compare(a, b)) <= 0;
}

function haveSameViews({ views, stretch }: Fingerprint, other: Fingerprint): boolean {
  const isSame = (view: View, i: number): boolean =>
    (['hashes', 'picture', 'moments'] as const).every((part) => Buffer.compare(view[part], other.views[i][part]) === 0);
  return (
    views.length > 0 && views.length === other.views.length && stretch.end === other.stretch.end && views.every(isSame)
  );
}

function judged(first: Fingerprint, second: Fingerprint, settings: SearchSettings): Relation & Finding {
  const verdict = judge(first, second, settings);
  const distance = clamp(Math.ceil(verdict.distance * 1000) / 1000, LEAST_DISTANCE, UNRELATED);
  const isFitted = verdict.fit && distance < UNRELATED;
  return isFitted
    ? { ...describe(first, second, verdict.fit!), distance, reason: verdict.reason }
    : unfitted(first, second, { ...verdict, distance });
}

export function reverse({ distance, differences, transposed, offset, speed, a, b }: Relation): Relation {
  return { distance, differences, transposed, offset: -offset / speed, speed: 1 / speed, a: b, b: a };
}

/** The sketch is of the first track only, so it cannot speak for a file with several. */
export function isDub(a: VideoHash, b: VideoHash, { differences }: Relation): boolean {
  return differences.includes('sound') && a.audioTracks === 1 && b.audioTracks === 1;
}

/** The second video as a copy of the first. */
export function toMatch(a: VideoHash, b: VideoHash, relation: Relation): Match {
  const aspect = (hash: VideoHash, side: Side): number => (hash.width * side.width) / (hash.height * side.height);
  const stretch = aspect(a, relation.a) * aspect(b, relation.b) ** (relation.transposed ? 1 : -1);
  const isStretched =
    Math.abs(Math.log(stretch)) > NOTICEABLE.aspect &&
    !relation.differences.some((kind) => kind === 'cropped' || kind === 'framed');
  return {
    distance: relation.distance,
    differences: [
      ...relation.differences.filter((kind) => kind !== 'sound' || isDub(a, b, relation)),
      ...(isStretched ? (['stretched'] as const) : []),
    ],
    offsetSeconds: rounded(relation.offset, 2),
    speed: rounded(relation.speed, 5),
    missingSeconds: rounded(relation.a.ownSeconds, 1),
    extraSeconds: rounded(relation.b.ownSeconds, 1),
    segments: [toSegment(commonRange(wholeOf(a), wholeOf(b), relation), relation)],
  };
}

const wholeOf = ({ durationSeconds }: VideoHash): Range => ({ start: 0, end: durationSeconds });

/** The picture's share of the frame's width and height. */
export function pictureShare(view: View | undefined): { width: number; height: number } {
  const [left, top, right, bottom] = view?.box.map((edge) => edge / (FRAME_SIDE * BOX_UNITS)) ?? [0, 0, 1, 1];
  return { width: right - left, height: bottom - top };
}

function unfitted(first: Fingerprint, second: Fingerprint, { distance, reason }: Finding): Relation & Finding {
  const [a, b] = [first, second].map(({ views }) => ({ ...pictureShare(views[0]), shared: 1, ownSeconds: 0 }));
  return { distance, reason, differences: [], transposed: false, offset: 0, speed: 1, a, b };
}

function describe(
  first: Fingerprint,
  second: Fingerprint,
  { placement, framing, timing }: NonNullable<Verdict['fit']>,
): Omit<Relation, 'distance'> {
  const { offset, speed } = timing;
  const inFirst = ({ start, end }: Range): Range => ({ start: offset + speed * start, end: offset + speed * end });
  const tie = clamp(TIE.share * lengthOf(first.stretch), TIE.leastSeconds, TIE.mostSeconds);
  const beyond = (own: Range, other: Range, slack: number): number =>
    [other.start - own.start, own.end - other.end].reduce((sum, seconds) => sum + (seconds > slack ? seconds : 0), 0);
  // Where footage fades into blank frames, its edge is known only to a bin.
  const slack = (view: View, { stretch }: Fingerprint): number =>
    lengthOf(view.content) < lengthOf(stretch) - view.binSeconds / 2 ? Math.max(tie, view.binSeconds) : tie;
  const side = (view: View, area: Area, ownSeconds: number): Side => ({
    ...pictureShare(view),
    ...(view.kind === 'window' && placement.a.kind !== placement.b.kind && { isInset: true }),
    shared: area.width * area.height,
    ownSeconds,
  });
  const a = side(
    placement.a,
    framing.a,
    beyond(placement.a.content, inFirst(second.stretch), slack(placement.a, first)),
  );
  const b = side(
    placement.b,
    framing.b,
    beyond(inFirst(placement.b.content), first.stretch, slack(placement.b, second)) / speed,
  );

  const transposed = (placement.orientation & TRANSPOSE) !== 0;
  const [bWidth, bHeight] = transposed ? [b.height, b.width] : [b.width, b.height];
  const hasBorder = Math.max(Math.abs(a.width - bWidth), Math.abs(a.height - bHeight)) > NOTICEABLE.edge;
  const isFramed = [placement.a, placement.b].some((view) => isInset(view) || view.kind === 'panels');
  const found: [Difference, boolean][] = [
    ['mirrored', REFLECTIONS.includes(placement.orientation)],
    ['turned', placement.orientation >= 3],
    [
      'trimmed',
      beyond(first.stretch, inFirst(second.stretch), tie) + beyond(inFirst(second.stretch), first.stretch, tie) > 0,
    ],
    ['speed', Math.abs(Math.log(speed)) > NOTICEABLE.speed],
    ['cropped', Math.min(a.shared, b.shared) < 1 - 2 * NOTICEABLE.edge],
    ['bars', hasBorder && !isFramed],
    ['framed', hasBorder && isFramed],
  ];
  return { differences: found.filter(([, isSo]) => isSo).map(([name]) => name), transposed, offset, speed, a, b };
}
