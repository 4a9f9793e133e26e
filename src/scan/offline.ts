import type { Cache } from '../store/cache/cache.js';
import type { CachedFile } from '../store/cache/file-table.js';
import { VidtwinError } from '../util/errors.js';
import { compileExcludes } from '../files/excludes.js';
import type { FoundFile } from '../files/file-state.js';
import { findWhereabouts } from '../files/whereabouts.js';
import type { HashSettings } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { inBatches, type Entry } from './cache-lookup.js';

export interface OfflineFile extends FoundFile {
  hash: VideoHash;
}

export interface OfflineOptions {
  settings: HashSettings;
  exclude: string[];
  signal?: AbortSignal;
}

/** The cached videos that are out of reach, less those known to be deleted or to be a present file's old name. */
export async function findOffline(
  present: Entry[],
  cache: Cache,
  { settings, exclude, signal }: OfflineOptions,
): Promise<OfflineFile[]> {
  const { test: isExcluded } = await compileExcludes(exclude);
  const presentPaths = new Set(present.map(({ path }) => path));
  const others = (cache.read(({ files }) => files.all()) ?? []).filter(
    ({ path, isMoved }) => !isMoved && !presentPaths.has(path) && !isExcluded(path, path, ''),
  );
  const whereabouts = await findWhereabouts(others, signal);

  const seen = new Set<string>();
  for (const { state, outcome } of present) {
    if (outcome && !(outcome instanceof VidtwinError)) seen.add(identity(state.inode, outcome.contentId));
  }
  const isOffline = (file: CachedFile): boolean => {
    if (whereabouts.get(file) === 'present' || whereabouts.get(file) === 'deleted') return false;
    return seen.size < seen.add(identity(file.state.inode, file.content.contentId)).size;
  };

  const found: OfflineFile[] = [];
  await inBatches(others.filter(isOffline), signal, (batch) =>
    cache.read(({ results }) => {
      for (const { path, state, content } of batch) {
        const hash = results.hash(path, content, settings) ?? results.earlierHash(path, content, settings);
        if (hash) found.push({ path, state, hash });
      }
    }),
  );
  return found;
}

/** Without the device, whose number can change when a drive is mounted elsewhere. */
function identity(inode: bigint, contentId: string): string {
  return `${inode}:${contentId}`;
}
