import { isInode, isUnchanged, type FileState, type FoundFile } from '../files/file-state.js';
import type { WalkedFile } from '../files/walk.js';
import { findWhereabouts } from '../files/whereabouts.js';
import { contentIdOrNothing } from '../scan/cache-lookup.js';
import { stateOrError } from '../scan/hash-entries.js';
import { VidtwinError } from '../util/errors.js';
import { hashOf, type Catalog, type KnownFile } from './catalog.js';
import type { Drives } from './drives.js';
import { survey, type SurveyOptions } from './survey.js';

export interface TrackerOptions extends SurveyOptions {
  settleMs: number;
  /** A cached video whose folder is gone counts as unreachable, as in a scan with this option. */
  offline: boolean;
  /** Asks for a path to be surveyed. */
  recheck: (path: string) => void;
}

export interface Rename {
  from: string;
  file: KnownFile;
}

/** Works out from surveys which files were renamed, which are gone, and which have arrived and stopped growing. */
export class Tracker {
  /** New or changed files, with the time since which each has been as it is. */
  readonly #settling = new Map<string, { file: WalkedFile; sinceMs: number }>();
  /** A file that has vanished may yet turn up under another name. */
  readonly #vanishedMs = new Map<KnownFile, number>();
  readonly #catalog: Catalog;
  readonly #drives: Drives;
  readonly #options: TrackerOptions;
  #surveyedMs = 0;

  constructor(catalog: Catalog, drives: Drives, options: TrackerOptions) {
    this.#catalog = catalog;
    this.#drives = drives;
    this.#options = options;
  }

  /** Looks at the places where something may have changed. */
  async update(places: Set<string> | 'all'): Promise<Rename[]> {
    this.#surveyedMs = performance.now();
    // A download raises events all the time, and needs no walk for each.
    if (places !== 'all') for (const path of places) if (await this.#restat(path)) places.delete(path);
    const { found, missing, others } = await survey(places, this.#catalog, this.#options);
    for (const file of missing) {
      if (!this.#vanishedMs.has(file)) this.#vanishedMs.set(file, performance.now());
      for (const name of file.otherNames ?? []) this.#options.recheck(name);
      file.otherNames = undefined;
    }
    for (const path of others) {
      const state = await stateOrError(path);
      if (!(state instanceof VidtwinError)) await this.#isSecondName({ path, state });
    }
    const fresh = found.filter((file) => !this.#confirm(file));
    const renames: Rename[] = [];
    for (const file of fresh) {
      const rename = await this.#recognise(file);
      if (rename === 'new') this.#settle(file);
      else if (rename) renames.push(rename);
    }
    return renames;
  }

  /** Up to `most` files that have stopped changing. They are the caller's to add to the catalog. */
  async settled(most: number): Promise<WalkedFile[]> {
    const { settleMs, signal } = this.#options;
    const due = [...this.#settling.values()].filter(({ sinceMs }) => performance.now() - sinceMs >= settleMs);
    const ready: WalkedFile[] = [];
    for (const waiting of due) {
      if (ready.length === most || signal.aborted) break;
      const { file } = waiting;
      const isThere = await this.#restat(file.path);
      if (isThere && this.#settling.get(file.path) !== waiting) continue;
      this.#settling.delete(file.path);
      const isSecondName =
        ready.some(({ state }) => isSameInode(state, file.state)) || (await this.#isSecondName(file));
      if (isThere && !isSecondName) ready.push(file);
      else this.#options.recheck(file.path);
    }
    return ready;
  }

  /** Whether `removed` has anything to decide. */
  get hasLosses(): boolean {
    return this.#lost().length > 0;
  }

  /** Takes the deleted files out of the catalog, and marks those whose drive has gone. */
  async removed(): Promise<KnownFile[]> {
    const lost = this.#lost();
    for (const file of lost) this.#vanishedMs.delete(file);
    const current = lost.filter((file) => this.#catalog.at(file.path) === file);
    const reachable = current.filter((file) => !this.#drives.isAway(file.path));
    const whereabouts = await findWhereabouts(reachable, this.#options.signal);
    return current.filter((file) => {
      const where = whereabouts.get(file);
      if (where === 'unreachable') this.#drives.miss(file);
      const staysKnown = where === 'folder-gone' && this.#options.offline && file.isAway;
      const isRemoved = (where === 'deleted' || where === 'folder-gone') && !staysKnown;
      if (isRemoved) this.#catalog.remove(file.path);
      else file.isAway = where !== 'present';
      return isRemoved;
    });
  }

  /** Brings a settling file up to date. False if there is none at this path any more. */
  async #restat(path: string): Promise<boolean> {
    const file = this.#settling.get(path)?.file;
    if (!file) return false;
    const state = await stateOrError(path);
    if (state instanceof VidtwinError) this.#settling.delete(path);
    else if (!isUnchanged(file.state, state)) this.#settle({ ...file, state });
    return this.#settling.has(path);
  }

  #settle(file: WalkedFile): void {
    this.#settling.set(file.path, { file, sinceMs: performance.now() });
  }

  /** Counted up to the start of a survey, which has then had its chance to find the new name. */
  #lost(): KnownFile[] {
    const isDue = (sinceMs: number): boolean => this.#surveyedMs - sinceMs >= this.#options.settleMs;
    return [...this.#vanishedMs].filter(([, sinceMs]) => isDue(sinceMs)).map(([file]) => file);
  }

  /** True if there is nothing new about it. */
  #confirm(file: WalkedFile): boolean {
    const known = this.#catalog.at(file.path);
    if (known) this.#vanishedMs.delete(known);
    if (known && isUnchanged(known.state, file.state)) {
      this.#catalog.confirm(known, file);
      return true;
    }
    const waiting = this.#settling.get(file.path);
    return waiting !== undefined && isUnchanged(waiting.file.state, file.state);
  }

  async #recognise(file: WalkedFile): Promise<Rename | 'new' | undefined> {
    if (await this.#isSecondName(file)) return undefined;
    const old = this.#catalog.withIdentity(file.state);
    const hash = old && hashOf(old);
    if (!hash || old.path === file.path || old.isReference !== file.isReference) return 'new';
    // A new file can be given the inode of a deleted one.
    if ((await contentIdOrNothing(file.path)) !== hash.contentId) return 'new';
    const renamed = { ...old, ...file, outcome: { ...hash, path: file.path }, isAway: false };
    this.#catalog.remove(old.path);
    this.#catalog.add(renamed);
    this.#settling.delete(file.path);
    return { from: old.path, file: renamed };
  }

  /** Whether this is a link to a known file, which then remembers it. */
  async #isSecondName({ path, state }: FoundFile): Promise<boolean> {
    const twin = this.#catalog.withIdentity(state);
    if (!twin || twin.path === path) return false;
    const now = await stateOrError(twin.path);
    if (now instanceof VidtwinError || !isSameInode(now, state)) return false;
    (twin.otherNames ??= new Set()).add(path);
    return true;
  }
}

/** Some shares repeat inode numbers, so all else must agree too. */
function isSameInode(a: FileState, b: FileState): boolean {
  return isInode(a.inode) && a.device === b.device && a.inode === b.inode && isUnchanged(a, b);
}
