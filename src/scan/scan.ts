import { checkPaths } from '../util/arguments.js';
import { withCache, type Cache } from '../store/cache/cache.js';
import { loadKeepApart, type KeepApart } from '../store/decisions/store.js';
import { fileError, throwIfCancelled, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { isLookalike } from '../files/lookalikes.js';
import { absolutePath, isWithin } from '../files/paths.js';
import { walk, type WalkedFile } from '../files/walk.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { hashSettings } from '../fingerprint/options.js';
import { warnOnceWithoutAddon } from '../kernel/load.js';
import { DEFAULT_SEARCH_TOLERANCE, SCAN_DURATION_TOLERANCE_PERCENT } from '../match/options.js';
import { buildReport, findHardLinked } from './build-report.js';
import { hashEntries, stateOrError } from './hash-entries.js';
import { groupIdentical } from './identical.js';
import { findMatches, videosOf, type Roots } from './matches.js';
import { findOffline, type OfflineFile } from './offline.js';
import { checkScanOptions, scanSettings, warnerOf, type ScanOptions } from './options.js';
import { lookUpInCache, type Entry } from './cache-lookup.js';
import type { Report, ReportSettings } from '../report/report.js';

/** What a scan knows once its files are hashed. */
export interface Gathered {
  roots: Roots;
  entries: (WalkedFile & Entry)[];
  /** Of the walk. */
  problems: VidtwinError[];
  offline: OfflineFile[];
}

export interface ReportOptions extends ScanOptions {
  keepApart?: KeepApart;
  /** With `false`, the search neither reads nor saves its snapshot, as befits a few files of a large library. */
  remember?: boolean;
}

/** Finds the near-duplicate videos in folders and files. It never changes a video, and no one file makes it fail. */
export async function scan(paths: string[], options: ScanOptions = {}): Promise<Report> {
  return (await scanAndKeep(paths, options)).report;
}

/** A scan that also gives its files and their hashes. */
export async function scanAndKeep(paths: string[], options: ScanOptions): Promise<Gathered & { report: Report }> {
  checkPaths('paths', paths);
  checkScanOptions(options);
  const settings = scanSettings(options);
  const { signal, exclude = [], decisions } = options;
  const roots = rootsOf(paths, options);
  throwIfCancelled(signal);
  const absent = await absentRoots(roots, options);
  const keepApart = decisions === false ? undefined : await loadKeepApart({ file: decisions });
  warnOnceWithoutAddon(options.onWarning);

  return withCache(options, warnerOf(options), async (cache) => {
    checkKnownToCache(absent, cache);
    const { files, problems } = await findFiles(roots, absent, options);
    const entries = await hashWalked(files, cache, options, (wanted) => warnIfNothingToMatch(wanted, roots, options));
    const offline = options.offline ? await findOffline(entries, cache, { settings, exclude, signal }) : [];
    const gathered = { roots, entries, problems, offline };
    return { ...gathered, report: await reportOn(gathered, cache, { ...options, keepApart }) };
  });
}

/** Gives each file its outcome, from the cache or by hashing it, and returns those that take part in the scan. */
export async function hashWalked(
  files: (WalkedFile & Entry)[],
  cache: Cache,
  options: ScanOptions,
  beforeHashing?: (entries: WalkedFile[]) => void,
): Promise<(WalkedFile & Entry)[]> {
  const settings = scanSettings(options);
  const large = files.filter(({ state }) => state.bytes >= (options.minBytes ?? 0));
  await lookUpInCache(large, cache, settings, options);
  const entries = await withoutLookalikes(large, options.signal);
  beforeHashing?.(entries);
  await hashEntries(entries, cache, settings, options);
  return entries.filter(({ outcome }) => outcome instanceof VidtwinError || isLongEnough(outcome!, options));
}

const isLongEnough = ({ durationSeconds }: VideoHash, { minDurationSeconds = 0 }: ScanOptions): boolean =>
  durationSeconds >= minDurationSeconds;

export async function reportOn(gathered: Gathered, cache: Cache, options: ReportOptions): Promise<Report> {
  const { roots, entries, problems, offline } = gathered;
  const { keepApart, signal } = options;
  const videos = videosOf(
    entries,
    offline.filter(({ hash }) => hash.bytes >= (options.minBytes ?? 0) && isLongEnough(hash, options)),
    roots,
  );
  const settings = reportSettingsOf(options, roots);
  const identical = await groupIdentical(entries, cache, { hasReferences: roots.refs.length > 0, keepApart, signal });
  const matches = await findMatches(videos, cache, { ...options, roots, settings });
  const hardLinked = await findHardLinked([...matches.groups, ...identical], signal);
  return buildReport({ settings, entries, problems, videos, matches, identical, hardLinked }, options);
}

function rootsOf(paths: string[], { refs = [], listed }: ScanOptions): Roots {
  if (paths.length === 0 && !listed) throw new RangeError('paths must name at least one file or folder');
  return { paths: paths.map(absolutePath), refs: refs.map(absolutePath), listed: (listed ?? []).map(absolutePath) };
}

/** A missing root is an error, unless `offline` is set: it may then be an unplugged drive. */
async function absentRoots({ paths, refs }: Roots, { offline, signal }: ScanOptions): Promise<VidtwinError[]> {
  const absent: VidtwinError[] = [];
  await forEachConcurrently([...paths, ...refs], { signal }, async (root) => {
    const state = await stateOrError(root);
    if (!(state instanceof VidtwinError)) return;
    if (!offline) throw state;
    absent.push(state);
  });
  return absent;
}

function checkKnownToCache(absent: VidtwinError[], cache: Cache): void {
  const cached = absent.length === 0 ? [] : (cache.read(({ files }) => files.all()) ?? []);
  const unknown = absent.find((root) => !cached.some(({ path }) => isWithin(path, root.path as string)));
  if (!unknown) return;
  const { code, reason, path, cause } = unknown;
  throw new VidtwinError(code, `${reason}, and the cache knows no video there`, { path, cause });
}

async function findFiles(
  roots: Roots,
  absent: VidtwinError[],
  options: ScanOptions,
): Promise<{ files: (WalkedFile & Entry)[]; problems: VidtwinError[] }> {
  const { exclude = [], signal, onProgress } = options;
  const isThere = (root: string): boolean => !absent.some(({ path }) => path === root);
  const [paths, refs] = [roots.paths.filter(isThere), roots.refs.filter(isThere)];
  const onFound = (done: number): void => onProgress?.({ phase: 'walking', done, total: 0 });
  onFound(0);
  const found = await walk({ paths, refs, listed: roots.listed, exclude, signal, onFound, warn: warnerOf(options) });
  // A scan that could enter none of its folders has not found "no duplicates".
  const refusals = new Map(
    found.problems.filter(({ code }) => code === 'UNREADABLE').map((error) => [error.path, error]),
  );
  if (found.files.length === 0 && paths.length > 0 && paths.every((path) => refusals.has(path))) {
    throw fileError(refusals.get(paths[0]), paths[0]);
  }
  return found;
}

async function withoutLookalikes<T extends WalkedFile & Entry>(files: T[], signal?: AbortSignal): Promise<T[]> {
  const lookalikes = new Set<T>();
  const unknown = files.filter(({ outcome, isNamed }) => !outcome && !isNamed);
  await forEachConcurrently(unknown, { signal }, async (file) => {
    if (await isLookalike(file.path)) lookalikes.add(file);
  });
  return files.filter((file) => !lookalikes.has(file));
}

function warnIfNothingToMatch(files: WalkedFile[], { refs }: Roots, options: ScanOptions): void {
  if (refs.length === 0 || files.length === 0 || options.offline) return;
  const warn = warnerOf(options);
  if (files.every(({ isReference }) => isReference))
    warn('every video found is a reference, so none can be a duplicate');
  if (!files.some(({ isReference }) => isReference)) warn('the references hold no video, so nothing can match them');
}

function reportSettingsOf(options: ScanOptions, { refs }: Roots): ReportSettings {
  const { tolerance = DEFAULT_SEARCH_TOLERANCE, durationTolerancePercent = SCAN_DURATION_TOLERANCE_PERCENT } = options;
  const { skipSeconds, spanSeconds, cropdetect } = hashSettings(options);
  const span = spanSeconds === undefined ? {} : { spanSeconds };
  return { tolerance, durationTolerancePercent, skipSeconds, ...span, cropdetect, refs };
}
