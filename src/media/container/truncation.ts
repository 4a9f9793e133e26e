import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';
import { endsInZeros, isUnwritten, isZeros } from './zeros.js';

const ASF_HEADER = Buffer.from('3026b2758e66cf11', 'hex');
const ASF_FILE_PROPERTIES = Buffer.from('a1dcab8c47a9cf118ee400c00c205365', 'hex');
export const TS_SYNC = 0x47;
/** Plain transport packets, and AVCHD's with a 4-byte time before each. */
const TS_STRIDES = [188, 192];
const OGG_LONGEST_PAGE_BYTES = 65_307;

/**
 * Whether a file other than MP4 and Matroska stops before the end that its own structure promises. A wrong duration
 * alone does not count.
 */
export async function endsEarly(file: FileHandle, bytes: number, head: Buffer): Promise<boolean> {
  const magic = head.toString('latin1', 0, 4);
  if (magic === 'RIFF') {
    const end = await riffEnd(file, bytes);
    return end > bytes || isUnwritten(file, end, endsWithRiffChunk);
  }
  if (head.subarray(0, ASF_HEADER.length).equals(ASF_HEADER)) {
    const { end = bytes, packetBytes = 0 } = asfSizes(head);
    return end > bytes || isUnwritten(file, end, (tail) => !isZeros(tail.subarray(tail.length - packetBytes)));
  }
  if (isFlv(head)) return !(await endsWithFlvTag(file, bytes));
  if (magic === 'OggS') return !(await endsWithOggPage(file, bytes));
  const packetBytes = transportPacketBytes(head);
  return packetBytes !== undefined && (bytes % packetBytes !== 0 || endsInZeros(file, bytes));
}

export function isFlv(head: Buffer): boolean {
  return head.toString('latin1', 0, 4) === 'FLV\x01';
}

export function transportPacketBytes(head: Buffer): number | undefined {
  return TS_STRIDES.find((size) => [0, 1, 2].every((i) => head[(i + 1) * size - 188] === TS_SYNC));
}

/** A large AVI file is a row of RIFF chunks. A writer that cannot seek leaves the size at all ones. */
async function riffEnd(file: FileHandle, bytes: number): Promise<number> {
  let end = 0;
  while (end < bytes) {
    const header = await readAt(file, end, 8);
    if (header.length < 8 || header.toString('latin1', 0, 4) !== 'RIFF') break;
    const size = header.readUInt32LE(4);
    if (size === 0 || size === 0xffffffff) return bytes;
    end += 8 + size;
  }
  return end;
}

/** Whether a chunk of pictures, sound or padding reaches exactly to the end. Chunks start at even places. */
function endsWithRiffChunk(tail: Buffer): boolean {
  for (let at = tail.length - 8 - (tail.length % 2); at >= 0; at -= 2) {
    const spare = tail.length - at - 8 - tail.readUInt32LE(at + 4);
    if ((spare === 0 || spare === 1) && /^(\d\d[a-z]{2}|JUNK)$/.test(tail.toString('latin1', at, at + 4))) return true;
  }
  return false;
}

/** Packets are padded to one size. */
function asfSizes(head: Buffer): { end?: number; packetBytes?: number } {
  const at = head.indexOf(ASF_FILE_PROPERTIES);
  if (at < 0 || at + 96 > head.length) return {};
  return { end: Number(head.readBigUInt64LE(at + 40)) || undefined, packetBytes: head.readUInt32LE(at + 92) };
}

/** Each FLV tag is followed by its own size. */
async function endsWithFlvTag(file: FileHandle, bytes: number): Promise<boolean> {
  const size = (await readAt(file, bytes - 4, 4)).readUInt32BE();
  if (size < 11 || size + 4 > bytes) return false;
  return (await readAt(file, bytes - 4 - size, 4)).readUIntBE(1, 3) + 11 === size;
}

async function endsWithOggPage(file: FileHandle, bytes: number): Promise<boolean> {
  const tail = await readAt(file, Math.max(bytes - OGG_LONGEST_PAGE_BYTES, 0), OGG_LONGEST_PAGE_BYTES);
  const at = tail.lastIndexOf('OggS\0');
  if (at < 0 || at + 27 > tail.length) return false;
  const lengths = tail.subarray(at + 27, at + 27 + tail[at + 26]);
  return lengths.reduce((end, length) => end + length, at + 27 + tail[at + 26]) <= tail.length;
}
