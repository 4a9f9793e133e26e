import { join, posix, win32 } from 'node:path';
import { readContentId } from '../../files/content-id.js';
import { isUnchanged, modifiedMsOf, stateOf, statPath, type FileState } from '../../files/file-state.js';
import { absolutePath, isWithin, realPath } from '../../files/paths.js';
import { checkPath, wrongType } from '../../util/arguments.js';
import { fileError, VidtwinError } from '../../util/errors.js';
import type { Place } from '../protocol.js';

/** A folder that has one path on both machines, or the scan's path for it and this machine's. */
export type WorkerRoot = string | { scanPath: string; localPath: string };

/** The file that a scan means. */
export interface Claim {
  place: Place;
  bytes: number;
  contentId: string;
  /** Where the result depends on it. */
  modifiedMs?: number;
}

export interface ProvenFile {
  /** On this machine, with every link followed. */
  path: string;
  state: FileState;
}

/** FAT, and some shares, round a time by up to this. */
const ROUNDED_TIME_MS = 2000;
/** Names that would not stay one step of a path. Windows also reads a colon as a drive or a stream. */
const UNSAFE_NAME = process.platform === 'win32' ? /^[. ]*$|[/\\:\0]/ : /^\.{0,2}$|[/\0]/;

/** The scan may run on another system, so both kinds count. */
export function isAbsoluteAnywhere(path: string): boolean {
  return posix.isAbsolute(path) || win32.isAbsolute(path);
}

/** The folders that a worker may read, and the only way from a job to a path. */
export class Roots {
  /** This machine's path for each of the scan's. */
  readonly #localPaths = new Map<string, string>();

  constructor(roots: WorkerRoot[]) {
    if (!Array.isArray(roots) || roots.length === 0) throw wrongType('roots', 'an array of one folder or more', roots);
    for (const [i, root] of roots.entries()) {
      const isPair = typeof root === 'object' && root !== null;
      const localPath = absolutePath(checkPath(`roots[${i}]`, isPair ? root.localPath : root));
      const scanPath = isPair ? checkPath(`roots[${i}].scanPath`, root.scanPath) : localPath;
      if (!isAbsoluteAnywhere(scanPath)) throw wrongType(`roots[${i}].scanPath`, 'an absolute path', scanPath);
      this.#localPaths.set(scanPath, localPath);
    }
  }

  get scanPaths(): string[] {
    return [...this.#localPaths.keys()];
  }

  async checkExist(): Promise<void> {
    for (const path of this.#localPaths.values()) {
      const stats = await statPath(path).catch((error) => Promise.reject(fileError(error, path)));
      if (!stats.isDirectory()) throw new VidtwinError('NOT_FOUND', 'a root must be a folder', { path });
    }
  }

  /** Rejects with a `VidtwinError` unless the file lies inside the roots and has the claimed size and content id. */
  async prove({ place, bytes, contentId, modifiedMs }: Claim): Promise<ProvenFile> {
    const file = await this.#locate(place);
    const { path, state } = file;
    if (state.bytes !== bytes || (await readContentId(path)) !== contentId) {
      throw new VidtwinError('FILE_CHANGED', "it differs from the scan's file", { path });
    }
    if (modifiedMs !== undefined && Math.abs(modifiedMsOf(state) - modifiedMs) > ROUNDED_TIME_MS) {
      throw new VidtwinError('FILE_CHANGED', "its modification time differs from that of the scan's file", { path });
    }
    return file;
  }

  /** Rejects if the file was changed or swapped since it was proved, in which case nothing read from it may leave. */
  async checkUnchanged(place: Place, before: ProvenFile): Promise<void> {
    const { path, state } = await this.#locate(place);
    if (path === before.path && state.inode === before.state.inode && isUnchanged(before.state, state)) return;
    throw new VidtwinError('FILE_CHANGED', 'it changed while it was being read', { path });
  }

  async #locate({ root, names }: Place): Promise<ProvenFile> {
    const top = this.#localPaths.get(root);
    if (top === undefined || names.some((name) => UNSAFE_NAME.test(name))) {
      throw new VidtwinError('UNREADABLE', "it is outside the worker's roots", { path: [root, ...names].join('/') });
    }
    const named = join(top, ...names);
    try {
      const path = await realPath(named);
      if (await this.#holds(path)) return { path, state: stateOf(await statPath(path)) };
    } catch (error) {
      throw fileError(error, named);
    }
    throw new VidtwinError('UNREADABLE', "it is a link that leads out of the worker's roots", { path: named });
  }

  /** The roots are followed anew each time, as a drive can be mounted while the worker runs. */
  async #holds(real: string): Promise<boolean> {
    const tops = [...this.#localPaths.values()];
    if (tops.some((top) => isWithin(real, top))) return true;
    const realTops = await Promise.all(tops.map((top) => realPath(top).catch(() => top)));
    return realTops.some((top) => isWithin(real, top));
  }
}
