import type { BigIntStats } from 'node:fs';
import { VidtwinError } from '../util/errors.js';
import { readContentId } from '../files/content-id.js';
import { entryAt } from '../files/disk.js';
import { isConnected } from '../files/volume.js';
import type { JournalEntry } from './journal.js';
import { isLinkInPlace } from './link.js';

export const NOT_IN_QUARANTINE = 'it is no longer in the quarantine';

export interface WayBack {
  /** Of the file in the quarantine. Absent when it is back already. */
  stored?: BigIntStats;
  /** Its link is at the old path, and has to make way. */
  isLinked: boolean;
}

/** Throws when the file at `path` cannot go back to where it was. It changes nothing. */
export async function checkWayBack(entry: JournalEntry, path: string): Promise<WayBack> {
  const failure = (reason: string): Error => new VidtwinError('MOVE_FAILED', reason, { path: entry.from });
  const isLinked = await isLinkInPlace(entry);
  const [stored, occupant] = [await entryAt(path), isLinked ? undefined : await entryAt(entry.from)];
  if (!stored?.isFile()) {
    if (occupant?.isFile() && (await readContentId(entry.from)) === entry.contentId) return { isLinked };
    throw failure(NOT_IN_QUARANTINE);
  }
  if (occupant) throw failure('another file now has that name; move it away and undo again');
  if (!(await isConnected(entry.volume))) throw failure(`its drive, ${entry.volume}, is not connected`);
  return { stored, isLinked };
}
