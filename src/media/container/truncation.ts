import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';
import { isMatroska, readSegment } from './matroska.js';
import { isMp4, topBoxes } from './mp4-boxes.js';

const ASF_HEADER = Buffer.from('3026b2758e66cf11', 'hex');
const ASF_FILE_PROPERTIES = Buffer.from('a1dcab8c47a9cf118ee400c00c205365', 'hex');
const TS_SYNC = 0x47;
/** Plain transport packets, and AVCHD's with a 4-byte time before each. */
const TS_PACKET_BYTES = [188, 192];
const OGG_LONGEST_PAGE_BYTES = 65_307;
/** No compressed video ends in this many zeros, but the space set aside for an unfinished download does. */
const UNWRITTEN_BYTES = 16 * 1024;

/** Whether the file stops before the end that its own structure promises. A wrong duration alone does not count. */
export async function endsEarly(file: FileHandle, bytes: number, head: Buffer): Promise<boolean> {
  const stopsBefore = async (end: number): Promise<boolean> => end > bytes || (await isUnwritten(file, end));
  const magic = head.toString('latin1', 0, 4);
  if (isMp4(head)) {
    // Cameras append their own data after the last box, so only the boxes that hold video count.
    const media = (await topBoxes(file, bytes)).filter(({ type }) => type === 'mdat' || type === 'moof').at(-1);
    return media !== undefined && stopsBefore(media.end);
  }
  if (isMatroska(head)) {
    const end = (await readSegment(file))?.end ?? Infinity;
    return stopsBefore(end === Infinity ? bytes : end);
  }
  if (magic === 'RIFF') return stopsBefore(await riffEnd(file, bytes));
  if (head.subarray(0, ASF_HEADER.length).equals(ASF_HEADER)) return stopsBefore(asfEnd(head) || bytes);
  if (magic === 'FLV\x01') return !(await endsWithFlvTag(file, bytes));
  if (magic === 'OggS') return !(await endsWithOggPage(file, bytes));
  const packetBytes = TS_PACKET_BYTES.find((size) => [0, 1, 2].every((i) => head[(i + 1) * size - 188] === TS_SYNC));
  return packetBytes !== undefined && (bytes % packetBytes !== 0 || isUnwritten(file, bytes));
}

async function isUnwritten(file: FileHandle, end: number): Promise<boolean> {
  if (end < 2 * UNWRITTEN_BYTES) return false;
  return (await readAt(file, end - UNWRITTEN_BYTES, UNWRITTEN_BYTES)).equals(Buffer.alloc(UNWRITTEN_BYTES));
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

function asfEnd(head: Buffer): number {
  const at = head.indexOf(ASF_FILE_PROPERTIES);
  return at < 0 || at + 48 > head.length ? 0 : Number(head.readBigUInt64LE(at + 40));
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
