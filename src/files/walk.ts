import type { BigIntStats } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { dirname, parse, sep } from 'node:path';
import { fileError, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { compileExcludes, type ExcludeTest } from './excludes.js';
import { hasVideoExtension } from './extensions.js';
import { identityOf, stateOf, statPath, type FoundFile } from './file-state.js';
import { absolutePath, byPath, isWithin, listedPath } from './paths.js';
import { fsPath, pathFromBytes } from './raw-path.js';
import { QUARANTINE_MARKER, RootLocator } from './roots.js';
import { isSystemFolder } from './system-folders.js';

export interface WalkOptions {
  /** Absolute, like `refs` and `listed`. */
  paths: string[];
  refs: string[];
  listed: string[];
  exclude: string[];
  /** Any path for which this is false counts as excluded, be it a root, a folder, a link or a file. */
  only?: (path: string) => boolean;
  signal?: AbortSignal;
  onFound?: (count: number) => void;
  warn: (message: string) => void;
}

export interface WalkedFile extends FoundFile {
  isReference: boolean;
  /** The user named it, so it is tried whatever it looks like. */
  isNamed: boolean;
  /** A symbolic link that the walk met points to it, and would dangle if it moved. */
  isLinkTarget: boolean;
}

export interface WalkResult {
  /** Each file once, however many names it has, in order of path. */
  files: WalkedFile[];
  problems: VidtwinError[];
}

interface Place {
  path: string;
  real: string;
  /** The folder above the root through which it was reached. */
  base: string;
  isNamed: boolean;
}

/** Finds the video files. What cannot be read is returned among the problems, and the walk goes on. */
export async function walk(options: WalkOptions): Promise<WalkResult> {
  const { paths, refs, listed, exclude, only } = options;
  const excludes = await compileExcludes(exclude);
  const walker = new Walker(options, (path, real, base) => only?.(path) === false || excludes.test(path, real, base));
  const named = (path: string): Place => ({ path, real: path, base: dirname(path), isNamed: true });
  const workingFolder = absolutePath('.');
  // Globs see a listed file's folders too, as they would have on a walk to it.
  const inList = (path: string): Place => ({
    ...named(path),
    base: isWithin(path, workingFolder) ? workingFolder : parse(path).root,
  });
  // References go first, so that a file reached both ways is one. A scanned folder inside them is left to the scan.
  const scanned = refs.length === 0 ? [] : await Promise.all(paths.map((path) => listedPath(path).catch(() => path)));
  await walker.visit(refs.map(named), { isReference: true, leave: new Set(scanned) });
  await walker.visit([...paths.map(named), ...listed.map(inList)], { isReference: false, leave: new Set() });
  // A walk of some paths only cannot tell that a pattern is a slip.
  for (const pattern of only ? [] : excludes.unmatched()) {
    options.warn(`the exclude '${pattern}' matches nothing among the videos and folders that were found`);
  }
  return { files: walker.files().sort(byPath), problems: [...walker.problems.values()] };
}

interface Role {
  isReference: boolean;
  /** Real paths of folders not to enter from above. */
  leave: Set<string>;
}

class Walker {
  readonly problems = new Map<string, VidtwinError>();
  /** By real path, like the targets of links. */
  readonly #files = new Map<string, WalkedFile>();
  readonly #linkTargets = new Set<string>();
  /** Real paths and identities. */
  readonly #seen = new Set<string>();
  readonly #locator = new RootLocator();
  readonly #options: WalkOptions;
  readonly #isExcluded: ExcludeTest;

  constructor(options: WalkOptions, isExcluded: ExcludeTest) {
    this.#options = options;
    this.#isExcluded = isExcluded;
  }

  /** Links are followed only after all that can be reached without them, so a file is reported under its own name. */
  async visit(roots: Place[], role: Role): Promise<void> {
    for (let starts = roots; starts.length > 0;) {
      const { folders, files, links } = await this.#locate(starts, starts === roots);
      await this.#take(files, role);
      for (let level = folders; level.length > 0;) {
        const below = await this.#list(level.filter((folder) => !this.#isLeft(folder, role)));
        await this.#take(below.files, role);
        for (const link of below.links) links.push(link);
        level = below.folders;
      }
      starts = links;
    }
  }

  files(): WalkedFile[] {
    for (const [real, file] of this.#files) file.isLinkTarget = this.#linkTargets.has(real);
    return [...this.#files.values()];
  }

  #isLeft(folder: Place, { leave }: Role): boolean {
    return !folder.isNamed && leave.has(folder.real);
  }

  async #locate(starts: Place[], putOffLinks: boolean): Promise<Level> {
    const level = emptyLevel();
    await forEachConcurrently(starts, this.#options, async (start) => {
      const { path, base, isNamed } = start;
      if (this.#isExcluded(path, path, base)) return;
      const isWanted = isNamed || hasVideoExtension(path);
      const found = await this.#locator.locate(path).catch((error) => void (isWanted && this.#report(start, error)));
      if (!found || this.#isExcluded(path, found.real, base)) return;
      if (found.isLink) this.#linkTargets.add(found.real);
      if (found.quarantine !== undefined) {
        if (isNamed && this.#isNew(`quarantine ${found.quarantine}`)) {
          this.#options.warn(`${path} is passed over: ${found.quarantine} is a quarantine folder`);
        }
      } else if (found.isLink && putOffLinks) level.links.push(start);
      else if (found.isFolder) level.folders.push({ ...start, real: found.real });
      else if (isWanted) level.files.push({ ...start, real: found.real });
    });
    return level;
  }

  async #list(folders: Place[]): Promise<Level> {
    const level = emptyLevel();
    const fresh = folders.sort(byPath).filter(({ real }) => this.#isNew(real));
    await forEachConcurrently(fresh, this.#options, async (folder) => {
      const entries = await readdir(fsPath(folder.path), { withFileTypes: true, encoding: 'buffer' }).catch((error) => {
        this.#report(folder, error);
        return [];
      });
      const names = entries.map(({ name }) => pathFromBytes(name));
      if (names.includes(QUARANTINE_MARKER)) return;
      for (const [i, entry] of entries.entries()) {
        const kind = entry.isDirectory() ? 'folders' : entry.isSymbolicLink() ? 'links' : 'files';
        if (kind === 'files' && !hasVideoExtension(names[i])) continue;
        const path = child(folder.path, names[i]);
        const real = folder.real === folder.path ? path : child(folder.real, names[i]);
        if ((kind === 'folders' && isSystemFolder(path)) || this.#isExcluded(path, real, folder.base)) continue;
        level[kind].push({ path, real, base: folder.base, isNamed: false });
      }
    });
    return level;
  }

  async #take(places: Place[], { isReference }: Role): Promise<void> {
    const found: { path: string; real: string; identity: string | undefined; file: WalkedFile }[] = [];
    const fresh = places.sort(byPath).filter(({ real }) => this.#isNew(real));
    await forEachConcurrently(fresh, this.#options, async (place) => {
      const { path, real, isNamed } = place;
      try {
        const stats = await statPath(path);
        checkRegular(path, stats);
        const file = { path, state: stateOf(stats), isReference, isNamed, isLinkTarget: false };
        found.push({ path, real, identity: identityOf(stats), file });
      } catch (error) {
        this.#report(place, error);
      }
      this.#options.onFound?.(this.#files.size + found.length);
    });
    // In order of path, so that the same hard link stands for its file in every scan.
    for (const { real, identity, file } of found.sort(byPath)) {
      if (identity === undefined || this.#isNew(identity)) this.#files.set(real, file);
    }
  }

  #isNew(key: string): boolean {
    return this.#seen.size < this.#seen.add(key).size;
  }

  #report({ path }: Place, error: unknown): void {
    this.problems.set(path, fileError(error, path));
  }
}

interface Level {
  folders: Place[];
  files: Place[];
  links: Place[];
}

function emptyLevel(): Level {
  return { folders: [], files: [], links: [] };
}

function checkRegular(path: string, stats: BigIntStats): void {
  if (stats.isFile()) return;
  const kind = stats.isDirectory() ? 'a folder' : stats.isFIFO() ? 'a FIFO (named pipe)' : 'a device or socket';
  throw new VidtwinError('NOT_VIDEO', `${kind}, not a regular file`, { path });
}

/** `path.join` without its normalising, which a listed name never needs. */
function child(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}
