import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';

export interface Box {
  type: string;
  /** Where its contents start and end. */
  start: number;
  end: number;
}

const HEADER_BYTES = 16;
/** Fragmented files have two for every few seconds; reading each header costs a trip to the disk. */
const MAX_TOP_BOXES = 2000;

export function isMp4(head: Buffer): boolean {
  return ['ftyp', 'moov', 'mdat', 'wide', 'free'].includes(head.toString('latin1', 4, 8));
}

/** The top-level boxes, up to the first that is malformed. The last may claim to end after the file does. */
export async function topBoxes(file: FileHandle, bytes: number): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let at = 0; at < bytes && boxes.length < MAX_TOP_BOXES;) {
    const box = parseBox(await readAt(file, at, HEADER_BYTES), 0, bytes - at);
    if (!box) break;
    boxes.push({ type: box.type, start: at + box.start, end: at + box.end });
    at += box.end;
  }
  return boxes;
}

export function children(parent: Buffer, type: string): Buffer[] {
  const found: Buffer[] = [];
  for (let box = parseBox(parent, 0, parent.length); box; box = parseBox(parent, box.end, parent.length)) {
    if (box.type === type) found.push(parent.subarray(box.start, box.end));
  }
  return found;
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
