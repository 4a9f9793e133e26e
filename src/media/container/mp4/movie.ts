import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { MAX_STREAMS } from '../../limits.js';
import { expectPlain, MAX_READ_BYTES } from '../types.js';
import { allChildren, child, children, type TopBox } from './boxes.js';

/** The header of an MP4 or MOV file: ISO/IEC 14496-12, and Apple's QuickTime File Format. */
export interface Movie {
  boxes: TopBox[];
  /** The contents of `moov`. */
  header: Buffer;
  tracks: Track[];
  isFragmented: boolean;
}

export interface Track {
  box: Buffer;
  id: number;
  /** What kind of track it is, as `vide` or `soun`. */
  handler: string;
  table: Buffer | undefined;
  /** The four-character code of its first sample description, and that description. */
  code: string;
  entry: Buffer;
  /** Another track names it as its list of chapters. */
  isChapters: boolean;
}

const SUBTITLE_HANDLERS = ['sbtl', 'subt', 'subp', 'clcp', 'text'];

export async function readMovie(file: FileHandle, bytes: number, boxes: TopBox[]): Promise<Movie> {
  const place = boxes.find(({ type }) => type === 'moov');
  expectPlain(place && place.end <= bytes && place.end - place.start <= MAX_READ_BYTES, 'no index');
  const header = await readAt(file, place.start, place.end - place.start);
  const trackBoxes = children(header, 'trak');
  expectPlain(trackBoxes.length <= MAX_STREAMS, 'too many tracks');
  const chapterIds = trackBoxes.flatMap((box) => {
    const ids = child(box, 'tref', 'chap') ?? Buffer.of();
    return Array.from({ length: ids.length >> 2 }, (_, i) => ids.readUInt32BE(4 * i));
  });
  const tracks = trackBoxes.map((box): Track => {
    const table = child(box, 'mdia', 'minf', 'stbl');
    const [{ type: code = '', contents: entry = Buffer.of() } = {}] = allChildren(child(table, 'stsd')?.subarray(8));
    const handler = child(box, 'mdia', 'hdlr')?.toString('latin1', 8, 12) ?? '';
    const id = afterTimes(child(box, 'tkhd')).readUInt32BE(0);
    return { box, id, handler, table, code, entry, isChapters: chapterIds.includes(id) };
  });
  return { boxes, header, tracks, isFragmented: boxes.some(({ type }) => type === 'moof') };
}

export function isSubtitles({ handler, isChapters }: Track): boolean {
  return SUBTITLE_HANDLERS.includes(handler) && !isChapters;
}

/** Of `mvhd` or `mdhd`. */
export function timescale(header: Buffer | undefined): number {
  const ticks = afterTimes(header).readUInt32BE(0);
  expectPlain(ticks, 'no timescale');
  return ticks;
}

export function ticksPerSecond({ box }: Track): number {
  return timescale(child(box, 'mdia', 'mdhd'));
}

export function statedSeconds(track: Track): number {
  const header = child(track.box, 'mdia', 'mdhd');
  const fields = afterTimes(header);
  return (header![0] === 1 ? Number(fields.readBigUInt64BE(4)) : fields.readUInt32BE(4)) / ticksPerSecond(track);
}

/** Header boxes start with two times, whose width depends on their version. */
function afterTimes(header: Buffer | undefined): Buffer {
  expectPlain(header, 'a header is missing');
  return header.subarray(header[0] === 1 ? 20 : 12);
}
