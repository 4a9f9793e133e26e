import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Cache } from '../store/cache/cache.js';
import { isLasting, type Outcome } from '../store/cache/result-table.js';
import { fileError, throwIfCancelled, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { isUnchanged, stateOf, statPath, type FileState } from '../files/file-state.js';
import type { Hasher } from '../hashing/hasher.js';
import type { HashSettings } from '../fingerprint/options.js';
import { fingerprintProblem } from '../fingerprint/fingerprint-format.js';
import { remembered } from '../util/remembered.js';
import { formatCount } from '../util/units.js';
import { findTools, toolsIdentity } from '../media/ffmpeg/tools.js';
import { warnerOf, type HashFilesOptions } from './options.js';
import { contentIdOrNothing, type Entry } from './cache-lookup.js';

/** Enough waiting requests for the hasher never to idle. */
const REQUESTS_PER_JOB = 4;
/** Each holds the packets of a few files in memory. */
const DRIVES_AT_ONCE = 8;

/** Hashes the entries that have no outcome yet, and commits each to the cache as it finishes. */
export async function hashEntries(
  entries: Entry[],
  cache: Cache,
  settings: HashSettings,
  options: HashFilesOptions,
): Promise<void> {
  const missing = entries.filter(({ outcome }) => !outcome);
  if (missing.length === 0) return;
  const warn = warnerOf(options);
  const hasher = options.hasher ?? (await localHasher(options));
  if (hasher instanceof VidtwinError) {
    if (!missing.every((entry) => (entry.outcome = fallBack(entry, settings) ?? entry.earlierFailure))) throw hasher;
    return warn(`going on with what the cache holds: ${hasher.message}`);
  }
  try {
    const outdated = missing.filter(({ earlierHash }) => earlierHash).length;
    if (outdated > 0) {
      const videos = formatCount(
        outdated,
        'video that an earlier vidtwin hashed is',
        'videos that an earlier vidtwin hashed are',
      );
      warn(`${videos} decoded again, once; each old hash is kept until the new one is stored`);
    }
    await hashAll(missing, { hasher, cache, settings, ffmpeg: toolsIdentity(options) }, options);
  } finally {
    if (!options.hasher) await hasher.close();
  }
}

interface Job {
  hasher: Hasher;
  cache: Cache;
  settings: HashSettings;
  /** What a failure is recorded against. */
  ffmpeg: string;
  signal: AbortSignal;
}

async function localHasher({ jobs, ffmpeg, ffprobe }: HashFilesOptions): Promise<Hasher | VidtwinError> {
  try {
    // The programs are tried while the hasher loads, and it finds them known to work.
    const [, { createLocalHasher }] = await Promise.all([
      findTools({ ffmpeg, ffprobe }),
      import('../hashing/local-hasher.js'),
    ]);
    return await createLocalHasher({ jobs, ffmpeg, ffprobe });
  } catch (error) {
    if (error instanceof VidtwinError && error.code === 'FFMPEG_MISSING') return error;
    throw error;
  }
}

async function hashAll(entries: Entry[], job: Omit<Job, 'signal'>, options: HashFilesOptions): Promise<void> {
  const { jobs = availableParallelism(), onProgress } = options;
  // A fault that ends the scan also stops the files under way.
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(options.signal ? [options.signal] : [])]);
  setMaxListeners(0, signal);
  let done = 0;
  onProgress?.({ phase: 'hashing', done, total: entries.length });
  const hashOne = async (entry: Entry): Promise<void> => {
    try {
      entry.outcome = await hashAndSave(entry, { ...job, signal });
      entry.earlierHash = undefined;
      onProgress?.({ phase: 'hashing', done: ++done, total: entries.length, path: entry.path });
    } catch (error) {
      failure.abort(error);
      throw error;
    }
  };
  const byDrive = new Map<bigint, Entry[]>();
  for (const entry of entries) remembered(byDrive, entry.state.device, () => []).push(entry);
  const limit = job.hasher.capacity ?? jobs * REQUESTS_PER_JOB;
  await forEachConcurrently([...byDrive.values()], { limit: DRIVES_AT_ONCE, signal }, (ofDrive) =>
    forEachConcurrently(ofDrive, { limit, signal }, hashOne),
  ).catch((error: unknown) => {
    // Another drive may be the first to report that it was stopped.
    throw failure.signal.aborted ? failure.signal.reason : error;
  });
}

async function hashAndSave(entry: Entry, job: Job): Promise<Outcome> {
  const { path } = entry;
  // Hours may have passed since the walk.
  const before = await stateOrError(path);
  if (before instanceof VidtwinError) return before;
  if (!isUnchanged(entry.state, before)) {
    Object.assign(entry, { state: before, content: undefined, digest: undefined, earlierHash: undefined });
  }

  // A timeline outlives a change of method, and is the dearer of the two to make.
  const timeline = entry.earlierHash?.timeline;
  const settings = timeline ? { ...job.settings, parts: false } : job.settings;
  const outcome = await tryHash(path, { ...job, settings });
  if (!isLasting(outcome) && !entry.earlierHash) return outcome;
  const contentId = outcome instanceof VidtwinError ? await contentIdOrNothing(path) : outcome.contentId;
  const after = await stateOrError(path);
  if (after instanceof VidtwinError) return after;
  if (!isUnchanged(before, after))
    return new VidtwinError('FILE_CHANGED', 'it changed while it was being read', { path });
  if (!isLasting(outcome)) return fallBack(entry, job.settings) ?? outcome;
  if (contentId === undefined) return outcome;

  job.cache.write(({ files, results }) => {
    const known = entry.content;
    entry.content = known?.contentId === contentId && files.has(known) ? known : files.add(entry, contentId);
    results.save(entry.content, settings, outcome, job.ffmpeg);
  });
  await job.cache.commitSoon();
  return timeline && !(outcome instanceof VidtwinError) ? { ...outcome, timeline } : outcome;
}

/** Lets an earlier method's hash serve a file that cannot be decoded just now, if it has all that the scan needs. */
function fallBack(entry: Entry, { parts }: HashSettings): Outcome | undefined {
  if (!entry.earlierHash || (parts && !entry.earlierHash.timeline)) return undefined;
  entry.isCached = true;
  return entry.earlierHash;
}

/** Whatever goes wrong with one file is that file's outcome. Only what would fail every file is thrown. */
async function tryHash(path: string, { hasher, settings, signal }: Job): Promise<Outcome> {
  try {
    const hash = await hasher.hash(path, settings, signal);
    // A caller's hasher may belong to another release.
    const problem = fingerprintProblem(hash.fingerprint);
    return problem === undefined ? hash : new VidtwinError('BAD_HASH', problem, { path });
  } catch (cause) {
    throwIfCancelled(signal);
    if (!(cause instanceof VidtwinError))
      return new VidtwinError('CRASHED', `hashing failed: ${String(cause)}`, { path, cause });
    if (cause.code === 'FFMPEG_MISSING') throw cause;
    return cause.path === path ? cause : new VidtwinError(cause.code, cause.reason, { path, cause });
  }
}

export function stateOrError(path: string): Promise<FileState | VidtwinError> {
  return statPath(path).then(stateOf, (error) => fileError(error, path));
}
