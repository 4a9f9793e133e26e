import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Cache, Tables } from '../store/cache/cache.js';
import type { CachedFile, Content } from '../store/cache/file-table.js';
import type { Outcome } from '../store/cache/result-table.js';
import { throwIfCancelled, type VidtwinError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { readContentId } from '../files/content-id.js';
import { isUnchanged, type FileState, type FoundFile } from '../files/file-state.js';
import { remembered } from '../util/remembered.js';
import { findWhereabouts } from '../files/whereabouts.js';
import { isThin } from '../fingerprint/fingerprint-format.js';
import type { HashSettings } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { toolsIdentity } from '../media/ffmpeg/tools.js';
import type { HashFilesOptions } from './options.js';

/** A file on its way through a scan. Each stage fills in what it learns. */
export interface Entry extends FoundFile {
  content?: Content;
  outcome?: Outcome;
  /** The outcome came from the cache. */
  isCached?: boolean;
  digest?: string;
  /** An earlier method's hash, which the file is decoded again to replace. */
  earlierHash?: VideoHash;
  /** The failure of another ffmpeg or method. It stands only when there is no ffmpeg to try again. */
  earlierFailure?: VidtwinError;
}

/** Files looked up between two turns of the event loop: some 20 ms of work. */
const BATCH_FILES = 500;
/**
 * FAT drives and some shares give out new inode numbers at every mount. Once this many files of a drive have proved
 * to be the same under a new number, and none has not, the rest are believed without being read.
 */
const RENUMBERING_PROOFS = 32;

/** Fills in what the cache knows of each file, under its present name or an earlier one. Nothing is decoded. */
export async function lookUpInCache(
  entries: Entry[],
  cache: Cache,
  settings: HashSettings,
  options: HashFilesOptions,
): Promise<void> {
  const { signal, onProgress, retryFailed } = options;
  const unconfirmed: UnconfirmedEntry[] = [];
  const ffmpeg = toolsIdentity(options);
  const adopt = (entry: Entry, content: Content, { results }: Tables): void => {
    const { path } = entry;
    const hash = results.hash(path, content, settings);
    const isEnough = hash && (hash.timeline || !settings.parts) && (settings.thin || !isThin(hash.fingerprint));
    const failure = isEnough || retryFailed ? undefined : results.failure(path, content, settings, ffmpeg);
    entry.content = content;
    if (isEnough || failure?.holds) {
      entry.outcome = failure?.error ?? hash;
      entry.isCached = true;
    } else {
      entry.earlierHash = hash ? undefined : results.earlierHash(path, content, settings);
      entry.earlierFailure = failure?.error;
    }
  };
  const lookUp = (entry: Entry, tables: Tables): void => {
    const known = tables.files.at(entry.path);
    if (known && isUnchanged(known.state, entry.state) && known.state.inode === entry.state.inode) {
      if (known.isMoved || known.state.device !== entry.state.device) cache.write(({ files }) => files.confirm(entry));
      entry.digest = known.digest;
      adopt(entry, known.content, tables);
    } else if (known || tables.files.mayKnow(entry.state)) unconfirmed.push({ entry, known });
  };

  await inBatches(entries, signal, (batch, done) => {
    cache.read((tables) => batch.forEach((entry) => lookUp(entry, tables)));
    cache.commit();
    onProgress?.({ phase: 'checking', done: done - unconfirmed.length, total: entries.length });
  });
  const recogniser = new Recogniser(cache);
  let done = entries.length - unconfirmed.length;
  await forEachConcurrently(unconfirmed, { signal }, async (candidate) => {
    const content = await recogniser.recognise(candidate);
    if (content) cache.read((tables) => adopt(candidate.entry, content, tables));
    if (++done % BATCH_FILES === 0) cache.commit();
    onProgress?.({ phase: 'checking', done, total: entries.length });
  });
  cache.commit();
}

export async function inBatches<T>(
  items: T[],
  signal: AbortSignal | undefined,
  work: (batch: T[], done: number) => void,
): Promise<void> {
  for (let start = 0; start < items.length; start += BATCH_FILES) {
    work(items.slice(start, start + BATCH_FILES), Math.min(start + BATCH_FILES, items.length));
    await nextTurn();
    throwIfCancelled(signal);
  }
}

interface UnconfirmedEntry {
  entry: Entry;
  /** What the cache has under the same path. */
  known: CachedFile | undefined;
}

/** Finds cached contents by samples of a file's bytes, for files that have moved or been renumbered. */
class Recogniser {
  readonly #cache: Cache;
  readonly #proofsByDevice = new Map<bigint, number>();
  readonly #followed = new Map<string, Promise<void>>();

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  async recognise({ entry, known }: UnconfirmedEntry): Promise<Content | undefined> {
    if (known && isUnchanged(known.state, entry.state) && (await this.#isRenumbered(entry, known))) {
      this.#cache.write(({ files }) => files.confirm(entry));
      entry.digest = known.digest;
      return known.content;
    }
    const { path, state } = entry;
    const id = this.#cache.read(({ files }) => files.mayKnow(state)) ? await contentIdOrNothing(path) : undefined;
    // Samples cannot clear a file that was written to in place, so what its own path held before does not count.
    if (id === undefined || id === known?.content.contentId) return undefined;
    const content = this.#cache.read(({ files }) => files.contentLike(id, state));
    if (!content) return undefined;
    // Once for all such copies, and before any of them is linked.
    await remembered(this.#followed, `${id} ${state.modifiedNs}`, () => this.#markOldNames(id, state));
    this.#cache.write(({ files }) => files.link(entry, content));
    return content;
  }

  async #isRenumbered({ path, state: { device } }: Entry, known: CachedFile): Promise<boolean> {
    if ((this.#proofsByDevice.get(device) ?? 0) >= RENUMBERING_PROOFS) return true;
    const isSame = (await contentIdOrNothing(path)) === known.content.contentId;
    this.#proofsByDevice.set(device, isSame ? (this.#proofsByDevice.get(device) ?? 0) + 1 : -Infinity);
    return isSame;
  }

  /** An old name that is missing may be this very file, so it must never be offered as an offline copy of it. */
  async #markOldNames(contentId: string, state: FileState): Promise<void> {
    const oldNames = this.#cache.read(({ files }) => files.namesLike(contentId, state)) ?? [];
    for (const [file, whereabouts] of await findWhereabouts(oldNames)) {
      if (whereabouts !== 'present') this.#cache.write(({ files }) => files.markMoved(file));
    }
  }
}

/** A file that cannot be read is left to the hasher, which says why. */
export function contentIdOrNothing(path: string): Promise<string | undefined> {
  return readContentId(path).catch(() => undefined);
}
