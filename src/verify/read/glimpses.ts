import type { SoundBands } from '../../fingerprint/sound-bands.js';
import { withSound } from '../../hashing/listen.js';
import { inSecond } from '../../match/time/timing.js';
import type { Frame, Output, Window } from '../../media/decoder.js';
import { decodeInBatches, decodeRanges } from '../../media/ranges.js';
import { clamp, lastAtMost, merged, type Range } from '../../util/range.js';
import { indices, maxBy } from '../../util/statistics.js';
import type { Hint } from '../hints.js';
import { THUMBNAIL_SIDE, type Seen, type Thumbnail } from '../locate/thumbnail.js';
import { wholeCost, type Source } from './source.js';

/** The bounded reading of a closer look: all of a small file, or some frames and short stretches of a large one. */

/** All of a small video, with every sound track. */
export interface Whole extends Seen {
  sound: SoundBands[];
  hadErrors: boolean;
}

/** In the seconds of `Cost`. */
const WHOLE = { bytes: 12e6, cost: 2.5, seconds: 120, frames: 1440, framesPerSecond: 31 };
/** What one round of stretches may take. */
const ROUND = { bytes: 6e6, cost: 2.5 };
const PROBES = { fewest: 7, most: 16, keyFrameBudget: 0.2 };
const WINDOW_STEP_SECONDS = 1 / 13;
export const EVERY_FRAME_SECONDS = 0.002;
/** A timing that was found from every other frame is no further off than this. */
const NEAR_SECONDS = 0.15;
/** Streams that state no index have key frames about this far apart. */
const USUAL_KEY_GAP_SECONDS = 3;
const LONGEST_KEY_GAP_SECONDS = 12;
/** Sound and pictures may run a little past a stated duration. */
export const OVERRUN_SECONDS = 5;
const PICTURE = { width: THUMBNAIL_SIDE, height: THUMBNAIL_SIDE, colour: true };

export function isSmall(source: Source): boolean {
  const { bytes, durationSeconds } = source.hash;
  return bytes <= WHOLE.bytes && durationSeconds <= WHOLE.seconds && wholeCost(source) <= WHOLE.cost;
}

export function readWhole(source: Source): Promise<Whole> {
  const { hash, decoder } = source;
  return source.once('whole', async () => {
    const range = { start: 0, end: 2 * hash.durationSeconds + OVERRUN_SECONDS };
    const stepSeconds = Math.max(hash.durationSeconds / WHOLE.frames, 1 / WHOLE.framesPerSecond);
    const window: Window = { startSeconds: 0, lengthSeconds: range.end, frames: 'all', stepSeconds };
    let frames: Thumbnail[] = [];
    const { result, bands } = await withSound(soundTracks(source, [range]), (sound) => {
      frames = [];
      return decoder.decodeWindows([window], { ...collecting(frames), sound, fidelity: 'every-frame', deblocks: true });
    });
    if (frames.length === 0) throw result.failure;
    const durationSeconds = footageEnd(source, inOrder(frames).at(-1)!.seconds, frames[0].seconds);
    const watched = [{ start: 0, end: durationSeconds }];
    return { frames: inOrder(frames), watched, durationSeconds, sound: bands, hadErrors: result.hadErrors };
  });
}

/** A whole file's last frame may show for long. In one that is cut off, nothing is known past it. */
export function footageEnd({ hash }: Source, lastSeconds: number, firstSeconds: number): number {
  const shown = lastSeconds + 1 / hash.frameRate;
  return hash.damaged ? shown : Math.max(shown, firstSeconds + hash.durationSeconds - 0.5);
}

export function soundTracks({ hash }: Source, ranges: Range[]): { track: number; range: Range }[] {
  return indices(hash.audioTracks).flatMap((track) => ranges.map((range) => ({ track, range })));
}

/** Single frames spread through a large video: key frames, and those whose partners are cheapest to reach in `other`. */
export function readProbes(source: Source, other: Source, hint: Hint): Promise<Thumbnail[]> {
  const { decoder, hash, cost } = source;
  const wanted = isSmall(other) ? PROBES.keyFrameBudget / cost.perKeyFrame : affordableWindows(other, hint);
  const count = Math.floor(clamp(wanted, isSmall(other) ? 1.5 * PROBES.fewest : PROBES.fewest, PROBES.most));
  const slotSeconds = hash.durationSeconds / count;
  const centres = indices(count).map((slot) => (slot + 0.5) * slotSeconds);
  const { keySeconds } = decoder;
  const keys = centres.flatMap((centre) => {
    const near = indices(keySeconds?.length ?? 0).filter(
      (key) => Math.abs(keySeconds![key] - centre) <= slotSeconds / 2,
    );
    const price = (key: number): number =>
      Math.abs(keySeconds![key] - centre) / slotSeconds +
      runUp(other, inSecond(hint, keySeconds![key]) - hint.slackSeconds);
    return maxBy(near, (key) => -price(key)) ?? [];
  });
  return source.recall(`${count} probes at ${keys.join()}`, () => decodeProbes(source, centres, keys));
}

