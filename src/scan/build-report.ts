import { VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { statPath } from '../files/file-state.js';
import { viewCount } from '../fingerprint/fingerprint-format.js';
import { byPath } from '../files/paths.js';
import { kernelStatus } from '../kernel/load.js';
import type { GroupFile, MatchGroup } from '../match/types.js';
import type { Matches, Video } from './matches.js';
import type { ScanOptions } from './options.js';
import type { Entry } from './cache-lookup.js';
import { REPORT_VERSION, savingOf } from '../report/report.js';
import type { Report, ReportFile, ReportGroup, ReportSettings, SkippedFile } from '../report/report.js';

export interface Findings {
  settings: ReportSettings;
  entries: Entry[];
  /** Of the walk. */
  problems: VidtwinError[];
  videos: Map<string, Video>;
  matches: Matches;
  identical: ReportGroup[];
  hardLinked: Set<string>;
}

/** The paths in groups that share their bytes with another name, so that moving them wins no space. */
export async function findHardLinked(groups: MatchGroup[], signal: AbortSignal | undefined): Promise<Set<string>> {
  const found = new Set<string>();
  await forEachConcurrently(
    groups.flatMap(({ files }) => files),
    { signal },
    async ({ path }) => {
      if (((await statPath(path).catch(() => undefined))?.nlink ?? 1n) > 1n) found.add(path);
    },
  );
  return found;
}

export function buildReport(findings: Findings, options: Pick<ScanOptions, 'unique' | 'offline'>): Report {
  const { settings, entries, videos, matches, identical } = findings;
  // A listed file that is missing but known offline has taken part, so it was not skipped.
  const problems = findings.problems.filter(({ path = '' }) => !videos.has(path));
  const marked = (file: ReportFile): ReportFile => ({
    ...file,
    ...(videos.get(file.path)?.isLinkTarget && { linked: true }),
    ...(findings.hardLinked.has(file.path) && { hardLinked: true }),
  });
  const describe = (file: GroupFile): ReportFile => {
    const { modifiedMs, isOffline } = videos.get(file.path) as Video;
    return isOffline ? { ...file, modifiedMs, offline: true } : marked({ ...file, modifiedMs });
  };
  const groups = inReportOrder([
    ...matches.groups.map((group) => ({ ...group, files: group.files.map(describe) })),
    ...identical.map((group) => ({ ...group, files: group.files.map(marked) })),
  ]);

  const pathsOf = (test: (video: Video) => boolean): string[] =>
    [...videos.values()].filter(test).map(({ hash }) => hash.path);
  const grouped = new Set(groups.flatMap(({ files }) => files.map(({ path }) => path)));
  const { overlaps = [], sharedStretches = [] } = matches.parts ?? {};
  const stretches = [...overlaps.flatMap(({ a, b }) => [a, b]), ...sharedStretches.flatMap(({ files }) => files)];
  const inParts = new Set(stretches.map(({ path }) => path));
  const isBlank = ({ hash, isOffline }: Video): boolean => !isOffline && viewCount(hash.fingerprint) === 0;
  const isUnique = ({ hash, isReference, isOffline }: Video): boolean =>
    !isReference && !isOffline && !grouped.has(hash.path) && viewCount(hash.fingerprint) > 0;
  const isNamedOffline = ({ hash, isOffline }: Video): boolean =>
    isOffline && (grouped.has(hash.path) || inParts.has(hash.path));

  const failures = entries.map(({ outcome }) => outcome).filter((outcome) => outcome instanceof VidtwinError);
  const cached = entries.filter(({ outcome, isCached }) => isCached && !(outcome instanceof VidtwinError)).length;
  return {
    version: REPORT_VERSION,
    settings,
    groups,
    versions: matches.versions.map((version) => ({ ...version, a: describe(version.a), b: describe(version.b) })),
    ...matches.parts,
    ...(options.unique && { unique: pathsOf(isUnique) }),
    ...(options.offline && { offline: pathsOf(isNamedOffline) }),
    damaged: pathsOf(({ hash, isOffline }) => hash.damaged && !isOffline),
    blank: pathsOf(isBlank),
    skipped: [...problems, ...failures].map(skippedFile).sort(byPath),
    stats: {
      files: entries.length + problems.length,
      hashed: entries.length - failures.length - cached,
      cached,
      ...(matches.ignored.length > 0 && { ignoredPairs: matches.ignored.length }),
      kernel: kernelStatus().name,
    },
  };
}

/** The largest saving first. */
export function inReportOrder(groups: ReportGroup[]): ReportGroup[] {
  return groups
    .map((group) => ({ group, saving: savingOf(group), path: group.files[0].path }))
    .sort((a, b) => b.saving - a.saving || byPath(a, b))
    .map(({ group }) => group);
}

function skippedFile({ path = '', code, reason }: VidtwinError): SkippedFile {
  return { path, code, message: reason };
}
