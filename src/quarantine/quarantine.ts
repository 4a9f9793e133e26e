import { randomUUID } from 'node:crypto';
import { lstat, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { readContentId } from '../files/content-id.js';
import { entryAt, systemCode } from '../files/disk.js';
import { fsPath } from '../files/raw-path.js';
import { volumeOf } from '../files/volume.js';
import { accessAbove, attributesOf, makePrivate } from './attributes.js';
import { CacheNotes } from './cache-notes.js';
import { appendToJournal, isOpen, JOURNAL_NAME, readJournal, type FileEvent, type JournalEntry } from './journal.js';
import { Layout } from './layout.js';
import { isLinkInPlace, makeLink } from './link.js';
import { lockFolder } from './lock.js';
import type { MoveRecord, MoveTerms } from './move-record.js';
import { moveFile } from './move.js';
import { unusable } from './quarantine-folder.js';
import { settle } from './settle.js';
import type { FileSnapshot } from './snapshot.js';
import { checkWayBack } from './way-back.js';

export { NOT_IN_QUARANTINE } from './way-back.js';

/** A quarantine folder, locked for one run. Every step in or out is announced in its journal first. */
export class Quarantine {
  readonly #layout: Layout;
  readonly #cacheNotes = new CacheNotes();

  private constructor(
    readonly folder: string,
    /** Every move that the journal tells of, oldest first. */
    readonly history: JournalEntry[],
    private readonly release: () => Promise<void>,
  ) {
    this.#layout = new Layout(
      folder,
      this.entries.map(({ to }) => to),
    );
  }

  /** Also tidies up after a run that was killed. */
  static async open(folder: string, signal?: AbortSignal): Promise<Quarantine> {
    let release: (() => Promise<void>) | undefined;
    try {
      release = await lockFolder(folder);
      const quarantine = new Quarantine(folder, await readJournal(folder), release);
      await makePrivate(join(folder, JOURNAL_NAME));
      for (const entry of quarantine.entries) if (entry.event !== 'moved') await quarantine.#settle(entry, signal);
      return quarantine;
    } catch (cause) {
      await release?.();
      throw unusable(folder, cause);
    }
  }

  async close(): Promise<void> {
    await this.release();
    await this.#cacheNotes.save();
  }

  /** The moves that are still open, oldest first. */
  get entries(): JournalEntry[] {
    return this.history.filter(isOpen);
  }

  pathOf({ to }: MoveRecord): string {
    return join(this.folder, to);
  }

  async moveIn(
    { path, bytes, contentId }: FileSnapshot,
    terms: MoveTerms,
    signal?: AbortSignal,
  ): Promise<JournalEntry> {
    const attributes = attributesOf(await lstat(fsPath(path), { bigint: true }));
    const [volume, folders, to] = [await volumeOf(path), await accessAbove(path), await this.#layout.take(path)];
    const record = { id: randomUUID(), from: path, to, volume, bytes, contentId, ...attributes, ...terms, folders };
    const entry: JournalEntry = {
      ...record,
      event: 'moving',
      at: await appendToJournal(this.folder, 'moving', record),
    };
    this.history.push(entry);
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

  /** Makes the move's link if it has one, and notes that nothing of the move is left to do. */
  async complete(entry: JournalEntry): Promise<void> {
    const needsLink = entry.link !== undefined && !(await isLinkInPlace(entry));
    const keeper = needsLink ? await this.#cacheNotes.aroundLink(entry, () => makeLink(entry)) : undefined;
    entry.completion = { keeperChangedNs: keeper && entry.link === 'hard' ? String(keeper.changedNs) : undefined };
    await appendToJournal(this.folder, 'completed', { id: entry.id, ...entry.completion }).catch(() => {});
  }

  async moveBack(entry: JournalEntry, signal?: AbortSignal): Promise<void> {
    const [{ id, from, folders }, path] = [entry, this.pathOf(entry)];
    const { stored, isLinked } = await checkWayBack(entry, path);
    if (!stored) return this.#note(entry, 'restored');
    // The journal has the times and rights that the quarantine's file system may have lost.
    const attributes = (await readContentId(path)) === entry.contentId ? entry : attributesOf(stored);
    await this.#note(entry, 'restoring');
    try {
      if (isLinked) await this.#cacheNotes.aroundLink(entry, () => unlink(fsPath(from)));
      await moveFile(path, from, { id, attributes, folders, isTargetShared: true, signal });
    } catch (error) {
      await this.#settle(entry);
      if (entry.event !== 'restored') {
        if (isLinked) await this.#cacheNotes.aroundLink(entry, () => makeLink(entry)).catch(() => {});
        throw error;
      }
    }
    await this.#note(entry, 'restored');
    await this.#cacheNotes.noteReturn(entry);
  }

  /** Deletes the file for good. The caller has shown that it is spare. */
  async purge(entry: JournalEntry): Promise<void> {
    await appendToJournal(this.folder, 'purging', { id: entry.id }).catch((error) => {
      // A full disk is when people purge, and the deletion makes room for the line that follows it.
      if (!['ENOSPC', 'EDQUOT'].includes(systemCode(error))) throw error;
    });
    entry.event = 'purging';
    try {
      await unlink(fsPath(this.pathOf(entry)));
    } catch (error) {
      await this.#settle(entry);
      if (isOpen(entry)) throw error;
    }
    await this.#note(entry, 'purged');
  }

  async #settle(entry: JournalEntry, signal?: AbortSignal): Promise<void> {
    // After a failure the step stays open in the journal, and the next run tries again.
    const outcome = await settle(entry, this.pathOf(entry), signal).catch(() => undefined);
    if (outcome) await this.#note(entry, outcome);
  }

  /** A full disk must not stop an undo, and `moveBack` can tell from the disk what a missing note would have said. */
  async #note(entry: JournalEntry, event: FileEvent): Promise<void> {
    if (entry.event === event) return;
    entry.event = event;
    await appendToJournal(this.folder, event, { id: entry.id }).catch(() => {});
    if (!isOpen(entry)) await this.#layout.release(entry.to);
  }
}
