import { loadKeepApart } from '../store/decisions/store.js';
import { VidtwinError } from '../util/errors.js';
import { readContentId, readFullDigest } from '../files/content-id.js';
import { identityOf, statPath } from '../files/file-state.js';
import { absolutePath, realPath } from '../files/paths.js';
import { factsOf, type VideoHash } from '../fingerprint/video-hash.js';
import { explainHashes, type TestResult } from '../match/explain.js';
import type { Comparison, GroupFile, Overlap } from '../match/types.js';
import { compareClosely, type CloseComparison } from './compare-closely.js';
import { hashFiles } from './hash-files.js';
import { IDENTICAL, undecodableFacts } from './identical.js';
import { warnerOf, type ScanOptions } from './options.js';
import { REPORT_VERSION } from '../report/report.js';

export type ComparedFile = GroupFile & { undecodable?: true };

/** What `compare --format json` prints. */
export type FileComparison = CloseComparison & {
  version: typeof REPORT_VERSION;
  a: ComparedFile;
  b: ComparedFile;
  /** The user has marked the two as not duplicates, so scans keep them apart whatever `matches` says. */
  ignored: boolean;
  /** Looked for only when the two do not match as wholes. */
  overlaps?: Overlap[];
  /** With `explain`: each test of the two hashes. */
  tests?: TestResult[];
};

const SAME_FILE = {
  matches: false,
  distance: 0,
  reason: 'both paths lead to the same file, not to two copies',
} as const;

/** Throws the failure of a file that cannot be hashed, unless the other has the very same bytes. */
export async function compareFiles(
  pathA: string,
  pathB: string,
  options: ScanOptions & { explain?: boolean },
): Promise<FileComparison> {
  const paths = [pathA, pathB].map(absolutePath);
  const outcomes = await hashFiles(paths, { ...options, parts: false });
  const [a, b] = paths.map((path) => outcomes.get(path) as VideoHash | VidtwinError);
  const keepApart = await loadKeepApart();
  const describe = (first: ComparedFile, second: ComparedFile, comparison: Comparison): FileComparison => ({
    version: REPORT_VERSION,
    a: first,
    b: second,
    ...comparison,
    ignored: keepApart?.(first, second) ?? false,
  });

  if (a instanceof VidtwinError || b instanceof VidtwinError) {
    const twins = await identicalFacts(paths, options.signal).catch(() => undefined);
    if (!twins) throw a instanceof VidtwinError ? a : (b as VidtwinError);
    return describe(twins[0], twins[1], { matches: true, ...IDENTICAL, differences: [] });
  }
  if (await isOneFile(paths)) return describe(factsOf(a), factsOf(b), SAME_FILE);
  const { tolerance, durationTolerancePercent } = options;
  const close = await compareClosely(a, b, options);
  const tests = options.explain ? { tests: explainHashes(a, b, { tolerance, durationTolerancePercent }) } : {};
  const result = { ...describe(close.a, close.b, close), ...tests };
  const isSettled = close.matches || close.isVersion || !options.parts;
  return isSettled ? result : { ...result, ...(await findOverlaps(paths, options)) };
}

async function findOverlaps(paths: string[], options: ScanOptions): Promise<{ overlaps?: Overlap[] }> {
  const hashes: VideoHash[] = [];
  for (const outcome of (await hashFiles(paths, options)).values()) {
    if (outcome instanceof VidtwinError) warnerOf(options)(`could not look for common parts: ${outcome.message}`);
    else hashes.push(outcome);
  }
  if (hashes.length < paths.length) return {};
  const { searchPartsInBackground } = await import('../search/parts/search-parts.js');
  return { overlaps: (await searchPartsInBackground(hashes, { signal: options.signal })).overlaps };
}

async function identicalFacts(paths: string[], signal: AbortSignal | undefined): Promise<ComparedFile[] | undefined> {
  const [a, b] = await Promise.all(
    paths.map(async (path) => undecodableFacts(path, Number((await statPath(path)).size), await readContentId(path))),
  );
  if (a.bytes === 0 || a.contentId !== b.contentId || (await isOneFile(paths))) return undefined;
  const digests = await Promise.all(paths.map((path) => readFullDigest(path, signal)));
  return digests[0] === digests[1] ? [a, b] : undefined;
}

async function isOneFile(paths: string[]): Promise<boolean> {
  const [a, b] = await Promise.all(paths.map(async (path) => identityOf(await statPath(path)) ?? realPath(path)));
  return a === b;
}
