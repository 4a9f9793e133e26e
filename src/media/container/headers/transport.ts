import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { remembered } from '../../../util/remembered.js';
import { readPesHeader } from '../pes.js';
import { readKeysNear } from '../transport-keys.js';
import { packetsOf, type TransportPacket } from '../transport-streams.js';
import { expectPlain, type Header } from '../types.js';
import { describeEnds, onlyVideo, type Elementary, type TrackKind } from './elementary.js';

/** The head holds a key frame and the start of the sound even at the rate of a Blu-ray disc. */
const PACKETS = { head: 10_000, tail: 4000 };
/** Enough of a frame for the headers before its first slice. */
const KEPT_PACKETS = 6;
const PROGRAMS_ID = 0;
/** Between a table's length and its contents, and after them. */
const TABLE = { headerBytes: 8, checkBytes: 4 };

/** By stream type. From 0x80 they are those of ATSC and Blu-ray. */
const KINDS = new Map<number, TrackKind>([
  ...[0x01, 0x02].map((type) => [type, 'mpeg'] as const),
  [0x1b, 'h264'],
  [0x24, 'hevc'],
  ...[0x03, 0x04, 0x0f, 0x11, 0x81].map((type) => [type, 'sound'] as const),
  [0x15, 'data'],
  [0x90, 'subtitles'],
]);
/** DVB gives its other tracks the private type, and says in a descriptor what they are. */
const PRIVATE_TYPE = 0x06;
const REGISTRATION = 0x05;
/** By a descriptor's tag, or by the name in a registration. */
const DESCRIBED_KINDS = new Map<number | string, TrackKind>([
  ['AC-3', 'sound'],
  ['EAC3', 'sound'],
  [0x56, 'subtitles'],
  [0x59, 'subtitles'],
  [0x6a, 'sound'],
  [0x7a, 'sound'],
]);

/** Reads both ends of a transport stream with one program. */
export async function readTransportHeader(file: FileHandle, bytes: number, stride: number): Promise<Header> {
  const packetsAt = async (first: number, count: number): Promise<Packets> => {
    const data = await readAt(file, first * stride, Math.min(count * stride, bytes));
    return { data, packets: packetsOf(data, stride) };
  };
  const head = await packetsAt(0, PACKETS.head);
  const tail = await packetsAt(Math.max(Math.floor(bytes / stride) - PACKETS.tail, 0), PACKETS.tail);
  const kinds = kindsIn(head);
  const header = describeEnds({ format: 'mpegts', kinds, head: tracksIn(head), tail: tracksIn(tail) });
  const video = { ...header, file, bytes, stride, id: onlyVideo(kinds) };
  return { ...header, keysNear: (seconds, signal) => readKeysNear(video, seconds, signal) };
}

interface Packets {
  data: Buffer;
  packets: TransportPacket[];
}

/** Tables are repeated several times a second, and must list the same tracks each time. */
function kindsIn(head: Packets): Map<number, TrackKind> {
  const ids = new Set(tablesOf(head, PROGRAMS_ID).flatMap(programIds));
  expectPlain(ids.size === 1, 'not one program');
  const lists = tablesOf(head, [...ids][0]).map(listedTracks);
  expectPlain(new Set(lists.map(String)).size === 1, 'the tracks change');
  return new Map(lists[0]);
}

function tablesOf({ data, packets }: Packets, wanted: number): Buffer[] {
  return packets
    .filter(({ id, startsUnit }) => id === wanted && startsUnit)
    .map(({ start, end }) => {
      const at = start + 1 + data.readUInt8(start);
      const tableEnd = at + 3 + (data.readUInt16BE(at + 1) & 0xfff);
      expectPlain(tableEnd <= end, 'a long table');
      return data.subarray(at + TABLE.headerBytes, tableEnd - TABLE.checkBytes);
    });
}

/** Program 0 is the network's own table. */
function programIds(table: Buffer): number[] {
  const ids: number[] = [];
  for (let at = 0; at < table.length; at += 4)
    if (table.readUInt16BE(at) > 0) ids.push(table.readUInt16BE(at + 2) & 0x1fff);
  return ids;
}

function listedTracks(table: Buffer): [id: number, kind: TrackKind][] {
  const tracks: [number, TrackKind][] = [];
  const endOfList = (at: number): number => at + 2 + (table.readUInt16BE(at) & 0xfff);
  for (let at = endOfList(2); at < table.length; at = endOfList(at + 3)) {
    const descriptors = table.subarray(at + 5, endOfList(at + 3));
    const kind = table[at] === PRIVATE_TYPE ? describedKind(descriptors) : KINDS.get(table[at]);
    expectPlain(kind, 'an unknown kind of track');
    tracks.push([table.readUInt16BE(at + 1) & 0x1fff, kind]);
  }
  return tracks;
}

function describedKind(descriptors: Buffer): TrackKind | undefined {
  for (let at = 0; at < descriptors.length; at += 2 + descriptors.readUInt8(at + 1)) {
    const registered = descriptors[at] === REGISTRATION ? descriptors.toString('latin1', at + 2, at + 6) : undefined;
    const kind = DESCRIBED_KINDS.get(registered ?? descriptors[at]);
    if (kind) return kind;
  }
  return undefined;
}

function tracksIn({ data, packets }: Packets): Map<number, Elementary> {
  const tracks = new Map<number, Elementary & { wanted: number }>();
  for (const { id, startsUnit, start, end } of packets) {
    if (startsUnit && end - start > 3 && data.readUIntBE(start, 3) === 1) {
      const track = remembered(tracks, id, () => ({ times: [], contents: [], wanted: 0 }));
      const header = readPesHeader(data, start);
      expectPlain(header.end <= end, 'a long header');
      if (header.times) track.times.push(header.times);
      track.contents.push(data.subarray(header.end, end));
      track.wanted = KEPT_PACKETS - 1;
    } else {
      const track = tracks.get(id);
      if (track && track.wanted-- > 0) track.contents.push(data.subarray(start, end));
    }
  }
  return tracks;
}
