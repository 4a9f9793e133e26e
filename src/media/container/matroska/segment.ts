import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { MAX_STREAMS } from '../../limits.js';
import { child, children, ID, MAX_HEADER_BYTES, parseElement, text, unsigned, type Element } from '../ebml.js';
import { expectPlain, MAX_READ_BYTES } from '../types.js';

/** The header of a Matroska or WebM file: RFC 9559. */
export interface Segment {
  /** Where its contents start and end. */
  start: number;
  end: number;
  firstCluster: number | undefined;
  info: Buffer;
  tickSeconds: number;
  tracks: Track[];
  /** The contents of the top-level elements of one kind. It is unusual for one that is listed to be missing. */
  sections(id: number): Promise<Buffer[]>;
}

export interface Track {
  entry: Buffer;
  number: number | undefined;
  type: number | undefined;
  codecId: string;
}

export const TRACK_TYPES = { video: 1, audio: 2, subtitle: 17 };
const DEFAULT_TICK_NANOSECONDS = 1e6;
/** Before the first cluster come a handful of elements. */
const MAX_LEADING_ELEMENTS = 32;

export async function readElement(file: FileHandle, at: number): Promise<Element | undefined> {
  const found = Number.isSafeInteger(at) && parseElement(await readAt(file, at, MAX_HEADER_BYTES), 0);
  return found ? { id: found.id, start: at + found.start, end: at + found.end } : undefined;
}

export async function findSegment(file: FileHandle): Promise<Element | undefined> {
  const header = await readElement(file, 0);
  const segment = header && (await readElement(file, header.end));
  return segment?.id === ID.segment ? segment : undefined;
}

/** Finds top-level elements before the first cluster, or through the seek heads. */
export async function readSegment(file: FileHandle, { start, end }: Element): Promise<Segment> {
  const places = new Map<number, number | undefined>();
  const sections = (id: number): Promise<Buffer[]> => {
    const found = [...places].filter(([, kind]) => kind === id);
    expectPlain(found.length <= MAX_LEADING_ELEMENTS, 'too many sections');
    return Promise.all(found.map(([at]) => readSection(file, at, id)));
  };
  const follow = (seekHead: Buffer): void => {
    for (const seek of children(seekHead, ID.seek)) {
      places.set(start + (unsigned(child(seek, ID.seekPosition)) ?? 0), unsigned(child(seek, ID.seekId)));
    }
  };
  let firstCluster: number | undefined;
  for (let at = start, seen = 0; seen < MAX_LEADING_ELEMENTS && firstCluster === undefined; seen++) {
    const next = await readElement(file, at);
    if (!next) break;
    if (next.id === ID.cluster) firstCluster = at;
    else if (next.id === ID.seekHead) follow(await readSection(file, at, next.id));
    else places.set(at, next.id);
    at = next.end;
  }
  // A second seek head, at the end of the file, is read only for what the first does not list.
  const allSections = async (id: number): Promise<Buffer[]> => {
    if (id === ID.tags || ![...places.values()].includes(id)) (await sections(ID.seekHead)).forEach(follow);
    return sections(id);
  };

  const [[info], [trackList]] = [await allSections(ID.info), await allSections(ID.tracks)];
  const tracks = children(trackList, ID.track).map((entry) => ({
    entry,
    number: unsigned(child(entry, ID.trackNumber)),
    type: unsigned(child(entry, ID.trackType)),
    codecId: text(child(entry, ID.codecId)) ?? '',
  }));
  expectPlain(info && tracks.length > 0 && tracks.length <= MAX_STREAMS, 'no header');
  const tickSeconds = (unsigned(child(info, ID.timestampScale)) ?? DEFAULT_TICK_NANOSECONDS) / 1e9;
  return { start, end, firstCluster, info, tickSeconds, tracks, sections: allSections };
}

export function statedDuration({ info, tickSeconds }: Segment): number | undefined {
  const duration = child(info, ID.duration);
  const ticks = duration && (duration.length === 4 ? duration.readFloatBE() : duration.readDoubleBE());
  return ticks ? ticks * tickSeconds : undefined;
}

async function readSection(file: FileHandle, at: number, id: number): Promise<Buffer> {
  const found = await readElement(file, at);
  expectPlain(found?.id === id && found.end - found.start <= MAX_READ_BYTES, 'a section is missing');
  const contents = await readAt(file, found.start, found.end - found.start);
  expectPlain(contents.length === found.end - found.start, 'a section is cut off');
  return contents;
}
