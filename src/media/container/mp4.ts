import type { FileHandle } from 'node:fs/promises';
import { MAX_STREAMS } from '../limits.js';
import { readAt } from '../../files/content-id.js';
import { child, children, topBoxes } from './mp4-boxes.js';
import { SampleTable, type Sample } from './mp4-samples.js';
import { expectPlain, HDR_TRANSFERS, MATROSKA_CODEC_IDS, MAX_READ_BYTES } from './types.js';
import type { IndexedTrack, Packet, TrackInfo } from './types.js';

/** By sample entry type: ffmpeg's name for the codec, and the box with its set-up bytes. */
const CODECS = new Map<string, [codec: string, setup?: string]>([
  ['avc1', ['h264', 'avcC']],
  ['avc3', ['h264', 'avcC']],
  ['hvc1', ['hevc', 'hvcC']],
  ['hev1', ['hevc', 'hvcC']],
  ['vp09', ['vp9']],
  ['av01', ['av1', 'av1C']],
]);
const SUBTITLE_HANDLERS = ['sbtl', 'subt', 'subp', 'clcp'];
const VISUAL_ENTRY_BYTES = 78;
/** An edit list that hides more than this is a real edit, not an encoder's delay. */
const PLAIN_EDIT_SECONDS = 0.5;
const FIXED_ONE = 0x10000;

/** Reads the index of a plain MP4 or MOV file: not fragmented, not edited, and with one video track. */
export async function readMp4(file: FileHandle, bytes: number): Promise<IndexedTrack> {
  const place = (await topBoxes(file, bytes)).find(({ type }) => type === 'moov');
  expectPlain(place && place.end <= bytes && place.end - place.start <= MAX_READ_BYTES, 'no index');
  const movie = await readAt(file, place.start, place.end - place.start);
  const tracks = children(movie, 'trak');
  const handlers = tracks.map((track) => child(track, 'mdia', 'hdlr')?.toString('latin1', 8, 12) ?? '');
  expectPlain(!child(movie, 'mvex') && tracks.length <= MAX_STREAMS, 'fragmented');
  expectPlain(handlers.filter((handler) => handler === 'vide').length === 1, 'not one video track');

  const track = tracks[handlers.indexOf('vide')];
  const table = child(track, 'mdia', 'minf', 'stbl');
  expectPlain(table, 'no sample table');
  const samples = new SampleTable(table);
  const ticksPerSecond = timescale(child(track, 'mdia', 'mdhd'));
  const { codecPrivate, ...picture } = describe(child(table, 'stsd'));
  const mediaSeconds = samples.totalTicks / ticksPerSecond;
  const edit = readEdit(track, timescale(child(movie, 'mvhd')), ticksPerSecond, mediaSeconds);
  const toSeconds = (ticks: number): number => Math.max(ticks / ticksPerSecond + edit, 0);

  const info: TrackInfo = {
    ...picture,
    stream: 'V:0',
    rotation: rotation(child(track, 'tkhd')),
    flipped: false,
    durationSeconds: mediaSeconds,
    durationIsExact: true,
    frameRate: samples.count / mediaSeconds,
    audioTracks: handlers.filter((handler) => handler === 'soun').length,
    subtitleTracks: handlers.filter((handler) => SUBTITLE_HANDLERS.includes(handler)).length,
  };
  const read = async (key: number, untilSeconds: number): Promise<Packet[]> => {
    const wanted: Sample[] = [];
    for (const sample of samples.from(samples.keys[key])) {
      if (wanted.length > 0 && toSeconds(sample.ticks) > untilSeconds) break;
      wanted.push(sample);
    }
    const keys = new Set(samples.keys.slice(key, key + wanted.length));
    const data = await readSamples(file, wanted);
    return wanted
      .map(({ number, ticks }, i) => ({ seconds: toSeconds(ticks), isKey: keys.has(number), data: data[i] }))
      .filter((packet, i) => packet.data.length === wanted[i].bytes);
  };
  const keySeconds = samples.keyTicks().map(toSeconds);
  return { info, index: { codecId: MATROSKA_CODEC_IDS[info.codec], codecPrivate, keySeconds, read } };
}

