import type { BigIntStats } from 'node:fs';
import { lstat, open, readdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileError, VidtwinError } from '../util/errors.js';
import { identityOf, isInode, statPath } from './file-state.js';
import { realPath } from './paths.js';
import { fsPath, pathFromBytes } from './raw-path.js';
import { remembered } from '../util/remembered.js';

/** Small questions about the disk, for names of any bytes. */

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
  return fileError(error, '').reason;
}

/** For work that goes on after one file's failure. A failure that merely falls together with Ctrl-C is still told. */
export function reasonUnlessCancelled(error: unknown): string {
  if (error instanceof VidtwinError && error.code === 'CANCELLED') throw error;
  return reasonOf(error);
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
  const hasFolderInode = stats.isDirectory() && isInode(stats.ino);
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

export type PathTest = (path: string) => Promise<boolean>;

/** `path` as it is written and, if that differs, with every symbolic link followed. */
export async function routesTo(path: string): Promise<string[]> {
  return [...new Set([path, await realPath(path).catch(() => path)])];
}

/** Tells whether `isMatch` holds for a path or for a folder on either route to it. */
export function anywhereAlong(isMatch: PathTest): PathTest {
  return async (path) => {
    for (const route of await routesTo(path)) {
      for (const place of [route, ...ancestorsOf(route)]) if (await isMatch(place)) return true;
    }
    return false;
  };
}

/**
 * Tells whether a path is one of `roots` or lies below one. It goes by name and by device and inode, so that links,
 * letter case and bind mounts cannot hide it.
 */
export async function testForRoots(roots: string[]): Promise<PathTest> {
  if (roots.length === 0) return () => Promise.resolve(false);
  const identify = askedOnce(identityAt);
  const names = new Set(roots);
  const identities = new Set(await Promise.all([...names].map(identify)));
  identities.delete(undefined);
  return anywhereAlong(async (place) => names.has(place) || identities.has(await identify(place)));
}
