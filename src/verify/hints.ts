import { decodeFingerprint, type Fingerprint } from '../fingerprint/fingerprint-format.js';
import { FRAME_SIDE } from '../fingerprint/footage.js';
import { snapshotsOf } from '../fingerprint/snapshots.js';
import { decodeSketch } from '../fingerprint/sound-sketch.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { BOX_UNITS } from '../kernel/kernel.js';
import { DEFAULT_SEARCH_TOLERANCE, searchSettings } from '../match/options.js';
import { relate, type Relation } from '../match/relation.js';
import { alignSketches, hasMotion } from '../match/sound.js';
import { WHOLE } from '../match/space/plane.js';
import type { Timing } from '../match/time/timing.js';
import { SHOT_REACH_SECONDS, voteOnTimings } from '../match/time/vote.js';
import type { Layout } from './locate/guesses.js';
import { SPEEDS } from './locate/timings.js';

export interface Hint extends Timing {
  /** How far off it may be. */
  slackSeconds: number;
}

/** What two hashes say about where to look. */
export interface Hints {
  /** Likeliest first. */
  timings: Hint[];
  layouts: [Layout, Layout];
  /** Present when the pictures of the hashes match. */
  relation?: Relation;
  /** Present when their sketches hold the same sound. */
  soundOffset?: number;
  /** Both hashes saw something move. */
  moves: boolean;
}

/** Sound may lag its pictures, and containers round their lengths. */
const EXACT_SLACK_SECONDS = 0.5;

export function hintsFor(a: VideoHash, b: VideoHash): Hints {
  const [first, second] = [decodeFingerprint(a.fingerprint), decodeFingerprint(b.fingerprint)];
  const judged = relate(a.fingerprint, b.fingerprint, searchSettings());
  const relation = judged.distance <= DEFAULT_SEARCH_TOLERANCE ? judged : undefined;
  const [aSketch, bSketch] = [decodeSketch(first.sound), decodeSketch(second.sound)];
  const soundOffset = aSketch && bSketch && alignSketches(aSketch, bSketch)?.offset;

  const ratio = a.durationSeconds / b.durationSeconds;
  const exact = (offset: number, speed = 1): Hint => ({ offset, speed, slackSeconds: EXACT_SLACK_SECONDS });
  const heard = soundOffset === undefined ? [] : [exact(soundOffset)];
  const ends = [exact(0), exact(a.durationSeconds - b.durationSeconds)];
  if (ratio >= SPEEDS.slowest && ratio <= SPEEDS.fastest) ends.push(exact(0, ratio));
  const hasViews = first.views.length > 0 && second.views.length > 0;
  const isSampled = first.sampled || second.sampled;
  const voted =
    hasViews && (isSampled || !relation) ? voteOnTimings(snapshotsOf(first), snapshotsOf(second), ratio) : [];
  const rough = [...(relation ? [relation] : []), ...voted].map(({ offset, speed }): Hint => {
    return { offset, speed, slackSeconds: isSampled ? SHOT_REACH_SECONDS : 2 * EXACT_SLACK_SECONDS };
  });
  const covers = (one: Hint, other: Timing): boolean =>
    [0, b.durationSeconds].every(
      (seconds) => Math.abs(one.offset - other.offset + (one.speed - other.speed) * seconds) <= one.slackSeconds,
    );
  // A rough timing that is near an exact one most likely is that one, which costs far less to try.
  const confirmed = rough.flatMap((hint) => [...heard, ...ends].filter((one) => covers(hint, one)).slice(0, 1));
  // Footage that repeats fits at many offsets. Of those, two videos of one length most likely have none.
  const unshifted = Math.abs(a.durationSeconds - b.durationSeconds) <= EXACT_SLACK_SECONDS ? [ends[0]] : [];
  const timings: Hint[] = [];
  for (const hint of [...unshifted, ...confirmed, ...heard, ...rough, ...ends]) {
    const isKnown = timings.some((known) =>
      covers({ ...known, slackSeconds: known.slackSeconds - hint.slackSeconds + 0.05 }, hint),
    );
    if (!isKnown) timings.push(hint);
  }
  return {
    timings,
    layouts: [layoutOf(a, first), layoutOf(b, second)],
    relation,
    soundOffset,
    moves: hasMotion(first) && hasMotion(second),
  };
}

function layoutOf({ width, height }: VideoHash, { views }: Fingerprint): Layout {
  const pictures = views.map(({ box }) => {
    const [left, top, right, bottom] = box.map((edge) => edge / (FRAME_SIDE * BOX_UNITS));
    return { left, top, width: right - left, height: bottom - top };
  });
  // A dark edge of the picture can pass for a bar in one copy and not in the other.
  const isWhole = pictures.some((picture) => picture.width * picture.height === 1);
  return { pictures: isWhole ? pictures : [...pictures, WHOLE], aspect: width / height || 1 };
}
