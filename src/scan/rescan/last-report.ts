import type { Report } from '../../report/report.js';
import type { Cache } from '../../store/cache/cache.js';
import { isLasting } from '../../store/cache/result-table.js';
import { seal, unseal } from '../../util/sealed.js';
import type { Entry } from '../cache-lookup.js';

/** When nothing has changed since the last scan, its report is the answer, and no hash need be loaded. */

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
