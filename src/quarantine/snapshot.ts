import { lstat } from 'node:fs/promises';
import { contentIdOf, withRegularFile } from '../files/content-id.js';
import { fsPath } from '../files/raw-path.js';
import { identityFrom } from '../files/disk.js';
import { attributesOf } from './attributes.js';

/** Enough to tell whether a file is still the one that was judged. */
export interface FileSnapshot {
  path: string;
  bytes: number;
  modifiedMs: number;
  contentId: string;
  /** The ctime, in digits. No program can set it, so it gives away a write that the other fields miss. */
  changedNs?: string;
}

export interface LiveFile extends FileSnapshot {
  changedNs: string;
  /** Of what the path leads to. */
  identity: string;
  isSymbolicLink: boolean;
  hardLinks: number;
}

export const SAME_FILE = 'it and the kept copy are one file under two names';

/** Reports give whole milliseconds. */
const TIME_SLACK_MS = 1;

/** Opens the file rather than asking about it, because a share answers questions from a stale cache. */
export function readLiveFile(path: string): Promise<LiveFile> {
  return withRegularFile(path, async (file, bytes) => {
    const stats = await file.stat({ bigint: true });
    return {
      path,
      bytes,
      modifiedMs: attributesOf(stats).modifiedMs,
      contentId: await contentIdOf(file, bytes),
      changedNs: String(stats.ctimeNs),
      identity: await identityFrom(stats, path),
      isSymbolicLink: (await lstat(fsPath(path))).isSymbolicLink(),
      hardLinks: Number(stats.nlink),
    };
  });
}

/** How a file differs from what is known of it, in words, or undefined if it does not. */
export function describeChange(
  known: Partial<FileSnapshot>,
  live: FileSnapshot,
  since = 'the scan',
): string | undefined {
  if (known.bytes !== undefined && known.bytes !== live.bytes) return `its size has changed since ${since}`;
  if (known.contentId && known.contentId !== live.contentId) return `its content has changed since ${since}`;
  const isTouched = known.modifiedMs !== undefined && Math.abs(known.modifiedMs - live.modifiedMs) >= TIME_SLACK_MS;
  return isTouched ? `it was modified since ${since}` : undefined;
}

export function snapshotOf({ path, bytes, modifiedMs, contentId, changedNs }: FileSnapshot): FileSnapshot {
  return { path, bytes, modifiedMs, contentId, changedNs };
}
