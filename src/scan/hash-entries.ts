import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import type { Cache } from '../store/cache/cache.js';
import { isLasting, type Outcome } from '../store/cache/result-table.js';
import { fileError, throwIfCancelled, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { isUnchanged, stateOf, statPath, type FileState } from '../files/file-state.js';
import type { Hasher } from '../hashing/hasher.js';
import type { HashSettings } from '../fingerprint/options.js';
import type { HashFilesOptions } from './options.js';
import { contentIdOrNothing, type Entry } from './cache-lookup.js';

/** Enough waiting requests for the hasher never to idle, and for it to put small files together. */
const REQUESTS_PER_JOB = 4;

/** Hashes the entries that have no outcome yet, and commits each to the cache as it finishes. */
export async function hashEntries(
  entries: Entry[],
  cache: Cache,
  settings: HashSettings,
  options: HashFilesOptions,
): Promise<void> {
  const missing = entries.filter(({ outcome }) => !outcome);
  if (missing.length === 0) return;
  const { jobs = availableParallelism(), ffmpeg, ffprobe, onProgress } = options;
  const hasher =
    options.hasher ?? (await (await import('../hashing/local-hasher.js')).createLocalHasher({ jobs, ffmpeg, ffprobe }));
  // A fault that ends the scan also stops the files under way.
  const failure = new AbortController();
  const signal = AbortSignal.any([failure.signal, ...(options.signal ? [options.signal] : [])]);
  setMaxListeners(0, signal);
  let done = 0;
  try {
    onProgress?.({ phase: 'hashing', done, total: missing.length });
    await forEachConcurrently(missing, { limit: hasher.capacity ?? jobs * REQUESTS_PER_JOB, signal }, async (entry) => {
      try {
        entry.outcome = await hashAndSave(entry, { hasher, cache, settings, signal });
        onProgress?.({ phase: 'hashing', done: ++done, total: missing.length, path: entry.path });
      } catch (error) {
        failure.abort(error);
        throw error;
      }
    });
  } finally {
    if (!options.hasher) await hasher.close();
  }
}

interface Job {
  hasher: Hasher;
  cache: Cache;
  settings: HashSettings;
  signal: AbortSignal;
}

async function hashAndSave(entry: Entry, job: Job): Promise<Outcome> {
  const { path } = entry;
  // Hours may have passed since the walk.
  const before = await stateOrError(path);
  if (before instanceof VidtwinError) return before;
  if (!isUnchanged(entry.state, before)) Object.assign(entry, { state: before, content: undefined, digest: undefined });

  const outcome = await tryHash(path, job);
  if (!isLasting(outcome)) return outcome;
  const contentId = outcome instanceof VidtwinError ? await contentIdOrNothing(path) : outcome.contentId;
  const after = await stateOrError(path);
  if (after instanceof VidtwinError) return after;
  if (!isUnchanged(before, after))
    return new VidtwinError('FILE_CHANGED', 'it changed while it was being read', { path });
  if (contentId === undefined) return outcome;

  job.cache.write(({ files, results }) => {
    const { content } = entry;
    const isKnown = content?.contentId === contentId && files.has(content);
    results.save(isKnown ? content : files.add(entry, contentId), job.settings, outcome);
  });
  job.cache.commit();
  return outcome;
}

/** Whatever goes wrong with one file is that file's outcome. Only what would fail every file is thrown. */
async function tryHash(path: string, { hasher, settings, signal }: Job): Promise<Outcome> {
  try {
    return await hasher.hash(path, settings, signal);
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
