import { byPath } from '../../files/paths.js';
import { lengthOf, type Range } from '../../util/range.js';
import { DisjointSets } from '../../util/disjoint-sets.js';
import type { PartsResult, SharedStretch, Stretch } from '../../match/types.js';
import type { Timeline } from './timeline.js';
import type { Run } from './runs.js';
import { CUBE_SECONDS, STEP_SECONDS } from '../../fingerprint/timeline-format.js';

/** One video's side of a run. */
interface Piece extends Range {
  timeline: number;
}

/** A stretch in this many videos is titles, an advertisement or the like. */
const MANY_VIDEOS = 4;
/** Two pieces of one video are the same stretch when they share this much of the longer. */
const SAME_STRETCH_SHARE = 0.6;
/** A video that is mostly the stretch is a clip of it, not a video with those titles. */
const CLIP_COVERAGE = 0.8;

/** Turns runs into the report's overlaps, with stretches that many videos share set apart. */
export function describeRuns(
  timelines: Timeline[],
  runs: Run[],
  isWanted: (a: Timeline, b: Timeline) => boolean,
): PartsResult {
  const pieces = runs.flatMap(({ a, b, first, last, shift }) => [
    piece(timelines, a, first, last),
    piece(timelines, b, first + shift, last + shift),
  ]);
  const places = samePlaces(pieces);
  const stretches = new DisjointSets(pieces.length);
  pieces.forEach((_, i) => stretches.join(i, places.find(i)));
  runs.forEach((_, i) => stretches.join(2 * i, 2 * i + 1));

  const toStretch = ({ timeline, start, end }: Piece): Stretch => {
    const { path, durationSeconds } = timelines[timeline].hash;
    const endSeconds = Math.min(end, durationSeconds);
    const coverage = Math.round(1000 * Math.min((endSeconds - start) / durationSeconds, 1)) / 1000;
    return {
      path,
      startSeconds: Math.round(100 * start) / 100,
      endSeconds: Math.round(100 * endSeconds) / 100,
      coverage,
    };
  };
  const result: PartsResult = { overlaps: [], sharedStretches: [] };
  for (const members of stretches.sets()) {
    const wanted = members.filter(
      (i) => i % 2 === 0 && isWanted(timelines[pieces[i].timeline], timelines[pieces[i + 1].timeline]),
    );
    if (wanted.length === 0) continue;
    const files = members.filter((i) => places.find(i) === i).map((i) => toStretch(pieces[i]));
    const hosts = new Set(files.filter(({ coverage }) => coverage < CLIP_COVERAGE).map(({ path }) => path));
    if (hosts.size >= MANY_VIDEOS) {
      result.sharedStretches.push(toShared(files));
      continue;
    }
    for (const i of wanted) {
      const rank = ({ timeline }: Piece): number =>
        timelines[timeline].hash.durationSeconds + (timelines[timeline].isReference ? 1e9 : 0);
      const [a, b] = [pieces[i], pieces[i + 1]].sort((x, y) => rank(y) - rank(x)).map(toStretch);
      result.overlaps.push({ a, b, differences: runs[i / 2].mirrored ? ['mirrored'] : [] });
    }
  }
  result.overlaps.sort((x, y) => byPlace(x.a, y.a) || byPlace(x.b, y.b));
  result.sharedStretches.sort((x, y) => byPlace(x.files[0], y.files[0]));
  return result;
}

function piece(timelines: Timeline[], timeline: number, first: number, last: number): Piece {
  const { startSeconds } = timelines[timeline];
  return {
    timeline,
    start: startSeconds + first * STEP_SECONDS,
    end: startSeconds + last * STEP_SECONDS + CUBE_SECONDS,
  };
}

/** Joins the pieces that are the same stretch of the same video. */
function samePlaces(pieces: Piece[]): DisjointSets {
  const places = new DisjointSets(pieces.length);
  const order = pieces
    .map((_, i) => i)
    .sort((x, y) => pieces[x].timeline - pieces[y].timeline || pieces[x].start - pieces[y].start);
  let open: number[] = [];
  for (const i of order) {
    const here = pieces[i];
    open = open.filter((other) => pieces[other].timeline === here.timeline && pieces[other].end > here.start);
    const same = open.find((other) => {
      const shared = Math.min(here.end, pieces[other].end) - here.start;
      return shared >= SAME_STRETCH_SHARE * Math.max(lengthOf(here), lengthOf(pieces[other]));
    });
    if (same === undefined) open.push(i);
    else places.join(same, i);
  }
  return places;
}

function toShared(files: Stretch[]): SharedStretch {
  const lengths = files.map(({ startSeconds, endSeconds }) => endSeconds - startSeconds).sort((x, y) => x - y);
  return { durationSeconds: Math.round(100 * lengths[lengths.length >> 1]) / 100, files: files.sort(byPlace) };
}

function byPlace(a: Stretch, b: Stretch): number {
  return byPath(a, b) || a.startSeconds - b.startSeconds;
}
