import type { FileHandle } from 'node:fs/promises';
import { lastAtMost, rounded, type Range } from '../../../util/range.js';
import { isDeep, isHdr, readBitstream } from '../codec/bitstream.js';
import { child, ID, unsigned } from '../ebml.js';
import { mainVideo } from '../main-video.js';
import { expectPlain, MATROSKA_CODEC_IDS, PLAIN_START_SECONDS } from '../types.js';
import type { IndexedTrack, PacketIndex, TrackInfo } from '../types.js';
import type { CueList } from './cues.js';
import { readPackets } from './packets.js';
import { statedDuration, TRACK_TYPES, type Segment, type Track } from './segment.js';

const UNKNOWN_DISPLAY_UNIT = 4;
/** Enough frames to tell a rate from times that are rounded to milliseconds. */
const RATE_SAMPLE_SECONDS = 3;

const codecOf = ({ codecId }: Track): string | undefined =>
  Object.keys(MATROSKA_CODEC_IDS).find((name) => MATROSKA_CODEC_IDS[name] === codecId);
const videoField = ({ entry }: Track, id: number): number | undefined => unsigned(child(child(entry, ID.video), id));
const ofType = ({ tracks }: Segment, type: number): Track[] => tracks.filter((track) => track.type === type);

export function chooseVideo(segment: Segment): Track | undefined {
  return mainVideo(ofType(segment, TRACK_TYPES.video), (track) => ({
    codec: track.codecId === 'V_MJPEG' ? 'mjpeg' : (codecOf(track) ?? ''),
    ...{ frames: NaN, seconds: NaN },
    pixels: (videoField(track, ID.pixelWidth) ?? 0) * (videoField(track, ID.pixelHeight) ?? 0),
    isDefault: unsigned(child(track.entry, ID.isDefault)) !== 0,
  }));
}

/** Its packets are neither packed nor to be turned, and decode alike in any container. */
export function isIndexable(track: Track): boolean {
  const { entry } = track;
  return Boolean(codecOf(track)) && !child(entry, ID.contentEncodings) && !child(child(entry, ID.video), ID.projection);
}

export async function readMatroskaTrack(
  file: FileHandle,
  segment: Segment,
  track: Track,
  { cues, frameTicks }: CueList,
): Promise<IndexedTrack> {
  const { tickSeconds } = segment;
  const videos = ofType(segment, TRACK_TYPES.video);
  const [width, height] = [videoField(track, ID.pixelWidth), videoField(track, ID.pixelHeight)];
  expectPlain(isIndexable(track) && width && height, 'another codec, or packed or turned');
  expectPlain(videos.every(codecOf), 'perhaps stills');
  const [codec, setup] = [codecOf(track)!, child(track.entry, ID.codecPrivate)];
  const index: PacketIndex = {
    codecId: track.codecId,
    codecPrivate: setup,
    keySeconds: cues.map(({ ticks }) => ticks * tickSeconds),
    read: (key, untilSeconds) => readPackets(file, { cue: cues[key], track: track.number!, tickSeconds, untilSeconds }),
  };
  const frameNanoseconds = unsigned(child(track.entry, ID.defaultDuration));
  const walked = frameTicks?.map((ticks) => ticks * tickSeconds);
  const frameRate = frameNanoseconds ? 1e9 / frameNanoseconds : rateOf(walked ?? (await openingTimes(index)));
  const stated = statedDuration(segment);
  const durationSeconds = stated ?? walked!.at(-1)! - walked![0] + 1 / frameRate;
  const { keySeconds } = index;
  expectPlain(keySeconds[0] <= PLAIN_START_SECONDS && keySeconds.at(-1)! <= durationSeconds, 'odd times');

  const sequence = await readBitstream(codec, setup, async () => (await index.read(0, -Infinity))[0]?.data);
  const transfer = unsigned(child(child(child(track.entry, ID.video), ID.colour), ID.transfer));
  const isPlain =
    videos.length === 1 && !walked && Boolean(frameNanoseconds) && (transfer !== undefined || !isDeep(codec, setup));
  const info: TrackInfo = {
    ...{ stream: `V:${videos.indexOf(track)}`, codec, width, height, frameRate },
    pixelAspect: pixelAspect(track) ?? sequence.pixelAspect ?? 1,
    hdr: isHdr(sequence, transfer),
    rotation: 0,
    flipped: false,
    durationSeconds: isPlain || !stated ? durationSeconds : rounded(durationSeconds, 6),
    durationIsExact: stated === undefined,
    audioTracks: ofType(segment, TRACK_TYPES.audio).length,
    subtitleTracks: ofType(segment, TRACK_TYPES.subtitle).length,
  };
  // Sound lies among the pictures, and a seek goes to a key frame.
  const soundBytes = ({ start, end }: Range): Range[] => {
    const [first, last] = [start, end].map((seconds) => cues[Math.max(lastAtMost(keySeconds, seconds), 0)]);
    const rest = (end - last.ticks * tickSeconds) * (cues.at(-1)!.cluster / durationSeconds);
    return [{ start: first.cluster, end: Math.ceil(last.cluster + rest) }];
  };
  return { info, index, soundBytes, guessesRate: !stated && !frameNanoseconds };
}

/** The display size is that of the picture once its edges are cropped, which ffprobe before 7.1 overlooks. */
export function croppedPixelAspect(track: Track): number | undefined {
  const isCropped = [ID.cropLeft, ID.cropRight, ID.cropTop, ID.cropBottom].some((id) => videoField(track, id));
  return isCropped ? pixelAspect(track) : undefined;
}

function pixelAspect(track: Track): number | undefined {
  const field = (id: number): number => videoField(track, id) ?? 0;
  const width = field(ID.pixelWidth) - field(ID.cropLeft) - field(ID.cropRight);
  const height = field(ID.pixelHeight) - field(ID.cropTop) - field(ID.cropBottom);
  if (field(ID.displayUnit) === UNKNOWN_DISPLAY_UNIT || width <= 0 || height <= 0) return undefined;
  return ((field(ID.displayWidth) || width) * height) / ((field(ID.displayHeight) || height) * width);
}

async function openingTimes(index: PacketIndex): Promise<Float64Array> {
  return Float64Array.from(await index.read(0, RATE_SAMPLE_SECONDS), ({ seconds }) => seconds).sort();
}

function rateOf(times: Float64Array): number {
  const rate = (times.length - 1) / (times.at(-1)! - times[0]);
  expectPlain(rate > 0 && rate < Infinity, 'no frame rate');
  return rate;
}
