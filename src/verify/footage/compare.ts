import { inverted, type Timing } from '../../match/time/timing.js';
import { allOrFirstFailure } from '../../util/concurrency.js';
import { contains, lastAtMost, lengthOf, merged, type Range } from '../../util/range.js';
import { sum } from '../../util/statistics.js';
import type { Evidence } from '../locate/proof.js';
import { warp } from '../locate/thumbnail.js';
import { isSmall } from '../read/glimpses.js';
import { quietStretches } from '../read/packets.js';
import { wholeCost, type Source } from '../read/source.js';
import { addEveryFrame, fillIn, readThrough, type Reading, type TraceRequest } from '../read/through.js';
import { follow, type Followed } from './follow.js';
import { backwards, inSecondVideo, isSameTiming, totalSeconds, type Piece } from './pieces.js';
import { toneCurve } from './tone.js';
import { traceShape } from './trace.js';

/** Two videos from end to end. Times are those of the first, but for `spots`, which say only roughly where. */
export interface Compared extends Omit<Followed, 'unsure'> {
  readings: [Reading, Reading];
}

/** In the seconds of `Cost`. A dearer video is read by its key frames, and in full only where those leave a doubt. */
const ALL_FRAMES_BUDGET = 15;
/** So that no replaced scene of 10 s, and no cut of 5 s, fits between two key frames unseen. */
const LONGEST_KEY_GAP_SECONDS = 5.05;
/** Key frames cost about this share of all frames. */
const KEYS_SHARE = 0.12;
/** What is decoded again with every frame: so much in all, and a break in a piece up to this long. */
const RECHECK = { mostSeconds: 120, breakSeconds: 5, marginSeconds: 0.3 };
const EVERY_FRAME_SHARE = 0.9;

/** Decodes the cheaper video throughout, and holds the other against it. */
export async function compareFootage(
  sources: [Source, Source],
  { pairs, geometry }: Evidence,
  onShare: (share: number) => void,
): Promise<Compared> {
  const isSwapped = wholeCost(sources[1]) > Math.max(wholeCost(sources[0]), ALL_FRAMES_BUDGET);
  const [dear, cheap] = isSwapped ? [1, 0] : [0, 1];
  const byKeys = !isSmall(sources[dear]) && wholeCost(sources[dear]) > ALL_FRAMES_BUDGET;
  const shape = traceShape(Math.max(...sources.map(({ hash }) => hash.durationSeconds)));
  const weights = sources.map((source, side) => wholeCost(source) * (side === dear && byKeys ? KEYS_SHARE : 1));
  const done = [0, 0];
  const requestFor = (side: number): TraceRequest => ({
    ...shape,
    affine: geometry[side],
    onSeconds(seconds) {
      done[side] = Math.max(done[side], Math.min(seconds / sources[side].hash.durationSeconds, 1) * weights[side]);
      onShare(sum(done) / sum(weights));
    },
  });

  const same = pairs.filter(({ isSame }) => isSame);
  const timings: Timing[] = [];
  for (const { timing } of same) if (!timings.some((known) => known.offset === timing.offset)) timings.push(timing);
  const tone = toneCurve(
    same.map(({ first, second }) => {
      const shades = [first, second!].map(({ pixels }, side) => warp(pixels, geometry[side], shape.side));
      return [shades[dear], shades[cheap]];
    }),
  );
  const [other, first, quiet, otherQuiet] = await allOrFirstFailure([
    readThrough(sources[cheap], requestFor(cheap), 'all'),
    readThrough(sources[dear], requestFor(dear), byKeys ? 'keys' : 'all'),
    byKeys ? quietStretches(sources[dear]) : Promise.resolve([]),
    byKeys ? quietStretches(sources[cheap]) : Promise.resolve([]),
  ]);
  let [own, against] = [first, other];
  const known = isSwapped ? timings.map(inverted) : timings;
  const followAgain = ({ pieces }: Pick<Followed, 'pieces'>): Followed => {
    const found = pieces
      .map(({ timing }) => timing)
      .filter((one, i, all) => all.findIndex((x) => isSameTiming(x, one)) === i);
    return follow({ traces: [own.trace, against.trace], timings: found.length > 0 ? found : known, tone });
  };

  let followed = followAgain({ pieces: [] });
  if (byKeys) {
    const allQuiet = [...quiet, ...inFirstVideo(otherQuiet, followed.pieces)];
    own = await fillIn(sources[dear], requestFor(dear), first, doubtfulStretches(first, followed, allQuiet));
    followed = followAgain(followed);
  }
  const hurried = hasEveryFrame(sources[cheap], other) ? [] : briefMismatches(followed);
  if (hurried.length > 0) {
    against = await addEveryFrame(sources[cheap], requestFor(cheap), other, hurried);
    followed = followAgain(followed);
  }
  const { pieces, spots } = followed;
  return isSwapped
    ? { pieces: backwards(pieces), spots, readings: [against, own] }
    : { pieces, spots, readings: [own, against] };
}

const hasEveryFrame = ({ hash }: Source, { trace }: Reading): boolean =>
  trace.frames.length >= EVERY_FRAME_SHARE * hash.frameRate * trace.endSeconds;

/** In the second video's time. In fast motion only the very frame matches, and its trace may have left that out. */
function briefMismatches({ pieces, spots }: Followed): Range[] {
  const breaks = pieces.slice(1).flatMap(({ start, timing }, i) => {
    const before = pieces[i];
    return isSameTiming(before.timing, timing) && start - before.end <= RECHECK.breakSeconds
      ? [{ start: before.end, end: start }]
      : [];
  });
  // A logo is there throughout, and is not worth the frames.
  const choices = [
    [...breaks, ...spots.middle, ...spots.margin],
    [...breaks, ...spots.middle],
  ].map((ranges) => merged(ranges));
  return (choices.find((ranges) => totalSeconds(ranges) <= RECHECK.mostSeconds) ?? []).flatMap(({ start, end }) => {
    const piece = pieces.findLast((one) => one.start <= start) ?? pieces[0];
    if (!piece) return [];
    const range = inSecondVideo({ ...piece, start: start - RECHECK.marginSeconds, end: end + RECHECK.marginSeconds });
    return { ...range, start: Math.max(range.start, 0) };
  });
}

function inFirstVideo(ranges: Range[], pieces: Piece[]): Range[] {
  return backwards(pieces).flatMap((piece) =>
    ranges.filter(({ start }) => contains(piece, start)).map((range) => inSecondVideo({ ...piece, ...range })),
  );
}

/** Between key frames that are far apart or disagree, around quiet packets of either video, and from the last key frame on. */
function doubtfulStretches({ trace }: Reading, { unsure, pieces }: Followed, quiet: Range[]): Range[] {
  const keys = [...trace.frames.map(({ seconds }) => seconds), trace.endSeconds + 1];
  const gaps = keys.slice(1).map((end, i) => ({ start: keys[i], end }));
  const isShared = ({ start, end }: Range): boolean =>
    pieces.some((piece: Piece) => contains(piece, start) || contains(piece, end));
  return [
    ...unsure,
    ...gaps.filter((gap) => lengthOf(gap) > LONGEST_KEY_GAP_SECONDS && isShared(gap)),
    ...quiet.map(({ start, end }) => ({ start: keys[Math.max(lastAtMost(keys, start), 0)], end })),
    gaps.at(-1)!,
  ];
}
