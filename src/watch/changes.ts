import type { ExcludeTest } from '../files/excludes.js';
import { statPath } from '../files/file-state.js';
import type { Drives } from './drives.js';
import { watchFolders } from './folder-events.js';
import { DEFAULT_POLL_SECONDS } from './types.js';

export interface ChangesOptions {
  /** Undefined to rely on events. */
  pollSeconds: number | undefined;
  isExcluded: ExcludeTest;
  warn: (message: string) => void;
}

/** Past this many noted paths one walk of everything is as cheap, and memory stays bounded while nobody asks. */
const MOST_PATHS = 10_000;
/** Systems drop events when they come too fast, and send none from a folder whose name is not UTF-8. */
const CATCH_UP_SECONDS = 3600;
/** A deleted file may live on under a hard link that the first scan passed over, which only a full walk finds. */
const CATCH_UP_AFTER_REMOVAL_SECONDS = 60;
/** How long a folder that was lost is looked for, in case another takes its place before chokidar has noticed. */
const REPLACEMENT_MS = 2000;

/** Collects the places where something may have changed. What did change is for a walk to find out. */
export class Changes {
  readonly #drives: Drives;
  readonly #options: ChangesOptions;
  /** With the time of the loss. */
  readonly #lostFolders = new Map<string, number>();
  #paths: Set<string> | 'all' = new Set();
  #pollSeconds: number | undefined;
  #watcher: ReturnType<typeof watchFolders> | undefined;
  #walkedMs = performance.now();
  #removedMs: number | undefined;

  constructor(drives: Drives, options: ChangesOptions) {
    this.#drives = drives;
    this.#options = options;
    this.#pollSeconds = options.pollSeconds;
  }

  /** Watches the connected folders, in place of what it watched before. */
  async start(signal: AbortSignal): Promise<void> {
    await this.close();
    this.#lostFolders.clear();
    if (this.#pollSeconds !== undefined || signal.aborted) return;
    let stopWaiting!: () => void;
    const stopped = new Promise<void>((resolve) => (stopWaiting = resolve));
    this.#watcher = watchFolders(this.#drives.connected, this.#options.isExcluded, {
      onChange: (path) => this.note(path),
      onFolderLost: (path) => {
        this.note(path);
        if (this.#lostFolders.size < MOST_PATHS) this.#lostFolders.set(path, performance.now());
      },
      onExhausted: (message) => {
        this.#fallBackOnPolling(message);
        stopWaiting();
      },
    });
    signal.addEventListener('abort', stopWaiting);
    await Promise.race([this.#watcher.ready, stopped]);
    signal.removeEventListener('abort', stopWaiting);
  }

  async restart(signal: AbortSignal): Promise<void> {
    await this.start(signal);
    this.#paths = 'all';
  }

  note(path: string): void {
    if (this.#paths !== 'all' && this.#paths.add(path).size > MOST_PATHS) this.#paths = 'all';
  }

  noteRemoval(): void {
    this.#removedMs ??= performance.now();
  }

  /** Has `walk` look at what was noted since the last call, or at everything when that is due. */
  async handOver<T>(signal: AbortSignal, walk: (paths: Set<string> | 'all') => Promise<T>): Promise<T> {
    if (await this.#isFolderReplaced()) await this.restart(signal);
    const secondsSince = (ms = Infinity): number => (performance.now() - ms) / 1000;
    const isDue =
      secondsSince(this.#walkedMs) >= (this.#pollSeconds ?? CATCH_UP_SECONDS) ||
      (this.#pollSeconds === undefined && secondsSince(this.#removedMs) >= CATCH_UP_AFTER_REMOVAL_SECONDS);
    const paths = isDue ? 'all' : this.#paths;
    this.#paths = new Set();
    const result = await walk(paths);
    if (paths === 'all') [this.#walkedMs, this.#removedMs] = [performance.now(), undefined];
    return result;
  }

  async close(): Promise<void> {
    const watcher = this.#watcher;
    this.#watcher = undefined;
    await watcher?.close();
  }

  async #isFolderReplaced(): Promise<boolean> {
    for (const [path, lostMs] of this.#lostFolders) {
      if ((await statPath(path).catch(() => undefined))?.isDirectory()) return true;
      if (performance.now() - lostMs > REPLACEMENT_MS) this.#lostFolders.delete(path);
    }
    return false;
  }

  /** The watches are given back, since other programs need them too. */
  #fallBackOnPolling(message: string): void {
    if (this.#pollSeconds !== undefined) return;
    this.#pollSeconds = DEFAULT_POLL_SECONDS;
    this.#options.warn(`${message}, or exclude some folders. Going on as with --poll`);
    queueMicrotask(() => void this.close());
  }
}
