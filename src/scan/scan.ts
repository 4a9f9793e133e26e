import { checkPaths } from '../util/arguments.js';
import { withCache, type Cache } from '../store/cache/cache.js';
import { keepApartOf, listDecisions, type Decision, type KeepApart } from '../store/decisions/store.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { isLookalike } from '../files/lookalikes.js';
import type { WalkedFile, WalkResult } from '../files/walk.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { hashSettings } from '../fingerprint/options.js';
import { warnOnceWithoutAddon } from '../kernel/load.js';
import { DEFAULT_SEARCH_TOLERANCE, SCAN_DURATION_TOLERANCE_PERCENT } from '../match/options.js';
import { buildReport, findHardLinked } from './build-report.js';
import { absentRoots, checkKnownToCache, findFiles, rootsOf } from './find-files.js';
import { hashEntries } from './hash-entries.js';
import { groupIdentical } from './identical.js';
import { inputsOf, lastReport, saveReport } from './last-report.js';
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

/** What a scan knows once it has walked. */
interface Start {
  roots: Roots;
  found: WalkResult;
  decisions: Decision[];
  cache: Cache;
}

export interface ReportOptions extends ScanOptions {
  keepApart?: KeepApart;
  /** With `false`, the search neither reads nor saves its snapshot, as befits a few files of a large library. */
  remember?: boolean;
}

/** Finds the near-duplicate videos in folders and files. It never changes a video, and no one file makes it fail. */
export function scan(paths: string[], options: ScanOptions = {}): Promise<Report> {
  return withFiles(paths, options, async (start) => {
    const { roots, found, decisions, cache } = start;
    const inputs = inputsOf(roots, found, decisions, options);
    const known = inputs === undefined ? undefined : lastReport(cache, inputs);
    if (known) return known;
    let hasWarned = false;
    const onWarning = (message: string): void => {
      hasWarned = true;
      warnerOf(options)(message);
    };
    const states = found.files.map(({ state }) => state);
    const { report } = await gatherAndReport(start, { ...options, onWarning });
    const isSteady = found.files.every(({ state }, i) => state === states[i]);
    if (inputs !== undefined && isSteady && !hasWarned) saveReport(cache, inputs, report, found.files);
    return report;
  });
}

/** A scan that also gives its files and their hashes. */
export function scanAndKeep(paths: string[], options: ScanOptions): Promise<Gathered & { report: Report }> {
  return withFiles(paths, options, (start) => gatherAndReport(start, options));
}

async function withFiles<T>(paths: string[], options: ScanOptions, use: (start: Start) => Promise<T>): Promise<T> {
  checkPaths('paths', paths);
  checkScanOptions(options);
  const roots = rootsOf(paths, options);
  throwIfCancelled(options.signal);
  const absent = await absentRoots(roots, options);
  const decisions = options.decisions === false ? [] : await listDecisions({ file: options.decisions });
  warnOnceWithoutAddon(options.onWarning);
  return withCache(options, warnerOf(options), async (cache) => {
    checkKnownToCache(absent, cache);
    return use({ roots, found: await findFiles(roots, absent, options), decisions, cache });
  });
}

async function gatherAndReport(start: Start, options: ScanOptions): Promise<Gathered & { report: Report }> {
  const { roots, found, decisions, cache } = start;
  const { signal, exclude = [] } = options;
  const entries = await hashWalked(found.files, cache, options, (wanted) =>
    warnIfNothingToMatch(wanted, roots, options),
  );
  const offline = options.offline
    ? await findOffline(entries, cache, { settings: scanSettings(options), exclude, signal })
    : [];
  const gathered = { roots, entries, problems: found.problems, offline };
  return { ...gathered, report: await reportOn(gathered, cache, { ...options, keepApart: keepApartOf(decisions) }) };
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
