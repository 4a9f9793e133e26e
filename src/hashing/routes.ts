import { FRAME_SIDE } from '../fingerprint/footage.js';
import type { Decoded, Decoder, Frame, SoundOutput, Window } from '../media/decoder.js';
import { decodeInBatches } from '../media/ranges.js';
import { VidtwinError } from '../util/errors.js';
import { contains, lastAtMost, lengthOf, nearest, type Range } from '../util/range.js';
import type { Plan } from './plan.js';

/** What to take from a file, beside its plan. */
export interface Extras {
  durationSeconds: number;
  scoutSeconds: number[];
  sound: SoundOutput[];
}

/** What following a plan gave. */
export interface SampledFrames extends Decoded {
  /** In order of time. */
  frames: Frame[];
  /** Frames that were decoded only as scouts. */
  scouts: Frame[];
  /** The stretches really watched throughout. A seek moves one back to a key frame. */
  dense: Range[];
  /** When the last frame seen shows, if the route looked at the end of the file. */
  lastSeconds?: number;
}

const FRAMES_PER_BIN = { whole: 3, core: 2 };
/** How far to look past the stated end, to learn whether it is the real one. */
export const OVERRUN_SECONDS = 3;
/** Longer than the gap between key frames in any stream made for playing. */
export const TAIL_SECONDS = 12;
const PICTURE = { width: FRAME_SIDE, height: FRAME_SIDE };
/** No plan wants a third as many. At 16 KB each they would still fit in memory. */
const MAX_FRAMES = 4000;
/** Times are rounded to milliseconds on their way through ffmpeg. */
const SAME_FRAME_SECONDS = 0.003;

/** Follows a plan. Nothing comes back when its route is closed to this file. */
export function follow(video: Decoder, plan: Plan, extras: Extras): Promise<SampledFrames | undefined> {
  if (plan.route === 'through') return through(video, plan, extras);
  if (plan.route === 'nearest') return fromNearestKeys(video, plan, extras);
  return plan.route === 'packets' ? fromPackets(video, plan, extras) : bySeeking(video, plan, extras);
}

async function through(video: Decoder, plan: Plan, extras: Extras): Promise<SampledFrames> {
  const { durationSeconds, scoutSeconds, sound } = extras;
  const { reach, dense, runs } = plan;
  const looksAtEnd = reach.end >= durationSeconds;
  const stepSeconds = Math.min(plan.binSeconds / FRAMES_PER_BIN.whole, lengthOf(reach) / 2);
  // Starting from the top is the one way that never garbles, so a short skip is decoded and not sought.
  const startSeconds = reach.start > Math.max(lengthOf(reach), TAIL_SECONDS) ? reach.start : 0;
  const lengthSeconds = reach.end - startSeconds + (startSeconds > 0 ? TAIL_SECONDS : 0) + OVERRUN_SECONDS;
  const { frames, onFrame } = collector(video.path);
  let firstSeconds = startSeconds > 0 ? 0 : undefined;
  let lastSeconds: number | undefined;
  const scouts: Frame[] = [];
  const decoded = await video.decodeWindows([{ startSeconds, lengthSeconds, frames: 'steady', stepSeconds }], {
    picture: PICTURE,
    forHash: true,
    sound,
    fidelity: stepSeconds * video.info.frameRate < 2 ? 'every-frame' : 'draft',
    onFrame(given) {
      // The picture can start after the sound, or after a decoder's delay. Its duration counts from its first frame.
      firstSeconds ??= given.seconds;
      const frame = { ...given, seconds: given.seconds - firstSeconds };
      lastSeconds = frame.seconds;
      // A frame from before the stretch may still be showing when it starts.
      if (frame.seconds <= reach.start) frames.length = 0;
      const isWanted = [...dense, ...runs].some((range) => contains(range, frame.seconds));
      if (isWanted || frames.length === 0) onFrame(frame);
      if (frame.seconds >= scoutSeconds[scouts.length]) scouts.push(frame);
    },
  });
  const endedEarly = lastSeconds !== undefined && lastSeconds < reach.end - TAIL_SECONDS;
  return { ...decoded, frames, scouts, dense, lastSeconds: looksAtEnd || endedEarly ? lastSeconds : undefined };
}

