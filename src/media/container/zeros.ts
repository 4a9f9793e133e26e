import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';

/**
 * The space set aside for an unfinished download is zeros. So are silence in PCM and the stuffing of constant-rate
 * MPEG-2, but those lie within one packet, and never where the container needs a header.
 */

/** Fewer zeros than this are not worth a second look. */
const UNWRITTEN_BYTES = 16 * 1024;
/** An uncompressed 4K frame has 25 MB. */
const LARGEST_PACKET_BYTES = 32 * 1024 * 1024;
const FIRST_LOOK_BYTES = 512 * 1024;

export const isZeros = (data: Buffer): boolean => data.equals(Buffer.alloc(data.length));

export async function endsInZeros(file: FileHandle, end: number): Promise<boolean> {
  return end >= 2 * UNWRITTEN_BYTES && isZeros(await readAt(file, end - UNWRITTEN_BYTES, UNWRITTEN_BYTES));
}

/** Whether there are zeros before `end` that `accountsFor` finds no packet around, in ever more of what precedes it. */
export async function isUnwritten(
  file: FileHandle,
  end: number,
  accountsFor: (tail: Buffer) => boolean,
): Promise<boolean> {
  if (!(await endsInZeros(file, end))) return false;
  for (let length = FIRST_LOOK_BYTES; length <= LARGEST_PACKET_BYTES; length *= 8) {
    if (accountsFor(await readAt(file, Math.max(end - length, 0), Math.min(length, end)))) return false;
    if (length >= end) break;
  }
  return true;
}
