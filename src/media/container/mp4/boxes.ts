import type { FileHandle } from 'node:fs/promises';
import { bufferedReader } from '../buffered-reader.js';
import { MAX_READ_BYTES } from '../types.js';

export interface Box {
  type: string;
  /** Where its contents start and end. */
  start: number;
  end: number;
}

export interface TopBox extends Box {
  /** Where its header starts. */
  at: number;
  /** Held for a fragment's index, which is small and comes with the read of its header. */
  contents?: Buffer;
}

const HEADER_BYTES = 16;
const READ_AHEAD_BYTES = 4096;
/** Fragmented files have two for every few seconds, and each pair costs a trip to the disk. */
export const MAX_TOP_BOXES = 4000;
const MAX_FRAGMENT_INDEX_BYTES = MAX_READ_BYTES / 48;

/** The top-level boxes, up to the first that is malformed. The last may claim to end after the file does. */
export async function topBoxes(file: FileHandle, bytes: number): Promise<TopBox[]> {
  const read = bufferedReader(file, READ_AHEAD_BYTES);
  const boxes: TopBox[] = [];
  for (let at = 0, held = 0; at < bytes && boxes.length < MAX_TOP_BOXES;) {
    const box = parseBox(await read(at, HEADER_BYTES), 0, bytes - at);
    if (!box) break;
    const isHeld = box.type === 'moof' && box.end <= MAX_FRAGMENT_INDEX_BYTES && (held += box.end) <= MAX_READ_BYTES;
    const contents = isHeld ? await read(at + box.start, box.end - box.start) : undefined;
    boxes.push({ type: box.type, at, start: at + box.start, end: at + box.end, contents });
    at += box.end;
  }
  return boxes;
}

export function allChildren(parent: Buffer | undefined): { type: string; contents: Buffer }[] {
  const found: { type: string; contents: Buffer }[] = [];
  if (!parent) return found;
  for (let box = parseBox(parent, 0, parent.length); box; box = parseBox(parent, box.end, parent.length)) {
    found.push({ type: box.type, contents: parent.subarray(box.start, box.end) });
  }
  return found;
}

export function children(parent: Buffer | undefined, type: string): Buffer[] {
  return allChildren(parent).flatMap((box) => (box.type === type ? [box.contents] : []));
}

/** The contents of the first box down a path of types. */
export function child(parent: Buffer | undefined, ...types: string[]): Buffer | undefined {
  return types.reduce<Buffer | undefined>((box, type) => box && children(box, type)[0], parent);
}

function parseBox(data: Buffer, at: number, parentEnd: number): Box | undefined {
  if (at + 8 > data.length) return undefined;
  const [size, type] = [data.readUInt32BE(at), data.toString('latin1', at + 4, at + 8)];
  if (!/^[ -~\xa9]{4}$/.test(type)) return undefined;
  if (size === 0) return { type, start: at + 8, end: parentEnd };
  if (size !== 1) return size < 8 ? undefined : { type, start: at + 8, end: at + size };
  const longSize = at + 16 > data.length ? 0 : Number(data.readBigUInt64BE(at + 8));
  return longSize < 16 ? undefined : { type, start: at + 16, end: at + longSize };
}
