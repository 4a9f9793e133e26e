import { createHash } from 'node:crypto';
import { constants, open, type FileHandle } from 'node:fs/promises';
import { fileError, throwIfCancelled, VidtwinError } from '../util/errors.js';
import { fsPath } from './raw-path.js';

// Caches, decisions and journals store content ids, so these three values can never change.
const SAMPLES = 8;
const SAMPLE_BYTES = 16 * 1024;
const ID_HEX_DIGITS = 32;

const DIGEST_CHUNK_BYTES = 1024 * 1024;

/** Runs `use` on an open regular file. A FIFO or device is refused without waiting for it. */
export async function withRegularFile<T>(
  path: string,
  use: (file: FileHandle, bytes: number) => Promise<T>,
): Promise<T> {
  let file: FileHandle | undefined;
  try {
    file = await open(fsPath(path), constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = await file.stat();
    if (stats.isFile()) return await use(file, stats.size);
    const kind = stats.isDirectory() ? 'a folder' : stats.isFIFO() ? 'a FIFO (named pipe)' : 'a device';
    throw new VidtwinError('NOT_VIDEO', `${kind}, not a regular file`, { path });
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? fileError(error, path) : error;
  } finally {
    await file?.close();
  }
}

/** Up to `length` bytes from `position`; fewer at the end of the file. */
export async function readAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const buffer = Buffer.allocUnsafe(length);
  let filled = 0;
  while (filled < length) {
    const { bytesRead } = await file.read(buffer, filled, length - filled, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer.subarray(0, filled);
}

/** Recognises a file under any name: a digest of its size and of samples spread from its first byte to its last. */
export function readContentId(path: string): Promise<string> {
  return withRegularFile(path, contentIdOf);
}

export async function contentIdOf(file: FileHandle, bytes: number): Promise<string> {
  const sampleAt = (i: number): number => Math.floor((Math.max(bytes - SAMPLE_BYTES, 0) * i) / (SAMPLES - 1));
  const samples = await Promise.all(Array.from({ length: SAMPLES }, (_, i) => readAt(file, sampleAt(i), SAMPLE_BYTES)));
  const digest = createHash('sha256').update(`${bytes}:`);
  for (const sample of samples) digest.update(sample);
  return digest.digest('hex').slice(0, ID_HEX_DIGITS);
}

/** The SHA-256 of every byte, in hex: the proof that two files are identical. */
export function readFullDigest(path: string, signal?: AbortSignal): Promise<string> {
  return withRegularFile(path, async (file, bytes) => {
    const digest = createHash('sha256');
    for (let at = 0; at < bytes; at += DIGEST_CHUNK_BYTES) {
      throwIfCancelled(signal, path);
      digest.update(await readAt(file, at, DIGEST_CHUNK_BYTES));
    }
    return digest.digest('hex');
  });
}
