import { VidtwinError } from '../util/errors.js';
import type { Decoder, Frame } from '../media/decoder.js';
import { decodingCost } from './cost.js';
import { FRAME_BYTES, type Footage } from '../fingerprint/footage.js';
import type { HashSettings } from '../fingerprint/options.js';
import { canDecodeThrough, FEWEST_INSTANTS, hashedStretch, samplingPlans, type Plan, type Source } from './plan.js';
import { contains, lengthOf, nearest, type Range } from '../util/range.js';
import { follow, OVERRUN_SECONDS, TAIL_SECONDS, type SampledFrames } from './routes.js';
import { sketchedRange, withSamples } from './listen.js';
import { scoutTimes } from './scout-plan.js';

export interface Sampled {
  footage: Footage;
  durationSeconds: number;
  damaged: boolean;
}

const INTRA_CODECS = [
  'dvvideo',
  'mjpeg',
  'prores',
  'dnxhd',
  'rawvideo',
  'huffyuv',
  'ffvhuff',
  'ffv1',
  'utvideo',
  'v210',
  'cfhd',
  'jpeg2000',
];
/** The three runs span half of a video. Frames that span much less came from seeks that went nowhere. */
const LEAST_SPREAD = 0.35;
/** A decoder that is given only key frames can drop many of them. Below this share, each is sought by itself. */
const LEAST_MET = 0.5;
/** A duration that is off by less than this share still gives a good plan. */
const HARMLESS_ERROR = 0.15;

/** Takes a video's frames, and learns its true duration on the way. */
export async function sample(video: Decoder, settings: HashSettings): Promise<Sampled> {
  const stated = video.info.durationSeconds;
  const trusted = stated !== undefined && indexAgrees(video, stated) && (await sampleAs(video, settings, stated));
  if (trusted) return trusted;
  const durationSeconds = await video.measureDuration();
  const corrected = { ...video, info: { ...video.info, durationIsExact: true } };
  return (await sampleAs(corrected, settings, durationSeconds))!;
}

/** A Matroska file states the length of its longest track, which may be the sound. */
function indexAgrees(video: Decoder, stated: number): boolean {
  const keys = video.keySeconds;
  if (!keys || video.info.durationIsExact || keys.length < FEWEST_INSTANTS / 2) return true;
  const longestGap = keys.reduce((longest, seconds, i) => Math.max(longest, seconds - (keys[i - 1] ?? seconds)), 0);
  return stated - keys.at(-1)! <= 2 * longestGap;
}

/** Nothing comes back when the duration proves too wrong to plan by. */
async function sampleAs(video: Decoder, settings: HashSettings, stated: number): Promise<Sampled | undefined> {
  const { info, path } = video;
  const source: Source = {
    stretch: hashedStretch(stated, settings),
    cost: decodingCost(info, (video.bytes * 8) / stated),
    keySeconds: video.keySeconds,
    findsKeys: video.findsKeys,
    isIntra: INTRA_CODECS.includes(info.codec),
    cannotSeek: !video.canSeek,
    mayThin: settings.thin && !video.damaged,
  };
  const listening = info.audioTracks > 0 ? [{ track: 0, range: sketchedRange(video, source.stretch, stated) }] : [];
  for (const plan of samplingPlans(source)) {
    if (plan.route === 'keys' && !(await video.skipsToKeys())) continue;
    const scoutSeconds = scoutTimes(source, plan);
    const { result, heard } = await withSamples(listening, (sound) =>
      follow(video, plan, { durationSeconds: stated, scoutSeconds, sound }),
    );
    if (!result) continue;
    const durationSeconds = trueDuration(video, plan, result, stated);
    if (Math.abs(durationSeconds - stated) > HARMLESS_ERROR * stated) return undefined;
    if (plan.route !== 'through' && !isAdequate(video, source, plan, result)) continue;
    if (result.frames.length === 0) {
      if (!video.damaged) throw result.failure;
      throw new VidtwinError('DECODE_FAILED', 'it is damaged: the file ends before its first frame', { path });
    }
    const brokeOff = result.hadErrors && (result.lastSeconds ?? Infinity) < durationSeconds * (1 - HARMLESS_ERROR);
    const damaged = video.damaged || (plan.route === 'through' && brokeOff);
    const footage = keep(result, plan, hashedStretch(durationSeconds, settings), damaged);
    return { footage: { ...footage, scouts: joined(result.scouts), sound: heard[0] }, durationSeconds, damaged };
  }
  throw new Error('the last sampling plan must decode through');
}

