import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileError, VidtwinError } from '../../util/errors.js';

/** Tells SQLite's errors apart. */

export function isBusy(error: unknown): boolean {
  return /^SQLITE_(BUSY|LOCKED|PROTOCOL)/.test(codeOf(error));
}

/** A plain SQLITE_ERROR from our fixed statements means that a table or column is gone. */
export function isCorrupt(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB|ERROR$)/.test(codeOf(error));
}

export function isOutOfSpace(error: unknown): boolean {
  return /^SQLITE_(FULL|IOERR)/.test(codeOf(error));
}

export function cacheError(cause: unknown, file: string): VidtwinError {
  if (cause instanceof VidtwinError) return cause;
  return new VidtwinError('CACHE_UNUSABLE', describe(cause, file), { path: file, cause });
}

function describe(error: unknown, file: string): string {
  const code = codeOf(error);
  if (isBusy(error)) return 'another program keeps the cache locked';
  if (isCorrupt(error)) return `the cache is corrupt (${(error as Error).message})`;
  if (code === 'SQLITE_FULL' || code === 'ENOSPC') return 'the disk is full';
  if (code.startsWith('SQLITE_IOERR')) return 'the disk is full or failing';
  if (code.startsWith('SQLITE_READONLY') || code === 'EROFS') return 'the cache is read-only';
  if (code === 'EEXIST' || code === 'ENOTDIR' || (code === 'SQLITE_CANTOPEN' && isFile(dirname(file)))) {
    return 'a file stands where its folder should be';
  }
  if (code === 'SQLITE_CANTOPEN') return 'the cache cannot be opened or created';
  return fileError(error, file).reason;
}

function isFile(path: string): boolean {
  return existsSync(path) && statSync(path).isFile();
}

function codeOf(error: unknown): string {
  return String((error as { code?: unknown }).code);
}
