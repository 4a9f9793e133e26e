import { checkPaths } from '../util/arguments.js';
import { withCache } from '../store/cache/cache.js';
import type { Outcome } from '../store/cache/result-table.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { absolutePath } from '../files/paths.js';
import { hashSettings } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { hashEntries, stateOrError } from './hash-entries.js';
import { checkHashFilesOptions, warnerOf, type HashFilesOptions } from './options.js';
import { lookUpInCache, type Entry } from './cache-lookup.js';

/**
 * Hashes files through the cache. The map has each path as it was given, with its hash or the reason there is none;
 * the `path` inside those is absolute. It rejects only when cancelled, or when ffmpeg is needed and missing.
 */
export async function hashFiles(
  paths: string[],
  options: HashFilesOptions = {},
): Promise<Map<string, VideoHash | VidtwinError>> {
  checkPaths('paths', paths);
  checkHashFilesOptions(options);
  const settings = hashSettings(options);
  throwIfCancelled(options.signal);

  const outcomes = new Map<string, Outcome | undefined>();
  const entries: Entry[] = [];
  await forEachConcurrently([...new Set(paths.map(absolutePath))], options, async (path) => {
    const state = await stateOrError(path);
    if (state instanceof VidtwinError) outcomes.set(path, state);
    else entries.push({ path, state });
  });
  await withCache(options, warnerOf(options), async (cache) => {
    await lookUpInCache(entries, cache, settings, options);
    await hashEntries(entries, cache, settings, options);
  });
  for (const { path, outcome } of entries) outcomes.set(path, outcome);
  return new Map(paths.map((path) => [path, outcomes.get(absolutePath(path)) as Outcome]));
}
