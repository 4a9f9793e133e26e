import type { BigIntStats } from 'node:fs';
import { lstat, open, readdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileError, VidtwinError } from '../util/errors.js';
import { identityOf, statPath } from './file-state.js';
import { realPath } from './paths.js';
import { fsPath, pathFromBytes } from './raw-path.js';
import { remembered } from '../util/remembered.js';

/** Small questions about the disk, for names of any bytes. */

const WRITE_REASONS: Record<string, string> = {
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EROFS: 'the file system is read-only',
  EFBIG: 'the file is too large for the file system',
  ENAMETOOLONG: 'the path would be too long',
  EEXIST: 'another file is in the way',
  ENOTDIR: 'a file is where a folder should be',
  EBUSY: 'another program is using the file',
};

export function systemCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? '';
}

/** As opposed to the many ways in which file systems say that they cannot do something. */
export function isDiskFault(error: unknown): boolean {
  return ['EIO', 'ENOSPC', 'EDQUOT'].includes(systemCode(error));
}

/** The cause of a failure in words, without a path. Anything but a failure of the disk or of vidtwin is a bug. */
export function reasonOf(error: unknown): string {
  if (error instanceof VidtwinError) return error.reason;
  if (!(error instanceof Error && 'syscall' in error)) throw error;
  return WRITE_REASONS[systemCode(error)] ?? fileError(error, '').reason;
}

/** Undefined when the path does not exist. Any other failure is thrown: "cannot tell" must not read as "not there". */
export async function unlessMissing<T>(question: Promise<T>): Promise<T | undefined> {
  try {
    return await question;
  } catch (error) {
    if (systemCode(error) === 'ENOENT' || systemCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}

/** What is at `path` itself, be it a dangling link. */
export function entryAt(path: string): Promise<BigIntStats | undefined> {
  return unlessMissing(lstat(fsPath(path), { bigint: true }));
}

/** Equal for two names of one file or folder. Where there are no inodes, the real path has to do. */
export async function identityFrom(stats: BigIntStats, path: string): Promise<string> {
  const hasFolderInode = stats.isDirectory() && stats.ino !== 0n;
  return hasFolderInode ? `${stats.dev}:${stats.ino}` : (identityOf(stats) ?? (await realPath(path)));
}

/** The identity of what `path` leads to, if it can be reached. */
export function identityAt(path: string): Promise<string | undefined> {
  return statPath(path)
    .then((stats) => identityFrom(stats, path))
    .catch(() => undefined);
}

export async function namesIn(folder: string): Promise<string[]> {
  return (await readdir(fsPath(folder), 'buffer')).map(pathFromBytes);
}

/** The folders that hold `path`, nearest first. */
export function ancestorsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...ancestorsOf(parent)];
}

/** Makes a folder's new and removed names survive a power cut. Windows and some shares cannot, and need not. */
export async function syncFolder(folder: string): Promise<void> {
  const handle = await open(fsPath(folder), 'r').catch(() => undefined);
  try {
    await handle?.sync();
  } catch (error) {
    if (isDiskFault(error)) throw error;
  } finally {
    await handle?.close();
  }
}

/** Asks each question once, for the many files that share folders. */
export function askedOnce<T>(ask: (path: string) => Promise<T>): (path: string) => Promise<T> {
  const answers = new Map<string, Promise<T>>();
  return (path) => remembered(answers, path, () => ask(path));
}
