import type { Report } from '../../report/report.js';
import { inReportOrder } from '../build-report.js';
import { byFilesOfVersion } from '../settle/settle.js';

/** Adds to a report on some files what an earlier one said of the `settled` others. `paths` has both, in order. */
export function mergeReports(part: Report, earlier: Report, settled: Set<string>, paths: string[]): Report {
  const mergeList = (own: string[] = [], others: string[] = []): string[] => {
    const listed = new Set([...own, ...others.filter((path) => settled.has(path))]);
    return listed.size > 0 ? paths.filter((path) => listed.has(path)) : [];
  };
  const groups = earlier.groups.filter(({ files }) => settled.has(files[0].path));
  const versions = earlier.versions?.filter(({ a }) => settled.has(a.path)) ?? [];
  return {
    ...part,
    groups: inReportOrder([...part.groups, ...groups]),
    versions: [...(part.versions ?? []), ...versions].sort(byFilesOfVersion),
    ...(part.unique && { unique: mergeList(part.unique, earlier.unique) }),
    damaged: mergeList(part.damaged, earlier.damaged),
    blank: mergeList(part.blank, earlier.blank),
    stats: { ...part.stats, files: part.stats.files + settled.size, cached: part.stats.cached + settled.size },
  };
}
