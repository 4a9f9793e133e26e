import { isLookalike } from '../files/lookalikes.js';
import type { WalkedFile, WalkResult } from '../files/walk.js';
import { hashSettings } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { DEFAULT_SEARCH_TOLERANCE, reachPercentOf } from '../match/options.js';
import type { Report, ReportSettings } from '../report/report.js';
import type { Cache } from '../store/cache/cache.js';
import type { KeepApart } from '../store/decisions/store.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { VidtwinError } from '../util/errors.js';
import { buildReport, findHardLinked, type Findings } from './build-report.js';
import { lookUpInCache, type Entry } from './cache-lookup.js';
import { hashEntries } from './hash-entries.js';
import { groupIdentical } from './identical.js';
import { findMatches, videosOf, type Remembering, type Roots } from './matches.js';
import type { OfflineFile } from './offline.js';
import { scanSettings, warnerOf, type ScanOptions } from './options.js';

/** The stages after the walk, which a whole scan, a rescan and a watch each run on the files that concern them. */

/** What a scan knows once it has walked. */
export interface Start {
  roots: Roots;
  found: WalkResult;
  cache: Cache;
}

/** What a scan knows once its files are hashed. */
export interface Gathered {
  roots: Roots;
  entries: (WalkedFile & Entry)[];
  /** Of the walk. */
  problems: VidtwinError[];
  offline: OfflineFile[];
}

export interface ReportOptions extends ScanOptions, Remembering {
  keepApart?: KeepApart;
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
  return buildReport(await findingsOn(gathered, cache, options), options);
}

export async function findingsOn(gathered: Gathered, cache: Cache, options: ReportOptions): Promise<Findings> {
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
  return { settings, entries, problems, videos, matches, identical, hardLinked };
}

async function withoutLookalikes<T extends WalkedFile & Entry>(files: T[], signal?: AbortSignal): Promise<T[]> {
  const lookalikes = new Set<T>();
  const unknown = files.filter(({ outcome, isNamed }) => !outcome && !isNamed);
  await forEachConcurrently(unknown, { signal }, async (file) => {
    if (await isLookalike(file.path)) lookalikes.add(file);
  });
  return files.filter((file) => !lookalikes.has(file));
}

export function warnIfNothingToMatch(files: WalkedFile[], { refs }: Roots, options: ScanOptions): void {
  if (refs.length === 0 || files.length === 0 || options.offline) return;
  const warn = warnerOf(options);
  if (files.every(({ isReference }) => isReference))
    warn('every video found is a reference, so none can be a duplicate');
  if (!files.some(({ isReference }) => isReference)) warn('the references hold no video, so nothing can match them');
}

function reportSettingsOf(options: ScanOptions, { refs }: Roots): ReportSettings {
  const { tolerance = DEFAULT_SEARCH_TOLERANCE } = options;
  const { skipSeconds, spanSeconds, cropdetect } = hashSettings(options);
  const span = spanSeconds === undefined ? {} : { spanSeconds };
  return { tolerance, durationTolerancePercent: reachPercentOf(options), skipSeconds, ...span, cropdetect, refs };
}
