import { forEachConcurrently } from '../util/concurrency.js';
import { entryAt } from '../files/disk.js';
import { isWithin } from '../files/paths.js';
import type { Report } from '../report/report.js';
import type { ScanOptions } from '../scan/options.js';

/** Every video that a report names, but for its references. */
function scannedIn({ groups, versions = [], overlaps = [], unique = [], settings }: Report): string[] {
  const files = [...groups.flatMap(({ files }) => files), ...[...versions, ...overlaps].flatMap(({ a, b }) => [a, b])];
  const paths = new Set([...files.map(({ path }) => path), ...unique]);
  return [...paths].filter((path) => !settings.refs.some((ref) => isWithin(path, ref)));
}

/** A report does not say which folders were scanned, so to scan again is to scan those of its files that are there. */
export async function rescanOptionsFor(report: Report): Promise<ScanOptions> {
  const listed: string[] = [];
  await forEachConcurrently(scannedIn(report), {}, async (path) => {
    if (await entryAt(path).catch(() => true)) listed.push(path);
  });
  const { refs, ...settings } = report.settings;
  return { ...settings, ...(refs.length > 0 && { refs }), listed, parts: report.overlaps !== undefined };
}
