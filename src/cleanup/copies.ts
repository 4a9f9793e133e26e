import { VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { hashFiles } from '../scan/hash-files.js';
import type { HashFilesOptions } from '../scan/options.js';
import { entryAt, reasonOf, systemCode, testForRoots, type PathTest } from '../files/disk.js';
import { expiringPlaceAt } from '../files/places-around.js';
import { describeChange, readLiveFile, type LiveFile } from '../quarantine/snapshot.js';
import { readJournal } from '../quarantine/journal.js';
import { testForQuarantines } from '../quarantine/quarantine-folder.js';
import { isLinkInPlace } from '../quarantine/link.js';
import type { MoveRecord } from '../quarantine/move-record.js';
import type { Candidate } from './keeper.js';
import type { CleanupReport, ListedFile } from '../report/schema.js';

/** A file of a report, as it is now. */
export interface Copy extends Candidate {
  /** Present when the file is as it was scanned. */
  live?: LiveFile;
  /** Present with `live`. */
  hash?: VideoHash | VidtwinError;
  /** How it is not as it was scanned. */
  problem?: string;
  /** An earlier run moved it into this quarantine. */
  isQuarantined: boolean;
  isReference: boolean;
  isPartOrHost: boolean;
  /** The scan found a symbolic link to it. */
  isLinked: boolean;
  /** The kind of place, if other software will delete it. */
  expiringPlace?: string;
  /** The folders of the keep rules that it lies below. */
  preferredFolders: string[];
}

interface PlaceTests {
  quarantined: Map<string, MoveRecord>;
  isReference: PathTest;
  isPartOrHost: PathTest;
  isInQuarantine: PathTest;
  preferred: [folder: string, isBelow: PathTest][];
}

/** Editors and PowerShell's `>` can change letters beyond ASCII. A guess at the true name might be another file's. */
const RESPELLING_HINT = '; if it is there, saving the report changed its name, so write the report with scan --output';

/** Looks at every file of a report, and gets its hash: from the cache, as a rule. */
export async function examineGroups(
  { groups, settings, overlaps }: Required<CleanupReport>,
  { quarantine, preferredFolders }: { quarantine: string; preferredFolders: string[] },
  options: HashFilesOptions,
): Promise<Copy[][]> {
  const moved = (await readJournal(quarantine)).filter(({ event }) => event !== 'restored');
  const tests: PlaceTests = {
    quarantined: new Map(moved.map((entry) => [entry.from, entry])),
    isReference: await testForRoots([...(settings.refs ?? []), ...groups.flatMap(({ reference }) => reference ?? [])]),
    isPartOrHost: await testForRoots(overlaps.flatMap(({ a, b }) => [a.path, b.path])),
    isInQuarantine: testForQuarantines(),
    preferred: await Promise.all(preferredFolders.map(async (folder) => [folder, await testForRoots([folder])])),
  };
  const listed = groups.flatMap(({ files }) => files);
  const copies = new Array<Copy>(listed.length);
  let done = 0;
  await forEachConcurrently([...listed.keys()], options, async (i) => {
    copies[i] = await examine(listed[i], tests);
    options.onProgress?.({ phase: 'checking', done: ++done, total: listed.length });
  });
  await addHashes(copies, options);
  let taken = 0;
  return groups.map(({ files }) => copies.slice(taken, (taken += files.length)));
}

async function examine(file: ListedFile, tests: PlaceTests): Promise<Copy> {
  const { path, bytes, modifiedMs, damaged } = file;
  const copy: Copy = {
    ...{ path, bytes, modifiedMs, damaged },
    isQuarantined: false,
    isReference: await tests.isReference(path),
    isPartOrHost: await tests.isPartOrHost(path),
    isLinked: file.linked === true,
    expiringPlace: await expiringPlaceAt(path),
    preferredFolders: [],
  };
  for (const [folder, isBelow] of tests.preferred) if (await isBelow(path)) copy.preferredFolders.push(folder);
  if (file.offline) return copy;
  try {
    const moved = tests.quarantined.get(path);
    if (moved && (!(await entryAt(path)) || (await isLinkInPlace(moved)))) return { ...copy, isQuarantined: true };
    const live = await readLiveFile(path);
    const isInQuarantine = await tests.isInQuarantine(path);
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
  const hashes = await hashFiles([...new Set(present.map(({ path }) => path))], { ...options, thin: true });
  for (const copy of present) {
    copy.hash = hashes.get(copy.path);
    if (copy.hash === undefined || copy.hash instanceof VidtwinError) continue;
    copy.damaged ||= copy.hash.damaged;
    if (copy.hash.contentId !== copy.live?.contentId) copy.problem = 'it changed while it was being checked';
  }
}

export function hashOf({ hash }: Copy): VideoHash | undefined {
  return hash instanceof VidtwinError ? undefined : hash;
}