async function decodeProbes({ decoder, hash }: Source, centres: number[], keys: number[]): Promise<Thumbnail[]> {
  const slotSeconds = hash.durationSeconds / centres.length;
  const frames: Thumbnail[] = [];
  const untilByKey = new Map(keys.map((key) => [key, -Infinity]));
  if (untilByKey.size >= PROBES.fewest && (await decoder.decodeFromKeys(untilByKey, 0.01, collecting(frames))))
    return inOrder(frames).filter(({ seconds }) => seconds > 0 || untilByKey.has(0));

  if (!decoder.keySeconds && slotSeconds > LONGEST_KEY_GAP_SECONDS) {
    const lengthSeconds = LONGEST_KEY_GAP_SECONDS;
    const windows = centres.map((startSeconds): Window => ({
      startSeconds,
      lengthSeconds,
      frames: 'first',
      stepSeconds: 1,
    }));
    await decodeInBatches(decoder, windows, collecting(frames));
  } else {
    const length = Math.min(Math.max(0.3, 2 / hash.frameRate), slotSeconds / 2);
    await decodeRanges(
      decoder,
      centres.map((start) => ({ start, end: start + length })),
      length,
      collecting(frames),
    );
  }
  const ordered = inOrder(frames);
  return ordered.filter(({ seconds }, i) => !(seconds - ordered[i - 1]?.seconds < slotSeconds / 2));
}

/** Adds to what has been seen the stretches where hints put these times, for as many hints as one round can afford. */
export async function readAround(source: Source, seen: Seen, seconds: number[], hints: Hint[]): Promise<Seen> {
  const around = (hint: Hint): Range[] =>
    seconds
      .map((time) => inSecond(hint, time))
      .map((at) => ({
        start: Math.max(at - hint.slackSeconds, 0),
        end: Math.min(at + hint.slackSeconds, seen.durationSeconds),
      }))
      .filter(
        ({ start, end }) => end > start && !seen.watched.some((known) => known.start <= start && known.end >= end),
      );
  let ranges: Range[] = [];
  for (const hint of hints) {
    const more = merged([...ranges, ...around(hint)]);
    const decoded = merged(more.map(({ start, end }) => ({ start: start - runUp(source, start), end })));
    const length = decoded.reduce((total, { start, end }) => total + end - start, 0);
    if (ranges.length === 0 || length <= affordableSeconds(source)) ranges = more;
  }
  if (ranges.length === 0) return seen;
  const frames = [...seen.frames];
  await decodeRanges(source.decoder, ranges, WINDOW_STEP_SECONDS, collecting(frames));
  const times = inOrder(frames).map((frame) => frame.seconds);
  const reached = ranges.flatMap(({ start, end }) => {
    const first = times[lastAtMost(times, start - 1e-3) + 1];
    return first <= end ? [{ start: first - start > 2 * WINDOW_STEP_SECONDS ? first : start, end }] : [];
  });
  return { ...seen, frames: inOrder(frames), watched: merged([...seen.watched, ...reached]) };
}

/** Adds to what has been seen all the frames that are near these times. */
export async function readEveryFrame(source: Source, seen: Seen, seconds: number[]): Promise<Seen> {
  const ranges = seconds.map((at) => ({ start: Math.max(at - NEAR_SECONDS, 0), end: at + NEAR_SECONDS }));
  const frames = [...seen.frames];
  await decodeRanges(source.decoder, ranges, EVERY_FRAME_SECONDS, { ...collecting(frames), fidelity: 'every-frame' });
  return { ...seen, frames: inOrder(frames) };
}

function affordableSeconds({ hash, cost }: Source): number {
  return Math.min((8 * ROUND.bytes) / hash.bitRate, ROUND.cost / cost.perVideoSecond);
}

const affordableWindows = (source: Source, { slackSeconds }: Hint): number =>
  affordableSeconds(source) / (2 * slackSeconds + 1);

/** How much must be decoded before a frame can be. */
function runUp({ decoder: { keySeconds } }: Source, seconds: number): number {
  return keySeconds ? seconds - (keySeconds[lastAtMost(keySeconds, seconds)] ?? seconds) : USUAL_KEY_GAP_SECONDS;
}

function collecting(frames: Thumbnail[]): Output {
  // A frame is a window on a larger chunk of ffmpeg's output, which a copy lets go.
  const onFrame = ({ seconds, pixels }: Frame): void => void frames.push({ seconds, pixels: new Uint8Array(pixels) });
  return { picture: PICTURE, onFrame };
}

export function inOrder<T extends { seconds: number }>(frames: T[]): T[] {
  return frames
    .toSorted((a, b) => a.seconds - b.seconds)
    .filter(({ seconds }, i, all) => seconds !== all[i - 1]?.seconds);
}
