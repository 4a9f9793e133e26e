import { lstat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { statPath } from './file-state.js';
import { listedPath, realPath } from './paths.js';
import { fsPath } from './raw-path.js';
import { remembered } from '../util/remembered.js';

/** A folder that holds a file of this name is a quarantine, and scans pass over it. */
export const QUARANTINE_MARKER = '.vidtwin-quarantine';

export interface Located {
  real: string;
  isLink: boolean;
  isFolder: boolean;
  /** The quarantine folder that it is, or lies in. */
  quarantine: string | undefined;
}

/** Finds out where the paths that a walk starts from really are. Lists name many files a folder, so it remembers folders. */
export class RootLocator {
  readonly #realFolders = new Map<string, Promise<string>>();
  readonly #quarantines = new Map<string, Promise<string | undefined>>();

  /** Rejects with the error of `node:fs`. */
  async locate(path: string): Promise<Located> {
    const stats = await lstat(fsPath(path));
    const isLink = stats.isSymbolicLink();
    const isFolder = (isLink ? await statPath(path) : stats).isDirectory();
    const real = await (isFolder ? listedPath(path) : isLink ? realPath(path) : this.#realFile(path));
    return { real, isLink, isFolder, quarantine: await this.#quarantineAround(isFolder ? real : dirname(real)) };
  }

  async #realFile(path: string): Promise<string> {
    const folder = dirname(path);
    return join(await remembered(this.#realFolders, folder, () => realPath(folder)), basename(path));
  }

  #quarantineAround(folder: string): Promise<string | undefined> {
    return remembered(this.#quarantines, folder, () =>
      statPath(join(folder, QUARANTINE_MARKER)).then(
        () => folder,
        () => (dirname(folder) === folder ? undefined : this.#quarantineAround(dirname(folder))),
      ),
    );
  }
}
