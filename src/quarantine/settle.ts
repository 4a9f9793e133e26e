import type { BigIntStats } from 'node:fs';
import { unlink } from 'node:fs/promises';
import { entryAt, unlessMissing } from '../files/disk.js';
import { realPath } from '../files/paths.js';
import { fsPath } from '../files/raw-path.js';
import type { FileEvent, JournalEntry } from './journal.js';
import { partialPath } from './move.js';
import { haveSameBytes } from './replacement.js';

/**
 * Ends a step that was cut short, going by what is on the disk, and resolves to how it ended. Apart from a purge,
 * only this removes a whole file from a quarantine, and only when the same bytes are in the original place.
 */
export async function settle(entry: JournalEntry, path: string, signal?: AbortSignal): Promise<FileEvent | undefined> {
  const stored = await entryAt(path);
  if (entry.event === 'purging') return stored ? 'moved' : 'purged';
  const original = await entryAt(entry.from);
  if (!stored && !original) return undefined;
  for (const target of [path, entry.from]) await removeIfPresent(partialPath(target, entry.id));
  if (!stored) return 'restored';
  const isSpare =
    stored.isFile() &&
    original?.isFile() &&
    !mayBeLink(entry, original, stored) &&
    (await realPath(path)) !== (await realPath(entry.from)) &&
    (await haveSameBytes(path, entry.from, signal));
  if (!isSpare) return 'moved';
  await unlink(fsPath(path));
  return 'restored';
}

/** A hard link to an identical kept copy has the file's bytes, but is not the file come back. */
function mayBeLink({ link }: JournalEntry, original: BigIntStats, stored: BigIntStats): boolean {
  return link === 'hard' && original.nlink > 1n && (original.dev !== stored.dev || original.ino !== stored.ino);
}

/** Looks first, because a read-only file system refuses even to remove what is not there. */
async function removeIfPresent(path: string): Promise<void> {
  if (await entryAt(path)) await unlessMissing(unlink(fsPath(path)));
}
