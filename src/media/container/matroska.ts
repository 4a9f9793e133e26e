import type { FileHandle } from 'node:fs/promises';
import { MAX_STREAMS } from '../limits.js';
import { readAt } from '../../files/content-id.js';
import { child, children, ID, MAX_HEADER_BYTES, parseElement, unsigned, type Element } from './ebml.js';
import { readPackets, type Cue } from './matroska-packets.js';
import { hdrFromSetup } from './mp4.js';
import { expectPlain, HDR_TRANSFERS, MATROSKA_CODEC_IDS, MAX_READ_BYTES } from './types.js';
import type { IndexedTrack, TrackInfo } from './types.js';

const TRACK_TYPES = { video: 1, audio: 2, subtitle: 17 };
const DEFAULT_TICK_NANOSECONDS = 1e6;
/** Before the first cluster come a handful of elements. */
const MAX_LEADING_ELEMENTS = 32;
/** A first key frame later than this means a start time other than zero. */
const PLAIN_START_SECONDS = 0.5;

export function isMatroska(head: Buffer): boolean {
  return head.length >= 4 && head.readUInt32BE(0) === ID.header;
}

export async function readElement(file: FileHandle, at: number): Promise<Element | undefined> {
  const found = Number.isSafeInteger(at) && parseElement(await readAt(file, at, MAX_HEADER_BYTES), 0);
  return found ? { id: found.id, start: at + found.start, end: at + found.end } : undefined;
}

export async function readSegment(file: FileHandle): Promise<Element | undefined> {
  const header = await readElement(file, 0);
  const segment = header && (await readElement(file, header.end));
  return segment?.id === ID.segment ? segment : undefined;
}

/** Reads the index of a plain Matroska or WebM file: with cues, a duration and one video track. */
export async function readMatroska(file: FileHandle): Promise<IndexedTrack> {
  const segment = await readSegment(file);
  expectPlain(segment, 'no segment');
  const [header, trackList, cueList] = await readSections(file, segment, [ID.info, ID.tracks, ID.cues]);
  const tickSeconds = (unsigned(child(header, ID.timestampScale)) ?? DEFAULT_TICK_NANOSECONDS) / 1e9;
  const duration = child(header, ID.duration);
  expectPlain(duration, 'no duration');
  const durationSeconds = (duration.length === 4 ? duration.readFloatBE() : duration.readDoubleBE()) * tickSeconds;

  const tracks = children(trackList, ID.track);
  const ofType = (type: number): Buffer[] => tracks.filter((track) => unsigned(child(track, ID.trackType)) === type);
  const [track, another] = ofType(TRACK_TYPES.video);
  expectPlain(track && !another && tracks.length <= MAX_STREAMS, 'not one video track');
  const number = unsigned(child(track, ID.trackNumber));
  const codecId = child(track, ID.codecId)?.toString('latin1') ?? '';
  const codecPrivate = child(track, ID.codecPrivate);
  const cues = readCues(cueList, number, segment.start);
  const keySeconds = cues.map(({ ticks }) => ticks * tickSeconds);
  expectPlain(keySeconds[0] <= PLAIN_START_SECONDS && keySeconds.at(-1)! <= durationSeconds, 'odd times');

  const info: TrackInfo = {
    ...describe(track, codecId, codecPrivate),
    stream: 'V:0',
    rotation: 0,
    flipped: false,
    durationSeconds,
    durationIsExact: false,
    audioTracks: ofType(TRACK_TYPES.audio).length,
    subtitleTracks: ofType(TRACK_TYPES.subtitle).length,
  };
  const read: IndexedTrack['index']['read'] = (key, untilSeconds) =>
    readPackets(file, { cue: cues[key], track: number!, tickSeconds, untilSeconds });
  return { info, index: { codecId, codecPrivate, keySeconds, read } };
}

/** Finds top-level elements before the first cluster, or through the seek head. */
async function readSections(file: FileHandle, segment: Element, ids: number[]): Promise<Buffer[]> {
  const contents = (found: Element | undefined, id: number): Promise<Buffer> => {
    expectPlain(found?.id === id && found.end - found.start <= MAX_READ_BYTES, 'a section is missing');
    return readAt(file, found.start, found.end - found.start);
  };
  const places = new Map<number | undefined, number>();
  for (let at = segment.start, seen = 0; seen < MAX_LEADING_ELEMENTS; seen++) {
    const next = await readElement(file, at);
    if (!next || next.id === ID.cluster) break;
    places.set(next.id, at);
    const seeks = next.id === ID.seekHead ? children(await contents(next, ID.seekHead), ID.seek) : [];
    for (const seek of seeks) {
      places.set(unsigned(child(seek, ID.seekId)), segment.start + (unsigned(child(seek, ID.seekPosition)) ?? 0));
    }
    at = next.end;
  }
  return Promise.all(ids.map(async (id) => contents(await readElement(file, places.get(id) ?? 0), id)));
}

function readCues(list: Buffer, track: number | undefined, segmentStart: number): Cue[] {
  const cues: Cue[] = [];
  for (const point of children(list, ID.cuePoint)) {
    const place = children(point, ID.cuePositions).find((entry) => unsigned(child(entry, ID.cueTrack)) === track);
    const [ticks, cluster] = [unsigned(child(point, ID.cueTime)), unsigned(child(place, ID.cueCluster))];
    if (ticks === undefined || cluster === undefined || ticks <= (cues.at(-1)?.ticks ?? -1)) continue;
    cues.push({ ticks, cluster: segmentStart + cluster, relative: unsigned(child(place, ID.cueRelative)) });
  }
  return cues;
}

function describe(
  track: Buffer,
  codecId: string,
  setup: Buffer | undefined,
): Pick<TrackInfo, 'codec' | 'width' | 'height' | 'pixelAspect' | 'frameRate' | 'hdr'> {
  const codec = Object.keys(MATROSKA_CODEC_IDS).find((name) => MATROSKA_CODEC_IDS[name] === codecId);
  const video = child(track, ID.video);
  const field = (id: number): number | undefined => unsigned(child(video, id));
  const [width, height] = [field(ID.pixelWidth), field(ID.pixelHeight)];
  const frameNanoseconds = unsigned(child(track, ID.defaultDuration));
  expectPlain(codec && width && height && frameNanoseconds, 'another codec, or no frame rate');
  expectPlain(!child(track, ID.contentEncodings) && !child(video, ID.projection), 'packed or turned');
  const transfer = unsigned(child(child(video, ID.colour), ID.transfer));
  return {
    codec,
    width,
    height,
    pixelAspect: ((field(ID.displayWidth) || width) * height) / ((field(ID.displayHeight) || height) * width),
    frameRate: 1e9 / frameNanoseconds,
    hdr: transfer === undefined ? hdrFromSetup(codec, setup) : HDR_TRANSFERS.includes(transfer),
  };
}