async function fromPackets(video: Decoder, plan: Plan, extras: Extras): Promise<SampledFrames | undefined> {
  const keySeconds = video.keySeconds!;
  const untilByKey = new Map<number, number>();
  const dense: Range[] = [];
  for (const core of plan.dense) {
    const key = nearest(keySeconds, core.start);
    const range = { start: keySeconds[key], end: Math.min(keySeconds[key] + lengthOf(core), plan.reach.end) };
    if (range.start <= (dense.at(-1)?.end ?? -1) || !contains(plan.reach, range.start)) continue;
    dense.push(range);
    untilByKey.set(key, range.end);
  }
  for (const key of plan.instants.map((seconds) => nearest(keySeconds, seconds))) {
    if (!dense.some((range) => contains(range, keySeconds[key]))) untilByKey.set(key, 0);
  }
  const scoutKeys = extras.scoutSeconds
    .map((seconds) => nearest(keySeconds, seconds))
    .filter((key) => !untilByKey.has(key) && !dense.some((range) => contains(range, keySeconds[key])));
  for (const key of scoutKeys) untilByKey.set(key, 0);

  const { frames, onFrame } = collector(video.path);
  const stepSeconds = Math.min(
    plan.binSeconds / FRAMES_PER_BIN.core,
    lengthOf(plan.reach) / (plan.instants.length + 1),
  );
  const decoded = await video.decodeFromKeys(untilByKey, stepSeconds, {
    picture: PICTURE,
    sound: extras.sound,
    onFrame,
  });
  const isScout = ({ seconds }: Frame): boolean =>
    scoutKeys.some((key) => Math.abs(keySeconds[key] - seconds) < SAME_FRAME_SECONDS);
  const planned = frames.filter((frame) => !isScout(frame));
  return decoded && { ...decoded, frames: planned, scouts: frames.filter(isScout), dense: seen(dense, planned) };
}

async function fromNearestKeys(video: Decoder, plan: Plan, extras: Extras): Promise<SampledFrames | undefined> {
  const { scoutSeconds, sound } = extras;
  const { frames, onFrame } = collector(video.path);
  const decoded = await video.decodeNearestKeys([...plan.instants, ...scoutSeconds], {
    picture: PICTURE,
    sound,
    onFrame,
  });
  const times = frames.sort((a, b) => a.seconds - b.seconds).map(({ seconds }) => seconds);
  const planned = new Set(plan.instants.map((seconds) => nearest(times, seconds)));
  const scouts = frames.filter((_, i) => !planned.has(i));
  return decoded && { ...decoded, frames: frames.filter((_, i) => planned.has(i)), scouts, dense: [] };
}

async function bySeeking(video: Decoder, plan: Plan, extras: Extras): Promise<SampledFrames> {
  const { durationSeconds, scoutSeconds, sound } = extras;
  const stepSeconds = plan.binSeconds / FRAMES_PER_BIN.core;
  const over = (frames: Window['frames'], { start, end }: Range, step = stepSeconds): Window => {
    return { startSeconds: start, lengthSeconds: end - start, frames, stepSeconds: step };
  };
  const keyStep = Math.min(1, lengthOf(plan.reach) / (plan.instants.length + 1));
  const windows = [
    ...plan.dense.map((core) => over('all', core)),
    ...(plan.route === 'keys'
      ? plan.runs.map((run) => over('keys', run, keyStep))
      : plan.instants.map((start) => over('first', { start, end: start + TAIL_SECONDS }))),
  ];
  const planned = windows.length;
  windows.push(...scoutSeconds.map((start) => over('first', { start, end: start + TAIL_SECONDS })));
  const checksEnd = !video.info.durationIsExact;
  if (checksEnd) {
    const { route } = plan;
    const start = Math.max(durationSeconds - (route === 'keys' ? TAIL_SECONDS : OVERRUN_SECONDS), 0);
    windows.push(over('keys', { start, end: durationSeconds + TAIL_SECONDS }, 1));
  }

  const { frames, onFrame } = collector(video.path);
  const decoded = await decodeInBatches(video, windows, { picture: PICTURE, forHash: true, sound, onFrame });
  const timesOn = (stream: number): number[] =>
    frames.filter((frame) => frame.stream === stream).map(({ seconds }) => seconds);
  const dense: Range[] = [];
  for (const times of plan.dense.map((_, i) => timesOn(i))) {
    if (times.length > 1 && times[0] > (dense.at(-1)?.end ?? -1)) dense.push({ start: times[0], end: times.at(-1)! });
  }
  const tail = checksEnd ? windows.length - 1 : -1;
  return {
    ...decoded,
    frames: frames
      .filter(({ stream }) => stream < planned)
      .sort((a, b) => a.seconds - b.seconds || a.stream - b.stream),
    scouts: frames.filter(({ stream }) => stream >= planned && stream !== tail),
    dense,
    lastSeconds: checksEnd ? Math.max(0, ...timesOn(tail)) : undefined,
  };
}

/** The ranges that got frames: a file that is cut off has none for some. */
function seen(ranges: Range[], frames: Frame[]): Range[] {
  const times = frames.map(({ seconds }) => seconds);
  return ranges.filter(({ start, end }) => times[lastAtMost(times, end)] > start);
}

function collector(path: string): { frames: Frame[]; onFrame: (frame: Frame) => void } {
  const frames: Frame[] = [];
  const onFrame = (frame: Frame): void => {
    if (frames.push(frame) <= MAX_FRAMES) return;
    throw new VidtwinError('LIMIT_EXCEEDED', `ffmpeg gave more than the limit of ${MAX_FRAMES} frames for it`, {
      path,
    });
  };
  return { frames, onFrame };
}
