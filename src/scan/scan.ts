import { warnOnceWithoutAddon } from '../kernel/load.js';
import type { Report } from '../report/report.js';
import { withCache } from '../store/cache/cache.js';
import { keepApartOf, listDecisions, type Decision } from '../store/decisions/store.js';
import { checkPaths } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import { absentRoots, checkKnownToCache, findFiles, rootsOf } from './find-files.js';
import { findOffline } from './offline.js';
import { checkScanOptions, scanSettings, warnerOf, type ScanOptions } from './options.js';
import { inputsOf } from './rescan/inputs.js';
import { rescan } from './rescan/rescan.js';
import { hashWalked, reportOn, warnIfNothingToMatch, type Gathered, type ReportOptions, type Start } from './stages.js';

/** Finds the near-duplicate videos in folders and files. It never changes a video, and no one file makes it fail. */
export function scan(paths: string[], options: ScanOptions = {}): Promise<Report> {
  return withFiles(paths, options, async (start, decided, decisions) => {
    const inputs = inputsOf(start.roots, start.found, decisions, options);
    return inputs ? rescan(start, inputs, decided) : (await scanWhole(start, decided)).report;
  });
}

/** A scan that also gives its files and their hashes. */
export function scanAndKeep(paths: string[], options: ScanOptions): Promise<Gathered & { report: Report }> {
  return withFiles(paths, options, scanWhole);
}

async function withFiles<T>(
  paths: string[],
  options: ScanOptions,
  use: (start: Start, decided: ReportOptions, decisions: Decision[]) => Promise<T>,
): Promise<T> {
  checkPaths('paths', paths);
  checkScanOptions(options);
  const roots = rootsOf(paths, options);
  throwIfCancelled(options.signal);
  const absent = await absentRoots(roots, options);
  const decisions = options.decisions === false ? [] : await listDecisions({ file: options.decisions });
  warnOnceWithoutAddon(options.onWarning);
  return withCache(options, warnerOf(options), async (cache) => {
    checkKnownToCache(absent, cache);
    const found = await findFiles(roots, absent, options);
    return use({ roots, found, cache }, { ...options, keepApart: keepApartOf(decisions) }, decisions);
  });
}

async function scanWhole(
  { roots, found, cache }: Start,
  options: ReportOptions,
): Promise<Gathered & { report: Report }> {
  const { signal, exclude = [] } = options;
  const entries = await hashWalked(found.files, cache, options, (wanted) =>
    warnIfNothingToMatch(wanted, roots, options),
  );
  const offline = options.offline
    ? await findOffline(entries, cache, { settings: scanSettings(options), exclude, signal })
    : [];
  const gathered = { roots, entries, problems: found.problems, offline };
  return { ...gathered, report: await reportOn(gathered, cache, options) };
}