/** One read covers neighbouring samples and the sound between them. */
async function readSamples(file: FileHandle, samples: Sample[]): Promise<Buffer[]> {
  expectPlain(samples.length > 0, 'a key frame is in no chunk');
  const start = samples.reduce((lowest, { offset }) => Math.min(lowest, offset), Infinity);
  const end = samples.reduce((highest, { offset, bytes }) => Math.max(highest, offset + bytes), 0);
  expectPlain(end - start <= MAX_READ_BYTES && Number.isSafeInteger(end), 'too much to hold');
  const data = await readAt(file, start, end - start);
  return samples.map(({ offset, bytes }) => data.subarray(offset - start, offset - start + bytes));
}

function describe(
  descriptions: Buffer | undefined,
): Pick<TrackInfo, 'codec' | 'width' | 'height' | 'pixelAspect' | 'hdr'> & { codecPrivate: Buffer | undefined } {
  expectPlain(descriptions?.readUInt32BE(4) === 1, 'not one sample description');
  const type = descriptions.toString('latin1', 12, 16);
  const [codec, setup] = CODECS.get(type) ?? [];
  const entry = child(descriptions.subarray(8), type);
  expectPlain(codec && entry, 'another codec');
  const extras = entry.subarray(VISUAL_ENTRY_BYTES);
  const [shape, colour] = [child(extras, 'pasp'), child(extras, 'colr')];
  const codecPrivate = setup === undefined ? undefined : child(extras, setup);
  const transfer = colour?.toString('latin1', 0, 3) === 'ncl' ? colour.readUInt16BE(6) : undefined;
  return {
    codec,
    codecPrivate,
    width: entry.readUInt16BE(24),
    height: entry.readUInt16BE(26),
    pixelAspect: shape?.readUInt32BE(4) ? shape.readUInt32BE(0) / shape.readUInt32BE(4) || 1 : 1,
    hdr: transfer === undefined ? hdrFromSetup(codec, codecPrivate) : HDR_TRANSFERS.includes(transfer),
  };
}

/** Where a container names no transfer function, only 8-bit video is surely not HDR. ffprobe must judge the rest. */
export function hdrFromSetup(codec: string, setup: Buffer | undefined): false {
  const isDeep = { h264: setup && setup[1] >= 110, hevc: setup && (setup[17] & 7) > 0, av1: setup && setup[2] & 0x40 };
  expectPlain(!isDeep[codec as keyof typeof isDeep], 'deep colour with no transfer function');
  return false;
}

function timescale(header: Buffer | undefined): number {
  const ticks = header?.readUInt32BE(header[0] === 1 ? 20 : 12);
  expectPlain(ticks, 'no timescale');
  return ticks;
}

/** The seconds to add to a sample's time. Only lists that do no more than shift the start are plain. */
function readEdit(track: Buffer, movieTicks: number, mediaTicks: number, mediaSeconds: number): number {
  const list = child(track, 'edts', 'elst');
  if (!list) return 0;
  const width = list[0] === 1 ? 8 : 4;
  const field = (at: number): number => (width === 8 ? Number(list.readBigInt64BE(at)) : list.readInt32BE(at));
  expectPlain(list.readUInt32BE(4) <= 2, 'several edits');
  const edits = Array.from({ length: list.readUInt32BE(4) }, (_, i) => 8 + i * (2 * width + 4)).map((at) => ({
    seconds: field(at) / movieTicks,
    from: field(at + width) / mediaTicks,
    rate: list.readInt32BE(at + 2 * width),
  }));
  const delay = edits[0]?.from < 0 ? edits.shift()!.seconds : 0;
  expectPlain(edits.length === 1 && edits[0].rate === FIXED_ONE, 'several edits');
  const hidden = Math.max(edits[0].from, delay, Math.abs(mediaSeconds - edits[0].seconds));
  expectPlain(hidden <= PLAIN_EDIT_SECONDS, 'edited');
  return delay - edits[0].from;
}

function rotation(header: Buffer | undefined): number {
  expectPlain(header, 'no track header');
  const matrix = header[0] === 1 ? 52 : 40;
  const cells = [0, 4, 12, 16].map((at) => header.readInt32BE(matrix + at) / FIXED_ONE).join();
  const quarterTurns = ['1,0,0,1', '0,1,-1,0', '-1,0,0,-1', '0,-1,1,0'].indexOf(cells);
  expectPlain(quarterTurns >= 0, 'an odd display matrix');
  return quarterTurns * 90;
}
