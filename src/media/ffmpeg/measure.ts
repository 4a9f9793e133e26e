import { ENDLESS_PERIOD_SECONDS, MPEG_PERIOD_SECONDS, type MendedClock } from '../clock/sections.js';
import { ClockSurvey } from '../clock/survey.js';
import type { Header } from '../container/types.js';
import { MAX_DURATION_SECONDS } from '../limits.js';
import { probePackets } from './probe-packets.js';
import { isMpegStream, type Job } from './probe.js';

/** What only the packets can tell about a file. */

export interface Measurement {
  /** From the video track's first frame to the end of its last. */
  durationSeconds: number;
  frames: number;
  /** Present if the clock resets or leaps. */
  mended: MendedClock | undefined;
}

/** Holds several key frames of any stream made for playing. */
const KEY_SAMPLE_SECONDS = 90;

/** Reads the whole file but decodes nothing. */
export async function measure(job: Job, { info, layout }: Header): Promise<Measurement> {
  const survey = new ClockSurvey();
  const { video, sound } = layout.streams!;
  await probePackets(job, [], (packet) => {
    if (packet.stream === video.index) survey.addPicture(packet);
    else if (packet.stream === sound[0]?.index) survey.addSound(packet);
  });
  const isBroadcast = isMpegStream(layout);
  const { frameRate } = info;
  const { sections, keys, hasResets, frames } = survey.result({ origin: layout.origin, frameRate, isBroadcast });
  const timed = sections.length > 0 ? sections.at(-1)!.end - sections[0].start : 0;
  const seconds = timed > 1.001 / frameRate ? timed : Math.max(frames, 1) / frameRate;
  const mended: MendedClock = {
    sections,
    keys,
    entry: isBroadcast ? 'position' : hasResets ? 'top' : 'clock',
    periodSeconds: isBroadcast ? MPEG_PERIOD_SECONDS : ENDLESS_PERIOD_SECONDS,
  };
  const durationSeconds = Math.min(seconds, MAX_DURATION_SECONDS);
  return { durationSeconds, frames, mended: sections.length > 1 ? mended : undefined };
}

/** Whether a stretch from `seconds` has a frame that is stored after a key frame and shown before it. */
export async function hasLeadingFrames(job: Job, stream: string, clockSeconds: number | undefined): Promise<boolean> {
  const interval = `${clockSeconds?.toFixed(3) ?? ''}%+${KEY_SAMPLE_SECONDS}`;
  let [keyShownAt, keyDecodedAt, found] = [-Infinity, -Infinity, false];
  await probePackets(job, ['-select_streams', stream, '-read_intervals', interval], (packet) => {
    const { isKey, shownAt = Infinity, decodedAt = keyDecodedAt } = packet;
    if (isKey) [keyShownAt, keyDecodedAt] = [packet.shownAt ?? -Infinity, decodedAt];
    else found ||= shownAt < keyShownAt && decodedAt >= keyDecodedAt;
  });
  return found;
}
