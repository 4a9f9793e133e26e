import { isThin } from '../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { hashSettings } from '../fingerprint/options.js';
import type { Nomination } from '../search/nominate/nominate.js';
import type { Cache } from '../store/cache/cache.js';
import { VidtwinError } from '../util/errors.js';
import type { Entry } from './cache-lookup.js';
import { hashEntries } from './hash-entries.js';
import type { Video } from './matches.js';
import type { ScanOptions } from './options.js';

/**
 * A thin hash counts on a closer look. Where none can follow, because the other file is offline, the file is hashed
 * again in full. So is a twin of a file with a full hash, since equal files must have equal hashes. It says whether any
 * hash has changed.
 */
export async function thickenHashes(
  videos: Map<string, Video>,
  nominations: Nomination[],
  cache: Cache,
  options: ScanOptions,
): Promise<boolean> {
  const thin = [...videos.values()].filter(({ hash, isOffline }) => !isOffline && isThin(hash.fingerprint));
  if (thin.length === 0) return false;
  const isOffline = ({ path }: VideoHash): boolean => videos.get(path)!.isOffline;
  const besideOffline = new Set(nominations.flatMap(({ a, b }) => (isOffline(a) || isOffline(b) ? [a, b] : [])));
  const inFull = new Set<string>();
  for (const { hash } of videos.values()) if (!isThin(hash.fingerprint)) inFull.add(hash.contentId);
  const wanted = thin.filter(({ hash }) => besideOffline.has(hash) || inFull.has(hash.contentId));

  const entries = wanted.map(({ entry }): Entry => ({ ...entry!, outcome: undefined }));
  await hashEntries(entries, cache, hashSettings({ ...options, thin: false }), { ...options, onProgress: undefined });
  const hashes = entries.flatMap(({ outcome }) =>
    outcome instanceof VidtwinError || isThin(outcome!.fingerprint) ? [] : [outcome!],
  );
  for (const hash of hashes) videos.get(hash.path)!.hash = hash;
  return hashes.length > 0;
}
