import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { remembered } from '../../../util/remembered.js';
import { LONGEST_PES_HEADER_BYTES, readPesHeader } from '../pes.js';
import { expectPlain, type Header } from '../types.js';
import { describeEnds, type Elementary, type TrackKind } from './elementary.js';

/**
 * A program stream lists no tracks, and ffmpeg finds those that turn up in its first 5 MB or 5 s. So all of those in the
 * first 5 MB must turn up at once, or the two might differ.
 */
const BYTES = { head: 5e6, atOnce: 256 * 1024, tail: 1e6 };
const PACK_START = Buffer.of(0, 0, 1, 0xba);
const START_CODE = PACK_START.subarray(0, 3);
/** Lower numbers than `system` have no length after them. */
const STREAM = { system: 0xbb, private: 0xbd, padding: 0xbe, navigation: 0xbf };
/** A DVD numbers its AC-3 tracks within the private stream. They get these numbers here. */
const PRIVATE_BASE = 0x100;
const KINDS: [first: number, last: number, kind: TrackKind][] = [
  [0xc0, 0xdf, 'sound'],
  [0xe0, 0xef, 'mpeg'],
  [PRIVATE_BASE + 0x80, PRIVATE_BASE + 0x87, 'sound'],
];
const KEPT_PACKETS = 4;

export const isProgramStream = (head: Buffer): boolean => head.subarray(0, PACK_START.length).equals(PACK_START);

export async function readProgramHeader(file: FileHandle, bytes: number): Promise<Header> {
  const start = await readAt(file, 0, BYTES.head);
  const end = await readAt(file, Math.max(bytes - BYTES.tail, 0), BYTES.tail);
  const kinds = new Map<number, TrackKind>();
  for (const id of tracksIn(start.subarray(0, BYTES.atOnce)).keys()) {
    const [, , kind] = KINDS.find(([first, last]) => id >= first && id <= last) ?? [];
    expectPlain(kind, 'an unknown kind of track');
    kinds.set(id, kind);
  }
  return describeEnds({ format: 'mpeg', kinds, head: tracksIn(start), tail: tracksIn(end) });
}

function tracksIn(data: Buffer): Map<number, Elementary> {
  const tracks = new Map<number, Elementary>();
  for (let at = data.indexOf(PACK_START), end; at >= 0; at = data.indexOf(START_CODE, end)) {
    if (at + LONGEST_PES_HEADER_BYTES > data.length) break;
    const stream = data[at + 3];
    end = stream < STREAM.system ? at + 4 : at + 6 + data.readUInt16BE(at + 4);
    if (end > data.length) break;
    if (stream <= STREAM.system || stream === STREAM.padding || stream === STREAM.navigation) continue;
    const header = readPesHeader(data, at);
    const id = stream === STREAM.private ? PRIVATE_BASE + data[header.end] : stream;
    const { times, contents } = remembered(tracks, id, (): Elementary => ({ times: [], contents: [] }));
    if (header.times) times.push(header.times);
    if (contents.length < KEPT_PACKETS) contents.push(data.subarray(header.end, end));
  }
  return tracks;
}
