import type { FileHandle } from 'node:fs/promises';
import { readAt } from './content-id.js';

const BLOCKS = { picture: 0x2c, extension: 0x21 };
const SCREEN_BYTES = 13;
const PICTURE_HEADER_BYTES = 10;
/** Most first frames fit in the first read. One that needs more than the last is a poster. */
const READ_BYTES = [256 * 1024, 32 * 1024 * 1024];

/** Whether a file that is named as a GIF is anything but an animation, or a video that a site saved under that name. */
export async function isStillPicture(file: FileHandle, bytes: number): Promise<boolean> {
  for (const length of READ_BYTES) {
    const data = await readAt(file, 0, Math.min(length, bytes));
    if (data.toString('latin1', 0, 4) !== 'GIF8') return !isVideo(data);
    if (hasSecondPicture(data)) return false;
    if (length >= bytes) break;
  }
  return true;
}

function isVideo(data: Buffer): boolean {
  return data.toString('latin1', 4, 8) === 'ftyp' || data.toString('hex', 0, 4) === '1a45dfa3';
}

/** After the screen's description come pictures and extensions, each ending in a chain of counted pieces. */
function hasSecondPicture(data: Buffer): boolean {
  const paletteBytes = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  let hasPicture = false;
  for (
    let at = SCREEN_BYTES + paletteBytes(data[10]);
    data[at] === BLOCKS.picture || data[at] === BLOCKS.extension;
    at++
  ) {
    if (data[at] === BLOCKS.picture) {
      if (hasPicture) return true;
      hasPicture = true;
      at += PICTURE_HEADER_BYTES + paletteBytes(data[at + PICTURE_HEADER_BYTES - 1]) + 1;
    } else {
      at += 2;
    }
    while (data[at] > 0) at += data[at] + 1;
  }
  return false;
}
