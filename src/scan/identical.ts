import type { Cache } from '../store/cache/cache.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { readFullDigest } from '../files/content-id.js';
import { isUnchanged, modifiedMsOf } from '../files/file-state.js';
import type { VideoFacts } from '../fingerprint/video-hash.js';
import type { Match } from '../match/types.js';
import { stateOrError } from './hash-entries.js';
import { contentIdOrNothing, type Entry } from './cache-lookup.js';
import type { ReportFile, ReportGroup } from '../report/report.js';

type Candidate = Entry & { isReference: boolean };

export interface IdenticalOptions {
  hasReferences: boolean;
  keepApart?: (a: { contentId: string }, b: { contentId: string }) => boolean;
  signal?: AbortSignal;
}

/** Whole files are read, and more readers would only make a disk seek. */
const READERS = 2;
export const IDENTICAL: Omit<Match, 'differences'> = {
  distance: 0,
  offsetSeconds: 0,
  speed: 1,
  missingSeconds: 0,
  extraSeconds: 0,
  segments: [],
};

/** Groups the files that could not be decoded but agree in every byte. Empty files have nothing to agree in. */
export async function groupIdentical(
  entries: Candidate[],
  cache: Cache,
  options: IdenticalOptions,
): Promise<ReportGroup[]> {
  const failed = entries.filter(
    ({ outcome, state }) => outcome instanceof VidtwinError && outcome.code !== 'FILE_CHANGED' && state.bytes > 0,
  );
  const contentIds = new Map<Entry, string | undefined>();
  const sameSize = setsOf(failed, ({ state }) => String(state.bytes)).flat();
  await forEachConcurrently(sameSize, options, async (entry) => {
    contentIds.set(entry, entry.content?.contentId ?? (await contentIdOrNothing(entry.path)));
  });
  const sameSamples = setsOf(sameSize, (entry) => contentIds.get(entry)).flat();
  const unread = sameSamples.filter(({ digest }) => digest === undefined);
  await forEachConcurrently(unread, { ...options, limit: READERS }, (entry) => addDigest(entry, cache, options.signal));

  return setsOf(sameSamples, ({ digest }) => digest).flatMap((copies) => {
    const contentId = contentIds.get(copies[0]) as string;
    if (options.keepApart?.({ contentId }, { contentId })) return [];
    const groupOf = ([first, ...rest]: Entry[]): ReportFile[] => [
      describe(first, contentId),
      ...rest.map((entry) => ({ ...describe(entry, contentId), ...IDENTICAL, differences: [] })),
    ];
    if (!options.hasReferences) return [{ files: groupOf(copies) }];
    const scanned = copies.filter(({ isReference }) => !isReference);
    const references = scanned.length === 0 ? [] : copies.filter(({ isReference }) => isReference);
    return references.map((reference) => ({ reference: reference.path, files: groupOf([reference, ...scanned]) }));
  });
}

async function addDigest(entry: Entry, cache: Cache, signal: AbortSignal | undefined): Promise<void> {
  // The file is already listed as skipped, so one that cannot be read whole just stays out of the groups.
  const digest = await readFullDigest(entry.path, signal).catch(() => throwIfCancelled(signal));
  const state = await stateOrError(entry.path);
  if (!digest || state instanceof VidtwinError || !isUnchanged(entry.state, state)) return;
  entry.digest = digest;
  cache.write(({ files }) => files.setDigest(entry, digest));
  cache.commit();
}

/** The sets of two or more items that share a key. */
function setsOf<T>(items: T[], keyOf: (item: T) => string | undefined): T[][] {
  const sets = new Map<string | undefined, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!sets.get(key)?.push(item)) sets.set(key, [item]);
  }
  sets.delete(undefined);
  return [...sets.values()].filter((set) => set.length > 1);
}

function describe({ path, state }: Entry, contentId: string): ReportFile {
  return { ...undecodableFacts(path, state.bytes, contentId), modifiedMs: modifiedMsOf(state) };
}

export function undecodableFacts(path: string, bytes: number, contentId: string): VideoFacts & { undecodable: true } {
  const picture = { durationSeconds: 0, width: 0, height: 0, codec: '', frameRate: 0, bitRate: 0 };
  const tracks = { audioTracks: 0, subtitleTracks: 0, hdr: false, damaged: false };
  return { path, bytes, ...picture, ...tracks, contentId, undecodable: true };
}
