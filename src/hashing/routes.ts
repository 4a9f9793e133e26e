import { unlessUnusual } from '../media/container/inspect.js';
import { packAsMatroska } from '../media/container/pack.js';
import { prepareSplice } from '../media/container/splice.js';
import {
  expectPlain,
  MAX_READ_BYTES,
  type IndexedTrack,
  type Packet,
  type TrackInfo,
} from '../media/container/types.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { decodePackets, decodeWindows, type Decoded, type Window } from '../media/ffmpeg/decode.js';
import type { Frame } from '../media/ffmpeg/frame-stream.js';
import type { Job } from '../media/ffmpeg/probe.js';
import { FRAME_SIDE } from '../fingerprint/footage.js';
import type { Plan } from './plan.js';
import { contains, lastAtMost, lengthOf, nearest, type Range } from '../util/range.js';

export interface Video extends Job {
  info: TrackInfo;
  track: IndexedTrack | undefined;
}

/** What following a plan gave. */
export interface SampledFrames extends Decoded {
  /** In order of time. */
  frames: Frame[];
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
/** Each input of a process has its own decoder, with several full frames in memory. */
const PIXELS_PER_PROCESS = 25e6;
const INPUTS_PER_PROCESS = 16;
/** No plan wants a third as many. At 16 KB each they would still fit in memory. */
const MAX_FRAMES = 4000;

/** Follows a plan. Nothing comes back when its route is closed to this file. */
export function follow(video: Video, plan: Plan, durationSeconds: number): Promise<SampledFrames | undefined> {
  if (plan.route === 'through') return through(video, plan, durationSeconds);
  if (plan.route === 'packets') return unlessUnusual(() => fromPackets(video, video.track!, plan));
  return bySeeking(video, plan, durationSeconds);
}

async function through(video: Video, plan: Plan, durationSeconds: number): Promise<SampledFrames> {
  const { reach, dense, runs } = plan;
  const looksAtEnd = reach.end >= durationSeconds;
  const stepSeconds = Math.min(plan.binSeconds / FRAMES_PER_BIN.whole, lengthOf(reach) / 2);
  // Starting from the top is the one way that never garbles, so a short skip is decoded and not sought.
  const startSeconds = reach.start > Math.max(lengthOf(reach), TAIL_SECONDS) ? reach.start : 0;
  const lengthSeconds = reach.end - startSeconds + (startSeconds > 0 ? TAIL_SECONDS : 0) + OVERRUN_SECONDS;
  const { frames, onFrame } = collector(video.path);
  let firstSeconds = startSeconds > 0 ? 0 : undefined;
  let lastSeconds: number | undefined;
  const decoded = await decodeWindows(video, [{ startSeconds, lengthSeconds, frames: 'steady', stepSeconds }], {
    info: video.info,
    side: FRAME_SIDE,
    exact: stepSeconds * video.info.frameRate < 2,
    onFrame(given) {
      // The picture can start after the sound, or after a decoder's delay. Its duration counts from its first frame.
      firstSeconds ??= given.seconds;
      const frame = { ...given, seconds: given.seconds - firstSeconds };
      lastSeconds = frame.seconds;
      // A frame from before the stretch may still be showing when it starts.
      if (frame.seconds <= reach.start) frames.length = 0;
      const isWanted = [...dense, ...runs].some((range) => contains(range, frame.seconds));
      if (isWanted || frames.length === 0) onFrame(frame);
    },
  });
  const endedEarly = lastSeconds !== undefined && lastSeconds < reach.end - TAIL_SECONDS;
  return { ...decoded, frames, dense, lastSeconds: looksAtEnd || endedEarly ? lastSeconds : undefined };
}

async function fromPackets(video: Video, track: IndexedTrack, plan: Plan): Promise<SampledFrames> {
  const { keySeconds } = track.index;
  // The first packet can hold settings that all later ones need, so it is always sent.
  const untilByKey = new Map([[0, 0]]);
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

  const packets: Packet[] = [];
  let bytes = 0;
  for (const [key, until] of [...untilByKey].sort(([a], [b]) => a - b)) {
    throwIfCancelled(video.signal, video.path);
    const read = await track.index.read(key, until);
    // The unwritten part of a download is zeros, which are no frame.
    if (!read[0]?.data.some(Boolean)) continue;
    prepareSplice(track.index, read[0].data);
    // Frames that show before their key frame lean on earlier ones, which are not sent.
    for (const packet of read.filter(({ seconds }) => seconds >= read[0].seconds)) {
      packets.push(packet);
      bytes += packet.data.length;
    }
    expectPlain(bytes <= MAX_READ_BYTES, 'too much to hold');
  }
  expectPlain(packets.length > 0, 'no packets');

  const { frames, onFrame } = collector(video.path);
  const stepSeconds = Math.min(
    plan.binSeconds / FRAMES_PER_BIN.core,
    lengthOf(plan.reach) / (plan.instants.length + 1),
  );
  const decoded = await decodePackets(video, packAsMatroska(track, packets), stepSeconds, {
    info: video.info,
    side: FRAME_SIDE,
    onFrame,
  });
  return { ...decoded, frames, dense: seen(dense, frames) };
}

async function bySeeking(video: Video, plan: Plan, durationSeconds: number): Promise<SampledFrames> {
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
  const checksEnd = !video.info.durationIsExact;
  if (checksEnd) {
    const { route } = plan;
    const start = Math.max(durationSeconds - (route === 'keys' ? TAIL_SECONDS : OVERRUN_SECONDS), 0);
    windows.push(over('keys', { start, end: durationSeconds + TAIL_SECONDS }, 1));
  }

  const { width, height } = video.info;
  const perProcess = Math.min(Math.ceil(PIXELS_PER_PROCESS / (width * height)), INPUTS_PER_PROCESS);
  const { frames, onFrame } = collector(video.path);
  let decoded: Decoded | undefined;
  for (let first = 0; first < windows.length; first += perProcess) {
    const next = await decodeWindows(video, windows.slice(first, first + perProcess), {
      info: video.info,
      side: FRAME_SIDE,
      onFrame: (frame) => onFrame({ ...frame, stream: frame.stream + first }),
    });
    decoded = decoded?.hadErrors ? decoded : next;
  }
  const timesOn = (stream: number): number[] =>
    frames.filter((frame) => frame.stream === stream).map(({ seconds }) => seconds);
  const dense: Range[] = [];
  for (const times of plan.dense.map((_, i) => timesOn(i))) {
    if (times.length > 1 && times[0] > (dense.at(-1)?.end ?? -1)) dense.push({ start: times[0], end: times.at(-1)! });
  }
  const tail = checksEnd ? windows.length - 1 : -1;
  return {
    ...decoded!,
    frames: frames.filter(({ stream }) => stream !== tail).sort((a, b) => a.seconds - b.seconds || a.stream - b.stream),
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
