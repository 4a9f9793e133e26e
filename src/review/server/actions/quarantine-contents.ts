import { dirname, join } from 'node:path';
import { forEachConcurrently } from '../../../util/concurrency.js';
import { printable } from '../../../util/terminal.js';
import { entryAt } from '../../../files/disk.js';
import { readJournal, type JournalEntry } from '../../../quarantine/journal.js';
import { describeEntries } from '../../../quarantine/list.js';
import type { QuarantinedFile, Tally } from '../../api/index.js';
import type { Catalog } from '../catalog/catalog.js';
import { wordMatcher } from '../catalog/filter.js';
import type { KnownFile } from '../catalog/group.js';
import { found } from '../http-error.js';
import { nameOf } from '../notes.js';

/** What the quarantine's journal says, whoever wrote it, and what that means for the catalog's files. */
export class QuarantineContents {
  /** By their places in the quarantine, oldest first. */
  held = new Map<string, JournalEntry>();
  /** How many videos had their copies moved before this scan, and so are in none of its groups. */
  finishedEarlier = 0;
  /** Every file that was ever held in this review. An id is a place in this list. */
  readonly #seen: { quarantinePath: string; from: string }[] = [];
  readonly #ids = new Map<string, number>();
  readonly #moved = new Set<KnownFile>();

  constructor(
    private readonly folder: string,
    private readonly catalog: Catalog,
  ) {}

  get tally(): Tally {
    return { count: this.held.size, bytes: [...this.held.values()].reduce((sum, { bytes }) => sum + bytes, 0) };
  }

  pathOf(id: number): string {
    return found(this.#seen[id], 'file in the quarantine').quarantinePath;
  }

  originOf(quarantinePath: string): string {
    return this.#seen[this.#ids.get(quarantinePath) ?? -1]?.from ?? quarantinePath;
  }

  /** Newest first. */
  list(search?: string): QuarantinedFile[] {
    const hasWords = wordMatcher(search);
    return [...this.held]
      .filter(([, { from }]) => hasWords(from))
      .map(([path, { from, bytes, at, keeper }]) => {
        const names = { name: nameOf(from), folder: printable(dirname(from)), keeper: printable(keeper) };
        return { id: this.#ids.get(path)!, ...names, bytes, movedAt: at };
      })
      .reverse();
  }

  /** Reads the journal again, and gives whether it holds other files than before. */
  async refresh(): Promise<boolean> {
    const history = await readJournal(this.folder);
    // Only the disk knows where a step that was cut short has left its file.
    const unsettled = history.filter(({ event }) => event.endsWith('ing'));
    const caught = await describeEntries(this.folder, unsettled);
    const held = history.filter((entry) => entry.event === 'moved' || caught.has(entry));
    const before = this.held;
    this.held = new Map(held.map((entry) => [join(this.folder, entry.to), entry]));
    for (const [quarantinePath, { from }] of this.held) {
      if (!this.#ids.has(quarantinePath)) this.#ids.set(quarantinePath, this.#seen.push({ quarantinePath, from }) - 1);
    }
    const gone = [...history.filter(({ event }) => event === 'purged'), ...held];
    const finished = gone.filter(({ keeper, sidecarOf }) => !sidecarOf && !this.catalog.find(keeper)?.groups.length);
    this.finishedEarlier = new Set(finished.map(({ keeper }) => keeper)).size;
    await this.#markFiles(gone);
    return before.size !== this.held.size || [...before.keys()].some((path) => !this.held.has(path));
  }

  async #markFiles(gone: JournalEntry[]): Promise<void> {
    const places = new Map<KnownFile, { quarantinePath?: string; isLinked?: boolean }>();
    for (const file of this.#moved) places.set(file, {});
    for (const { from, to, contentId, event, link } of gone) {
      const file = this.catalog.find(from);
      if (!file || file.facts?.contentId !== contentId) continue;
      const quarantinePath = event === 'purged' ? undefined : join(this.folder, to);
      places.set(file, { quarantinePath, isLinked: link !== undefined });
    }
    const unsure = [...places].filter(
      ([{ moved }, { quarantinePath }]) => !moved?.quarantinePath || moved.quarantinePath !== quarantinePath,
    );
    await forEachConcurrently(unsure, {}, async ([file, { quarantinePath, isLinked }]) => {
      // The same video may have come to the same place again.
      const isAway = isLinked === true || !(await entryAt(file.path).catch(() => true));
      file.moved = isAway ? { quarantinePath } : undefined;
      this.#moved[isAway ? 'add' : 'delete'](file);
      for (const group of file.groups) group.changed();
    });
  }
}
