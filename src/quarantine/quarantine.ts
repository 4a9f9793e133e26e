import { randomUUID } from 'node:crypto';
import { lstat, rmdir, unlink } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { readContentId, readFullDigest } from '../files/content-id.js';
import { isWithin, realPath } from '../files/paths.js';
import { fsPath } from '../files/raw-path.js';
import { ancestorsOf, entryAt, unlessMissing } from '../files/disk.js';
import type { FileSnapshot } from './snapshot.js';
import { appendToJournal, readJournal, type JournalEntry, type JournalEvent, type MoveRecord } from './journal.js';
import { lockFolder } from './lock.js';
import { attributesOf, moveFile, partialPath } from './move.js';
import { unusable } from './quarantine-folder.js';
import { isConnected, volumeOf } from '../files/volume.js';

export const NOT_IN_QUARANTINE = 'it is no longer in the quarantine';

/** A quarantine folder, locked for one run. Every move in or out is announced in its journal first. */
export class Quarantine {
  /** By id, oldest first. */
  readonly #entries: Map<string, JournalEntry>;
  /** Places that the journal speaks for, even if the user has since deleted the file. */
  readonly #taken: Set<string>;

  private constructor(
    readonly folder: string,
    entries: JournalEntry[],
    readonly close: () => Promise<void>,
  ) {
    this.#entries = new Map(entries.map((entry) => [entry.id, entry]));
    this.#taken = new Set(entries.map(({ to }) => caseless(to)));
  }

  /** Also tidies up after a run that was killed. */
  static async open(folder: string, signal?: AbortSignal): Promise<Quarantine> {
    let release: (() => Promise<void>) | undefined;
    try {
      release = await lockFolder(folder);
      const quarantine = new Quarantine(folder, await readJournal(folder), release);
      for (const entry of quarantine.entries) if (entry.event !== 'moved') await quarantine.#settle(entry, signal);
      return quarantine;
    } catch (cause) {
      await release?.();
      throw unusable(folder, cause);
    }
  }

  get entries(): JournalEntry[] {
    return [...this.#entries.values()];
  }

  pathOf({ to }: MoveRecord): string {
    return join(this.folder, to);
  }

  async moveIn({ path, bytes, contentId }: FileSnapshot, keeper: string, signal?: AbortSignal): Promise<JournalEntry> {
    const attributes = attributesOf(await lstat(fsPath(path), { bigint: true }));
    const [to, volume] = [await this.#freePlaceFor(path), await volumeOf(path)];
    const record: MoveRecord = { id: randomUUID(), from: path, to, keeper, volume, bytes, contentId, ...attributes };
    await appendToJournal(this.folder, 'moving', record);
    const entry: JournalEntry = { ...record, event: 'moving' };
    this.#entries.set(entry.id, entry);
    this.#taken.add(caseless(to));
    try {
      await moveFile(path, this.pathOf(entry), { id: entry.id, attributes, isTargetShared: false, signal });
    } catch (error) {
      await this.#settle(entry);
      // A share can report a failure for a step that it did take.
      if (entry.event !== 'moved' || (await entryAt(path))) throw error;
    }
    await this.#note(entry, 'moved');
    return entry;
  }

  async moveBack(entry: JournalEntry, signal?: AbortSignal): Promise<void> {
    const failure = (reason: string): Error => new VidtwinError('MOVE_FAILED', reason, { path: entry.from });
    const path = this.pathOf(entry);
    const [stored, occupant] = [await entryAt(path), await entryAt(entry.from)];
    if (!stored?.isFile()) {
      const isBack = occupant?.isFile() && (await readContentId(entry.from)) === entry.contentId;
      if (!isBack) throw failure(NOT_IN_QUARANTINE);
      return this.#note(entry, 'restored');
    }
    if (occupant) throw failure('another file now has that name; move it away and undo again');
    if (!(await isConnected(entry.volume))) throw failure(`its drive, ${entry.volume}, is not connected`);
    // The journal has the times and rights that the quarantine's file system may have lost.
    const attributes = (await readContentId(path)) === entry.contentId ? entry : attributesOf(stored);
    await this.#note(entry, 'restoring');
    try {
      await moveFile(path, entry.from, { id: entry.id, attributes, isTargetShared: true, signal });
    } catch (error) {
      await this.#settle(entry);
      if (entry.event !== 'restored') throw error;
    }
    await this.#note(entry, 'restored');
  }

  /**
   * Ends a step that was cut short, going by what is on the disk. This is the one place that removes a whole file
   * from a quarantine, and only when the same bytes are in the original place.
   */
  async #settle(entry: JournalEntry, signal?: AbortSignal): Promise<void> {
    const path = this.pathOf(entry);
    try {
      const [stored, original] = [await entryAt(path), await entryAt(entry.from)];
      if (stored ?? original) {
        for (const target of [path, entry.from]) await removeIfPresent(partialPath(target, entry.id));
      }
      const isSpare = stored?.isFile() && original?.isFile() && (await areTwoOfTheSame(path, entry.from, signal));
      if (isSpare) await unlink(fsPath(path));
      if (stored && !isSpare) await this.#note(entry, 'moved');
      else if (original) await this.#note(entry, 'restored');
    } catch {
      // The step stays open in the journal, and the next run tries again.
    }
  }

  /** A full disk must not stop an undo, and `moveBack` can tell from the disk what a missing note would have said. */
  async #note(entry: JournalEntry, event: JournalEvent): Promise<void> {
    if (entry.event === event) return;
    entry.event = event;
    await appendToJournal(this.folder, event, { id: entry.id }).catch(() => {});
    if (event !== 'restored') return;
    this.#entries.delete(entry.id);
    this.#taken.delete(caseless(entry.to));
    await removeEmptyFolders(this.pathOf(entry), this.folder);
  }

