import { opendir } from 'node:fs/promises';
import { stateOf, statPath, type FileState, type FoundFile } from '../files/file-state.js';
import { isWithin } from '../files/paths.js';
import { fsPath } from '../files/raw-path.js';
import type { WatchEvent } from './types.js';

interface Root {
  /** As it last was when connected. */
  state: FileState | undefined;
  isAway: boolean;
}

/** Notices drives going and coming. Mounting one raises no event, so they are asked. */
export class Drives {
  readonly #roots = new Map<string, Root>();
  /** One file on each drive that has gone from somewhere below a root. */
  readonly #missed = new Map<bigint, string>();

  /** Takes the paths that are folders, and those of `mayBeAway` that are not there. */
  async add(paths: string[], mayBeAway: boolean): Promise<void> {
    for (const path of paths) {
      const stats = await statPath(path).catch(() => undefined);
      if (stats ? stats.isDirectory() : mayBeAway)
        this.#roots.set(path, { state: stats && stateOf(stats), isAway: !stats });
    }
  }

  get connected(): string[] {
    return [...this.#roots].filter(([, { isAway }]) => !isAway).map(([path]) => path);
  }

  isAway(path: string): boolean {
    for (const [root, { isAway }] of this.#roots) if (isAway && isWithin(path, root)) return true;
    return false;
  }

  /** Looks out for the return of a file's drive. */
  miss({ path, state }: FoundFile): void {
    this.#missed.set(state.device, path);
  }

  /** `isRemounted` says that the folders must be watched and walked anew. */
  async check(): Promise<{ events: WatchEvent[]; isRemounted: boolean }> {
    const events: WatchEvent[] = [];
    let isRemounted = false;
    for (const [path, root] of this.#roots) {
      const state = await statPath(path).then(stateOf, () => undefined);
      const isSame = state?.device === root.state?.device && state?.inode === root.state?.inode;
      // An unmounted drive leaves another folder in its place, an empty one.
      const isAway = !state || (!isSame && (await isEmpty(path)));
      if (isAway !== root.isAway) events.push({ type: isAway ? 'disconnected' : 'reconnected', path });
      isRemounted ||= isAway !== root.isAway || (!isAway && !isSame);
      this.#roots.set(path, { state: isAway ? root.state : state, isAway });
    }
    for (const [device, path] of this.#missed) {
      if (await statPath(path).catch(() => undefined)) isRemounted = this.#missed.delete(device);
    }
    return { events, isRemounted };
  }
}

/** One that cannot be listed counts as empty. */
async function isEmpty(path: string): Promise<boolean> {
  const folder = await opendir(fsPath(path), { bufferSize: 1 }).catch(() => undefined);
  const first = await folder?.read().catch(() => undefined);
  await folder?.close();
  return !first;
}
