import { byPath } from '../files/paths.js';
import type { WalkedFile } from '../files/walk.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { Report } from '../report/report.js';
import { stateOrError } from '../scan/hash-entries.js';
import type { Roots } from '../scan/matches.js';
import type { ScanOptions } from '../scan/options.js';
import { hashWalked, reportOn, type Gathered, type ReportOptions } from '../scan/stages.js';
import type { Cache } from '../store/cache/cache.js';
import { loadKeepApart } from '../store/decisions/store.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { VidtwinError } from '../util/errors.js';
import { hashOf, type Catalog, type KnownFile } from './catalog.js';
import type { Drives } from './drives.js';
import type { Arrival } from './types.js';

export interface Library {
  roots: Roots;
  catalog: Catalog;
  drives: Drives;
}

/**
 * Hashes files, adds them to the catalog one by one, and has the scan's own stages report on each and its neighbours.
 * Of two copies that arrive together, the second therefore names the first.
 */
export async function receive(
  files: WalkedFile[],
  library: Library,
  cache: Cache,
  options: ScanOptions,
): Promise<Arrival[]> {
  const { catalog } = library;
  // An empty file is the place that a browser holds for a download.
  const filled = files.filter(({ state }) => state.bytes > 0).map((file) => ({ ...file }));
  const entries = new Map((await hashWalked(filled, cache, options)).map((entry) => [entry.path, entry]));
  // Read each time, as pairs can be marked while the watch runs.
  const keepApart = options.decisions === false ? undefined : await loadKeepApart({ file: options.decisions });
  const arrivals: Arrival[] = [];
  for (const walked of files) {
    const file: KnownFile = entries.get(walked.path) ?? walked;
    // One that changed or went while it was read is left to the survey that follows.
    if (file.outcome instanceof VidtwinError && ['FILE_CHANGED', 'NOT_FOUND'].includes(file.outcome.code)) continue;
    const before = catalog.at(file.path);
    const isNoNews = before !== undefined && isSameVideo(before, file);
    catalog.add(Object.assign(file, { otherNames: before?.otherNames, family: isNoNews ? before.family : undefined }));
    if (!file.outcome || isNoNews) continue;
    arrivals.push(await judge(file, library, cache, { ...options, keepApart, remember: false }));
  }
  return arrivals;
}

/** A new owner, mode or hard link changes a file's ctime, and is no news. */
function isSameVideo(before: KnownFile, after: KnownFile): boolean {
  const [was, is] = [hashOf(before), hashOf(after)];
  return was !== undefined && was.contentId === is?.contentId && before.state.modifiedNs === after.state.modifiedNs;
}

async function judge(file: KnownFile, library: Library, cache: Cache, options: ReportOptions): Promise<Arrival> {
  const { roots, catalog, drives } = library;
  const near = await catalog.near(file, roots.refs.length > 0, options.signal);
  const others = new Set([...near, ...(await sharingParts(file, catalog, options))]);
  const gathered: Gathered = { roots, entries: [file], problems: [], offline: [] };
  await forEachConcurrently([...others], options, async (other) => {
    const { path, state } = other;
    const [hash, now] = [hashOf(other), await stateOrError(path)];
    // The catalog can be behind, and a file that is gone or rewritten is no copy.
    if (!(now instanceof VidtwinError)) {
      if (now.bytes === state.bytes && now.modifiedNs === state.modifiedNs) gathered.entries.push(other);
    } else if (hash && (other.isAway || drives.isAway(path))) gathered.offline.push({ path, state, hash });
  });
  gathered.entries.sort(byPath);
  const report = await reportOn(gathered, cache, options);
  catalog.noteFamilies(report);
  return findingsOn(file, report);
}

/** A clip can lie anywhere in any video, so every timeline is searched. */
async function sharingParts(file: KnownFile, catalog: Catalog, { signal }: ReportOptions): Promise<KnownFile[]> {
  const hash = hashOf(file);
  if (!hash?.timeline) return [];
  const isOther = (other?: VideoHash): other is VideoHash => other !== hash && other?.timeline !== undefined;
  const others = catalog.all().map(hashOf).filter(isOther);
  const { searchPartsInBackground } = await import('../search/parts/search-parts.js');
  const { overlaps, sharedStretches } = await searchPartsInBackground(others, { references: [hash], signal });
  const stretches = [...overlaps.map(({ b }) => b), ...sharedStretches.flatMap(({ files }) => files)];
  return stretches.flatMap(({ path }) => (path === file.path ? [] : (catalog.at(path) ?? [])));
}

function findingsOn({ path, isReference }: KnownFile, report: Report): Arrival {
  const isIt = (file: { path: string }): boolean => file.path === path;
  const skipped = report.skipped.find(isIt);
  return {
    type: 'arrived',
    path,
    groups: report.groups.filter(({ files }) => files.some(isIt)),
    versions: (report.versions ?? []).filter(({ a, b }) => isIt(a) || isIt(b)),
    ...(report.overlaps && { overlaps: report.overlaps.filter(({ a, b }) => isIt(a) || isIt(b)) }),
    ...(isReference && { reference: true }),
    ...(report.damaged.includes(path) && { damaged: true }),
    ...(report.blank?.includes(path) && { blank: true }),
    ...(skipped && { skipped }),
  };
}