  async #freePlaceFor(path: string): Promise<string> {
    const wanted = placeInQuarantine(path);
    await this.#refuseLinksOnTheWayTo(join(this.folder, wanted));
    const extension = extname(wanted);
    for (let number = 1; ; number++) {
      const place =
        number === 1 ? wanted : `${wanted.slice(0, wanted.length - extension.length)} (${number})${extension}`;
      if (!this.#taken.has(caseless(place)) && !(await entryAt(join(this.folder, place)))) return place;
    }
  }

  async #refuseLinksOnTheWayTo(target: string): Promise<void> {
    for (const folder of foldersBetween(target, this.folder)) {
      if (!(await entryAt(folder))?.isSymbolicLink()) continue;
      throw new VidtwinError('MOVE_FAILED', `${folder} is a link that could lead out of the quarantine`);
    }
  }
}

/** The whole of the file's path, so that files from any number of drives keep their folders and cannot collide. */
export function placeInQuarantine(path: string): string {
  const names = path.split(sep).filter((name) => name !== '');
  return (sep === '\\' ? names.map((name) => name.replace(/[:?]/g, '')) : names).filter(Boolean).join('/');
}

/** The quarantine's file system may not tell these apart. */
function caseless(place: string): string {
  return place.normalize().toLowerCase();
}

async function areTwoOfTheSame(a: string, b: string, signal?: AbortSignal): Promise<boolean> {
  if ((await realPath(a)) === (await realPath(b))) return false;
  return (await readFullDigest(a, signal)) === (await readFullDigest(b, signal));
}

/** Looks first, because a read-only file system refuses even to remove what is not there. */
async function removeIfPresent(path: string): Promise<void> {
  if (await entryAt(path)) await unlessMissing(unlink(fsPath(path)));
}

function foldersBetween(path: string, top: string): string[] {
  return ancestorsOf(path).filter((folder) => folder !== top && isWithin(folder, top));
}

async function removeEmptyFolders(path: string, top: string): Promise<void> {
  for (const folder of foldersBetween(path, top)) await rmdir(fsPath(folder)).catch(() => {});
}
