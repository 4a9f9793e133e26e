import { setTimeout as sleep } from 'node:timers/promises';
import { localTools, type Tools } from '../cluster/local-tools.js';
import { compileExcludes } from '../files/excludes.js';
import { absolutePath } from '../files/paths.js';
import { lookUpInCache } from '../scan/cache-lookup.js';
import { videosOf } from '../scan/matches.js';
import { checkScanOptions, scanSettings, warnerOf, type ScanOptions } from '../scan/options.js';
import { scanAndKeep } from '../scan/scan.js';
import { withCache, type Cache } from '../store/cache/cache.js';
import { checkNumber, checkPaths } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import { finishInBackground } from '../util/incremental.js';
import { receive, type Library } from './arrivals.js';
import { Catalog } from './catalog.js';
import { Changes } from './changes.js';
import { Drives } from './drives.js';
import { Neighbours } from './neighbours.js';
import { Tracker } from './tracker.js';
import { DEFAULT_POLL_SECONDS, DEFAULT_SETTLE_SECONDS, type WatchEvent, type WatchOptions } from './types.js';

/** Between two rounds. Both halves of a rename come within it, and nobody notices the delay. */
const ROUND_MS = 200;
const DRIVE_CHECK_MS = 2000;
/** Enough to keep the decoders busy when many files arrive together, and few enough to report the first ones soon. */
const ARRIVALS_AT_ONCE = 16;

export async function* watch(paths: string[], options: WatchOptions): AsyncGenerator<WatchEvent, void, void> {
  checkPaths('paths', paths);
  checkScanOptions(options);
  const { poll = false, settleSeconds = DEFAULT_SETTLE_SECONDS, refs = [], listed = [], exclude = [] } = options;
  checkNumber('settleSeconds', settleSeconds, 0);
  const pollSeconds = poll === false ? undefined : checkNumber('poll', poll === true ? DEFAULT_POLL_SECONDS : poll, 0);
  const { signal = new AbortController().signal } = options;

  const drives = new Drives();
  await drives.add([...paths, ...refs].map(absolutePath), true);
  await drives.add(listed.map(absolutePath), false);
  const isExcluded = (await compileExcludes(exclude)).test;
  const changes = new Changes(drives, { pollSeconds, isExcluded, warn: warnerOf(options) });
  const tools = await toolsFor(options);
  try {
    // Before the scan, so that nothing which arrives during it is missed.
    await changes.start(signal);
    const reading = { ...options, hasher: tools.hasher, inspector: tools.inspector, signal };
    const library = yield* firstScan(paths, drives, reading);
    yield* follow(library, changes, 1000 * settleSeconds, { ...reading, onProgress: undefined, unique: false });
  } finally {
    await Promise.all([changes.close(), tools.close()]);
  }
}

async function toolsFor(options: WatchOptions): Promise<Tools> {
  if (options.redis === undefined) return localTools(options);
  return (await import('../cluster/scanner/cluster.js')).joinCluster(options.redis, options);
}

async function* firstScan(paths: string[], drives: Drives, options: ScanOptions): AsyncGenerator<WatchEvent, Library> {
  const { roots, entries, offline, report } = await scanAndKeep(paths, options);
  const neighbours = new Neighbours(options);
  const catalog = new Catalog(neighbours);
  for (const entry of entries) catalog.add(entry);
  const roles = videosOf([], offline, roots);
  for (const { path, state, hash } of offline) {
    const isReference = roles.get(path)?.isReference ?? false;
    catalog.add({ path, state, outcome: hash, isAway: true, isReference, isNamed: false, isLinkTarget: false });
  }
  catalog.noteFamilies(report);
  await finishInBackground(neighbours.prepare(), { signal: options.signal });
  yield { type: 'scanned', report };
  return { roots, catalog, drives };
}

async function* follow(
  library: Library,
  changes: Changes,
  settleMs: number,
  options: ScanOptions & { signal: AbortSignal },
): AsyncGenerator<WatchEvent, never> {
  const { roots, catalog, drives } = library;
  const { signal, exclude = [], offline = false } = options;
  const recheck = (path: string): void => changes.note(path);
  const tracker = new Tracker(catalog, drives, { roots, exclude, settleMs, offline, recheck, signal });
  const inCache = cacheOpener(options);
  for (let checkedMs = -Infinity; ;) {
    throwIfCancelled(signal);
    const renames = await changes.handOver(signal, (places) => tracker.update(places));
    if (renames.length > 0) {
      // The cache learns the new names, or a later scan of cached videos would take the old ones for copies.
      const files = renames.map(({ file: { path, state } }) => ({ path, state }));
      await inCache((cache, own) => lookUpInCache(files, cache, scanSettings(options), own));
      for (const { from, file } of renames) yield { type: 'renamed', from, path: file.path };
    }

    const settled = await tracker.settled(ARRIVALS_AT_ONCE);
    const { hasLosses } = tracker;
    if (hasLosses || settled.length > 0 || performance.now() - checkedMs >= DRIVE_CHECK_MS) {
      const { events, isRemounted } = await drives.check();
      checkedMs = performance.now();
      if (isRemounted) await changes.restart(signal);
      yield* events;
    }
    for (const { path, outcome } of hasLosses ? await tracker.removed() : []) {
      if (!outcome) continue;
      changes.noteRemoval();
      yield { type: 'removed', path };
    }
    if (settled.length > 0) yield* await inCache((cache, own) => receive(settled, library, cache, own));
    else await sleep(ROUND_MS, undefined, { signal }).catch(() => {});
  }
}

/**
 * Opens the cache only while there is work, so that it can be pruned or cleared in between. Each use gets a signal of its
 * own, since Node.js lets a signal keep a trace of every other that was derived from it.
 */
function cacheOpener(
  options: ScanOptions & { signal: AbortSignal },
): <T>(use: (cache: Cache, options: ScanOptions) => Promise<T>) => Promise<T> {
  let lastWarning: string | undefined;
  const warn = (message: string): void => {
    if (message !== lastWarning) warnerOf(options)((lastWarning = message));
  };
  return async (use) => {
    throwIfCancelled(options.signal);
    const own = new AbortController();
    const abort = (): void => own.abort(options.signal.reason);
    options.signal.addEventListener('abort', abort);
    const ownOptions = { ...options, signal: own.signal };
    return withCache(ownOptions, warn, (cache) => use(cache, ownOptions)).finally(() =>
      options.signal.removeEventListener('abort', abort),
    );
  };
}
