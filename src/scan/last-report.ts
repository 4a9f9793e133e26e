import { createHash } from 'node:crypto';
import type { WalkResult } from '../files/walk.js';
import { CURRENT_METHOD } from '../fingerprint/methods.js';
import { kernelStatus } from '../kernel/load.js';
import { toolsIdentity } from '../media/ffmpeg/tools.js';
import type { Report } from '../report/report.js';
import { JUDGE_VERSION } from '../search/snapshot.js';
import type { Cache } from '../store/cache/cache.js';
import { isLasting } from '../store/cache/result-table.js';
import type { Decision } from '../store/decisions/store.js';
import { seal, unseal } from '../util/sealed.js';
import { INSPECTION_VERSION } from '../verify/inspector.js';
import type { Entry } from './cache-lookup.js';
import type { Roots } from './matches.js';
import { scanSettings, type ScanOptions } from './options.js';

/** When nothing has changed since the last scan, its report is the answer, and no hash need be loaded. */

/** Raise this when the same hashes and looks would give another report. */
const LAST_REPORT_VERSION = 1;

/**
 * A digest of all that a report depends on, outside the cache. There is none for a scan that must be made afresh: whether
 * a cached file is offline can change while every scanned file stays as it was.
 */
export function inputsOf(
  roots: Roots,
  found: WalkResult,
  decisions: Decision[],
  options: ScanOptions,
): string | undefined {
  const { tolerance, durationTolerancePercent, verify, minBytes, minDurationSeconds, unique } = options;
  if (options.offline || options.retryFailed || options.cache === false) return undefined;
  const digest = createHash('sha256').update(
    JSON.stringify([
      [
        LAST_REPORT_VERSION,
        CURRENT_METHOD,
        JUDGE_VERSION,
        INSPECTION_VERSION,
        kernelStatus().name,
        toolsIdentity(options),
      ],
      [scanSettings(options), tolerance, durationTolerancePercent, verify, minBytes, minDurationSeconds, unique],
      [roots, decisions, found.problems.map(({ code, message }) => code + message).sort()],
    ]),
  );
  for (const { path, state, isReference, isNamed, isLinkTarget } of found.files) {
    const { device, inode, bytes, modifiedNs, changedNs } = state;
    // UTF-16 keeps the stray bytes of a name apart.
    digest.update(
      `${path}\0${device} ${inode} ${bytes} ${modifiedNs} ${changedNs} ${+isReference}${+isNamed}${+isLinkTarget}\0`,
      'utf16le',
    );
  }
  return digest.digest('hex');
}

export function lastReport(cache: Cache, inputs: string): Report | undefined {
  const report = unseal(
    cache.read(({ lastReport }) => lastReport.get(inputs)),
    inputs,
  ) as Report | undefined;
  return (
    report && { ...report, stats: { ...report.stats, hashed: 0, cached: report.stats.hashed + report.stats.cached } }
  );
}

/** Unless some file is to be tried again next time. */
export function saveReport(cache: Cache, inputs: string, report: Report, entries: Entry[]): void {
  if (
    entries.some(
      ({ outcome, earlierHash, earlierFailure }) =>
        (outcome && !isLasting(outcome)) || earlierHash || (earlierFailure && outcome === earlierFailure),
    )
  )
    return;
  const bytes = seal(report, inputs);
  cache.write(({ lastReport }) => lastReport.save(inputs, bytes));
}
