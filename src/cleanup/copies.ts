import { VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { hashFiles } from '../scan/hash-files.js';
import type { HashFilesOptions } from '../scan/options.js';
import { entryAt, reasonOf, systemCode } from '../files/disk.js';
import { describeChange, readLiveFile, type LiveFile } from '../quarantine/snapshot.js';
import { readJournal } from '../quarantine/journal.js';
import type { Candidate } from './keeper.js';
import { testForPlaces, testForQuarantines, type PathTest } from './places.js';
import type { CleanupReport, ListedFile } from '../report/schema.js';

/** A file of a report, as it is now. */
export interface Copy extends Candidate {
  path: string;
  /** Present when the file is as it was scanned. */
  live?: LiveFile;
  /** Present with `live`. */
  hash?: VideoHash | VidtwinError;
  /** How it is not as it was scanned. */
  problem?: string;
  isOffline: boolean;
  /** An earlier run moved it into this quarantine. */
  isQuarantined: boolean;
  isPartOrHost: boolean;
}

interface Surroundings {
  quarantined: Set<string>;
  isReference: PathTest;
  isPreferred: PathTest;
  isPartOrHost: PathTest;
  isInQuarantine: PathTest;
}

/** Editors and PowerShell's `>` can change letters beyond ASCII. A guess at the true name might be another file's. */
const RESPELLING_HINT = '; if it is there, saving the report changed its name, so write the report with scan --output';

/** Looks at every file of a report, and gets its hash: from the cache, as a rule. */
export async function examineGroups(
  { groups, settings, overlaps }: Required<CleanupReport>,
  { quarantine, preferredFolder }: { quarantine: string; preferredFolder?: string },
  options: HashFilesOptions,
): Promise<Copy[][]> {
  const surroundings: Surroundings = {
    quarantined: new Set((await readJournal(quarantine)).map(({ from }) => from)),
    isReference: await testForPlaces([...(settings.refs ?? []), ...groups.flatMap(({ reference }) => reference ?? [])]),
    isPreferred: await testForPlaces(preferredFolder === undefined ? [] : [preferredFolder]),
    isPartOrHost: await testForPlaces(overlaps.flatMap(({ a, b }) => [a.path, b.path])),
    isInQuarantine: testForQuarantines(),
  };
  const listed = groups.flatMap(({ files }) => files);
  const copies = new Array<Copy>(listed.length);
  let done = 0;
  await forEachConcurrently([...listed.keys()], options, async (i) => {
    copies[i] = await examine(listed[i], surroundings);
    options.onProgress?.({ phase: 'checking', done: ++done, total: listed.length });
  });
  const { skipSeconds, spanSeconds, cropdetect } = settings;
  await addHashes(copies, { ...options, skipSeconds, spanSeconds, cropdetect, parts: false });
  let taken = 0;
  return groups.map(({ files }) => copies.slice(taken, (taken += files.length)));
}

async function examine(file: ListedFile, surroundings: Surroundings): Promise<Copy> {
  const { path, bytes, modifiedMs } = file;
  const copy: Copy = {
    ...{ path, bytes, modifiedMs },
    isDamaged: file.damaged === true,
    isOffline: file.offline === true,
    isQuarantined: false,
    isReference: await surroundings.isReference(path),
    isPreferred: await surroundings.isPreferred(path),
    isPartOrHost: await surroundings.isPartOrHost(path),
  };
  if (copy.isOffline) return copy;
  try {
    if (surroundings.quarantined.has(path) && !(await entryAt(path))) return { ...copy, isQuarantined: true };
    const live = await readLiveFile(path);
    const isInQuarantine = await surroundings.isInQuarantine(path);
    const problem = isInQuarantine ? 'it is inside a quarantine folder' : describeChange(file, live);
    return problem ? { ...copy, problem } : { ...copy, live, modifiedMs: modifiedMs ?? live.modifiedMs };
  } catch (error) {
    const mayBeMisspelt = systemCode(error) === 'NOT_FOUND' && /[^ -~]/.test(path);
    return { ...copy, problem: reasonOf(error) + (mayBeMisspelt ? RESPELLING_HINT : '') };
  }
}

async function addHashes(copies: Copy[], options: HashFilesOptions): Promise<void> {
  const present = copies.filter(({ live }) => live);
  if (present.length === 0) return;
  const hashes = await hashFiles([...new Set(present.map(({ path }) => path))], options);
  for (const copy of present) {
    copy.hash = hashes.get(copy.path);
    if (copy.hash === undefined || copy.hash instanceof VidtwinError) continue;
    copy.isDamaged ||= copy.hash.damaged;
    if (copy.hash.contentId !== copy.live?.contentId) copy.problem = 'it changed while it was being checked';
  }
}

export function hashOf({ hash }: Copy): VideoHash | undefined {
  return hash instanceof VidtwinError ? undefined : hash;
}
