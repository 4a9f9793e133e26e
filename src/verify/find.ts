import { inSecond } from '../match/time/timing.js';
import { evenlyChosen } from '../util/statistics.js';
import type { Hint, Hints } from './hints.js';
import { fromArea } from './locate/affine.js';
import type { LocateTask } from './locate/locate.js';
import type { Evidence } from './locate/proof.js';
import { isBlank, warp, type Seen, type Thumbnail } from './locate/thumbnail.js';
import { isSmall, readAround, readEveryFrame, readProbes, readWhole } from './read/glimpses.js';
import type { Source } from './read/source.js';

export type Locator = (task: LocateTask) => Promise<Evidence | undefined>;

const PROBES_OF_WHOLE = 16;
const FOUND_SLACK_SECONDS = 0.4;
/** When more of the probes are missed than this, it is not for want of frames. */
const MOST_MISSED_SHARE = 0.6;
/** Lengths further apart than this make the shorter video the one to probe, since all of it may be in the other. */
const SIMILAR_LENGTH = 1.1;

/** Whether frames of `a` should be sought in `b`, and not the other way round. Seeking costs far more than probing. */
export function probesFirst(a: Source, b: Source): boolean {
  if (isSmall(a) !== isSmall(b)) return isSmall(b);
  const ratio = b.hash.durationSeconds / a.hash.durationSeconds;
  if (Math.max(ratio, 1 / ratio) > SIMILAR_LENGTH) return ratio > 1;
  const lead = a.cost.perVideoSecond - b.cost.perVideoSecond;
  return lead === 0 ? a.hash.contentId <= b.hash.contentId : lead > 0;
}

/** Takes single frames of the first video, and looks for each in the second. */
export async function findProbes(
  [first, second]: [Source, Source],
  { timings, layouts, soundOffset }: Hints,
  locate: Locator,
): Promise<Evidence | undefined> {
  const hasDetail = ({ pixels }: Thumbnail): boolean => !isBlank(warp(pixels, fromArea(layouts[0].pictures[0]), 32));
  const frames = isSmall(first) ? (await readWhole(first)).frames : await readProbes(first, second, timings[0]);
  const probes = evenlyChosen(evenlyChosen(frames, 3 * PROBES_OF_WHOLE).filter(hasDetail), PROBES_OF_WHOLE);
  if (probes.length === 0) return undefined;
  const seek = (seen: Seen, earlier?: Evidence): Promise<Evidence | undefined> =>
    seen.frames.length === 0
      ? Promise.resolve(undefined)
      : locate({ probes, second: seen, layouts, hints: timings, soundOffset, earlier });
  if (isSmall(second)) {
    const { frames: all, watched, durationSeconds } = await readWhole(second);
    return seek({ frames: all, watched, durationSeconds });
  }

  const { durationSeconds } = second.hash;
  const timesOf = (some: Thumbnail[]): number[] => some.map(({ seconds }) => seconds);
  const isSettled = ({ first: { seconds }, isSame, timing }: Evidence['pairs'][number]): boolean =>
    isSame || !(inSecond(timing, seconds) >= 0 && inSecond(timing, seconds) <= durationSeconds);
  let seen: Seen = { frames: [], watched: [], durationSeconds };
  let evidence: Evidence | undefined;
  // The likeliest hint, then the others, then the timings that were found, for the probes between those of a recut.
  for (const hintsOf of [() => timings.slice(0, 1), () => timings.slice(1), () => foundTimings(evidence)]) {
    const missing = evidence?.agreeingSteps
      ? evidence.pairs.filter((pair) => !isSettled(pair)).map((pair) => pair.first)
      : probes;
    if (missing.length === 0 || evidence?.pairs.every(({ isSame }) => isSame)) break;
    const more = await readAround(second, seen, timesOf(missing), hintsOf());
    if (more !== seen) evidence = await seek((seen = more), evidence);
  }
  // In fast motion only the very frame will do, and a quick decode leaves out every other one.
  const missed = evidence?.pairs.filter((pair) => pair.second && !pair.isSame) ?? [];
  if (missed.length === 0 || missed.length > MOST_MISSED_SHARE * probes.length) return evidence;
  const times = missed.map(({ first: { seconds }, timing }) => inSecond(timing, seconds));
  return seek(await readEveryFrame(second, seen, times), evidence);
}

function foundTimings(evidence: Evidence | undefined): Hint[] {
  const found = new Set(
    evidence?.agreeingSteps ? evidence.pairs.filter(({ isSame }) => isSame).map(({ timing }) => timing) : [],
  );
  return [...found].map(({ offset, speed }) => ({ offset, speed, slackSeconds: FOUND_SLACK_SECONDS }));
}