/** 0 when the frames show only that the stated one is wrong. */
function trueDuration({ info, damaged }: Decoder, plan: Plan, { lastSeconds }: SampledFrames, stated: number): number {
  if (info.durationIsExact || damaged || lastSeconds === undefined) return stated;
  if (lastSeconds > stated + OVERRUN_SECONDS / 2) return 0;
  if (plan.route !== 'through') return lastSeconds < stated - 2 * TAIL_SECONDS ? 0 : stated;
  const end = lastSeconds + plan.binSeconds / 4;
  return Math.abs(end - stated) > plan.binSeconds + 1 / info.frameRate ? end : stated;
}

function isAdequate({ damaged }: Decoder, source: Source, plan: Plan, { frames, hadErrors }: SampledFrames): boolean {
  if (hadErrors && !damaged && canDecodeThrough(source)) return false;
  const times = [...new Set(frames.map(({ seconds }) => seconds))].filter((seconds) =>
    contains(source.stretch, seconds),
  );
  const wanted = plan.isThin ? Math.min(LEAST_MET * plan.instants.length, FEWEST_INSTANTS) : FEWEST_INSTANTS;
  if (times.length < Math.min(wanted, lengthOf(source.stretch) - 1)) return false;
  const met = new Set(plan.instants.map((seconds) => nearest(times, seconds))).size;
  if (plan.route === 'keys' && !damaged && met < LEAST_MET * plan.instants.length) return false;
  return damaged || times.at(-1)! - times[0] >= LEAST_SPREAD * lengthOf(source.stretch);
}

/** Keeps the frames that the plan asked for. */
function keep({ frames, dense: watched }: SampledFrames, plan: Plan, stretch: Range, damaged: boolean): Footage {
  const ordered = frames
    .toSorted((a, b) => a.seconds - b.seconds)
    .filter((frame, i, all) => frame.seconds !== all[i - 1]?.seconds);
  const times = ordered.map(({ seconds }) => seconds);
  // A whole file's last frame may show for long. In one that is cut off, nothing is known past it.
  const end = damaged ? Math.min(times.at(-1)!, stretch.end) : stretch.end;
  const dense = watched
    .map((range) => ({ start: Math.max(range.start, stretch.start), end: Math.min(range.end, end) }))
    .filter((range) => lengthOf(range) > 0);
  const instants = new Set(plan.instants.map((seconds) => nearest(times, seconds)));
  const isWanted = ({ seconds }: Frame, i: number): boolean =>
    dense.some((range) => seconds <= range.end && (times[i + 1] ?? Infinity) > range.start) ||
    (instants.has(i) && contains(stretch, seconds));
  const kept = ordered.some(isWanted) ? ordered.filter(isWanted) : ordered.slice(0, 1);

  const partial = damaged || plan.reach.end < stretch.end - HARMLESS_ERROR * lengthOf(stretch);
  return { ...joined(kept), stretch, dense, binSeconds: plan.binSeconds, partial, thin: plan.isThin };
}

function joined(frames: Frame[]): Pick<Footage, 'pixels' | 'seconds'> {
  const pixels = new Uint8Array(frames.length * FRAME_BYTES);
  frames.forEach((frame, i) => pixels.set(frame.pixels, i * FRAME_BYTES));
  return { pixels, seconds: frames.map(({ seconds }) => seconds) };
}
