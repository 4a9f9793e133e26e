import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';

/** Reads at least `aheadBytes` at a time, so that a walk over small headers makes few trips to the disk. */
export function bufferedReader(file: FileHandle, aheadBytes: number): (at: number, length: number) => Promise<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  let heldAt = 0;
  return async (at, length) => {
    if (at < heldAt || at + length > heldAt + held.length) {
      [held, heldAt] = [await readAt(file, at, Math.max(length, aheadBytes)), at];
    }
    return held.subarray(at - heldAt, at - heldAt + length);
  };
}
