import { existsSync, type Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { watch, type FSWatcher } from 'chokidar';
import type { ExcludeTest } from '../files/excludes.js';
import { hasVideoExtension } from '../files/extensions.js';
import { isWithin } from '../files/paths.js';
import { isSystemFolder } from '../files/system-folders.js';

export interface FolderListener {
  /** Something at or below this path may have changed. */
  onChange(path: string): void;
  /** A watched folder was moved, deleted or unmounted. Another folder of its name would not be watched. */
  onFolderLost(path: string): void;
  /** The system has no more watches to give. The message has the remedy. */
  onExhausted(message: string): void;
}

/** chokidar lists a new folder before it watches it, so what is written in between raises no event. */
const NEW_FOLDER_RECHECK_MS = 2000;

const REMEDIES: Record<string, string> = {
  ENOSPC: 'raise the limit with "sudo sysctl fs.inotify.max_user_watches=1048576"',
  EMFILE: 'raise "ulimit -n" or, on Linux, "sudo sysctl fs.inotify.max_user_instances=1024"',
};

/**
 * Passes on the system's events from all the folders below `roots`. Files are hidden from chokidar, which would spend a
 * watch on each: the events of a folder already name the files in it.
 */
export function watchFolders(
  roots: string[],
  isExcluded: ExcludeTest,
  listener: FolderListener,
): { ready: Promise<void>; close: () => Promise<void> } {
  const isIgnored = (named: string, stats?: Stats): boolean => {
    if (stats && !stats.isDirectory() && !stats.isSymbolicLink()) return true;
    // chokidar has forward slashes on Windows too.
    const path = join(named);
    const isPassedOver = (root: string): boolean =>
      !isWithin(path, root) || (path !== root && isSystemFolder(path)) || isExcluded(path, path, dirname(root));
    return roots.every(isPassedOver);
  };
  const options = { ignored: isIgnored, ignoreInitial: true, ignorePermissionErrors: true, atomic: false };
  const watcher: FSWatcher = watch(roots, { ...options, usePolling: false });
  watcher.on('raw', (kind, name, details) =>
    hear(kind, name, (details as { watchedPath: string }).watchedPath, listener),
  );
  watcher.on('addDir', (path) => setTimeout(() => listener.onChange(path), NEW_FOLDER_RECHECK_MS).unref());
  // Other errors are about single folders, which the walk meets too.
  watcher.on('error', (error) => {
    const remedy = REMEDIES[(error as NodeJS.ErrnoException).code ?? ''];
    if (remedy) listener.onExhausted(`the system has run out of watches, of which each folder takes one; ${remedy}`);
  });
  const ready = new Promise<void>((resolve) => (roots.length === 0 ? resolve() : watcher.once('ready', resolve)));
  return { ready, close: () => watcher.close() };
}

function hear(kind: string, name: string | null, folder: string, listener: FolderListener): void {
  // A name can be missing, and one that is not UTF-8 comes garbled.
  if (!name || name.includes('\ufffd')) return listener.onChange(folder);
  const path = join(folder, name);
  if (kind === 'change') return hasVideoExtension(path) ? listener.onChange(path) : undefined;
  listener.onChange(path);
  // An event about the folder itself bears the folder's own name.
  if (name === basename(folder) && !existsSync(path)) listener.onFolderLost(folder);
}
