import type { FileHandle } from 'node:fs/promises';
import { VidtwinError } from '../../util/errors.js';
import { MAX_DURATION_SECONDS } from '../limits.js';
import { readAt } from '../../files/content-id.js';
import { isMatroska, readMatroska } from './matroska.js';
import { isMp4 } from './mp4-boxes.js';
import { readMp4 } from './mp4.js';
import { endsEarly } from './truncation.js';
import { UnusualContainer, type IndexedTrack } from './types.js';

export interface Inspection {
  damaged: boolean;
  /** Present for a plain MP4 or Matroska file, which then needs no ffprobe. */
  track: IndexedTrack | undefined;
}

const HEAD_BYTES = 4096;

/** Learns what it can without a process. Starting ffprobe costs more than hashing a small video. */
export async function inspect(file: FileHandle, bytes: number, path: string): Promise<Inspection> {
  if (bytes === 0) throw new VidtwinError('NOT_VIDEO', 'the file is empty', { path });
  const head = await readAt(file, 0, HEAD_BYTES);
  if (isText(head)) {
    const kind = /^\s*(#EXTM3U|ffconcat |file )/.test(head.toString()) ? 'a playlist or script in text' : 'text';
    throw new VidtwinError('NOT_VIDEO', `${kind}, not a video`, { path });
  }
  const damaged = (await unlessUnusual(() => endsEarly(file, bytes, head))) ?? false;
  const reader = isMp4(head) ? readMp4 : isMatroska(head) ? readMatroska : undefined;
  const track = reader && (await unlessUnusual(() => reader(file, bytes)));
  const seconds = track?.info.durationSeconds ?? 0;
  return { damaged, track: seconds > 0 && seconds <= MAX_DURATION_SECONDS ? track : undefined };
}

/** Reading past the end of a malformed structure throws a RangeError. */
export async function unlessUnusual<T>(read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof UnusualContainer || error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Every video format has control bytes near its start, except Y4M, whose raw pixels follow a line of text. */
function isText(head: Buffer): boolean {
  if (head.toString('latin1', 0, 9) === 'YUV4MPEG2') return false;
  return head.every((byte) => byte >= 0x20 || (byte >= 0x09 && byte <= 0x0d));
}
