import { existsSync, statSync } from 'node:fs';
import type { Database } from 'better-sqlite3';
import { VidtwinError } from '../../util/errors.js';
import { fsPath } from '../../files/raw-path.js';
import { findWhereabouts } from '../../files/whereabouts.js';
import { CURRENT_METHOD } from '../../fingerprint/methods.js';
import { connect, inodeOf, retryWhileBusy, setAside } from './connection.js';
import { cacheError, isBusy, isCorrupt } from './faults.js';
import { FileTable, type CachedFile } from './file-table.js';
import { CACHE_VERSION } from './schema.js';

/** What the `cache` command does. Unlike a scan, these fail when the cache does, and none creates a cache. */

export interface CacheStats {
  path: string;
  version: number;
  bytes: number;
  readOnly: boolean;
  files: number;
  hashes: number;
  /** Those of the hashes that an earlier method made. */
  outdatedHashes: number;
  timelines: number;
  failures: number;
  pairs: number;
}

export interface PrunePlan {
  drop: CachedFile[];
  /** On drives that are not reachable, and kept. */
  spared: CachedFile[];
  /** Earlier contents of files that have changed since. */
  replaced: number;
  /** The contents whose hashes and failures of earlier methods go. */
  outdated: bigint[];
  /** The hashes of earlier methods that reachable files have, whether they go or not. */
  outdatedHashes: number;
}

export interface PruneOptions {
  unreachable?: boolean;
  outdated?: boolean;
  signal?: AbortSignal;
}

const UNNAMED_CONTENTS = 'FROM contents WHERE id NOT IN (SELECT content FROM files)';
/** `settings` starts with the method's number. */
const IS_OUTDATED = `CAST(settings AS INTEGER) < ${CURRENT_METHOD}`;

export async function cacheStats(file: string): Promise<CacheStats> {
  const bytes = [file, `${file}-wal`].reduce((sum, path) => sum + (existsSync(path) ? statSync(path).size : 0), 0);
  const empty = {
    path: file,
    version: CACHE_VERSION,
    bytes,
    readOnly: false,
    files: 0,
    hashes: 0,
    outdatedHashes: 0,
    timelines: 0,
    failures: 0,
    pairs: 0,
  };
  const counts = await withDatabase(file, (database, readOnly) => ({
    readOnly,
    files: count(database, 'FROM files WHERE NOT moved'),
    hashes: count(database, 'FROM hashes'),
    outdatedHashes: count(database, `FROM hashes WHERE ${IS_OUTDATED}`),
    timelines: count(database, 'FROM timelines'),
    failures: count(database, 'FROM failures'),
    pairs: count(database, 'FROM pairs'),
  }));
  return { ...empty, ...counts };
}

export async function planPrune(file: string, options: PruneOptions): Promise<PrunePlan> {
  const found = await withDatabase(file, (database) => {
    const outdatedIn = (table: string): bigint[] =>
      database.prepare<[], bigint>(`SELECT content FROM ${table} WHERE ${IS_OUTDATED}`).pluck().safeIntegers().all();
    const [hashes, failures] = ['hashes', 'failures'].map(outdatedIn);
    return { files: new FileTable(database).all(), replaced: count(database, UNNAMED_CONTENTS), hashes, failures };
  });
  const { files = [], replaced = 0, hashes = [], failures = [] } = found ?? {};
  const whereabouts = await findWhereabouts(files, options.signal);
  const isPresent = (entry: CachedFile): boolean => whereabouts.get(entry) === 'present';
  const isSpared = (entry: CachedFile): boolean => !options.unreachable && whereabouts.get(entry) === 'unreachable';
  const spared = files.filter(isSpared);

  // A file that is out of reach cannot be decoded again, so an earlier method's hash is all that it has.
  const renewable = new Set(files.filter(isPresent).map(({ content }) => content.id));
  for (const { content } of spared) renewable.delete(content.id);
  const isRenewable = (content: bigint): boolean => renewable.has(content);
  return {
    drop: files.filter((entry) => !isPresent(entry) && !isSpared(entry)),
    spared,
    replaced,
    outdated: options.outdated ? [...hashes, ...failures].filter(isRenewable) : [],
    outdatedHashes: hashes.filter(isRenewable).length,
  };
}

export async function applyPrune(file: string, { drop, replaced, outdated }: PrunePlan): Promise<void> {
  if (drop.length + replaced + outdated.length === 0) return;
  await change(file, (database) => {
    const remove = database.prepare('DELETE FROM files WHERE path = ? AND content = ?');
    for (const { path, content } of drop) remove.run(fsPath(path), content.id);
    database.exec(`DELETE ${UNNAMED_CONTENTS}`);
    for (const table of ['hashes', 'failures']) {
      const removeOutdated = database.prepare(`DELETE FROM ${table} WHERE content = ? AND ${IS_OUTDATED}`);
      for (const content of outdated) removeOutdated.run(content);
    }
  });
}

/** Empties the file in place, since another scan may have it open. */
export async function clearCache(file: string, warn: (message: string) => void): Promise<void> {
  try {
    await change(file, (database) => {
      for (const table of [
        'inventories',
        'shelves',
        'last_report',
        'searches',
        'pairs',
        'failures',
        'timelines',
        'hashes',
        'files',
        'contents',
      ]) {
        database.exec(`DELETE FROM ${table}`);
      }
    });
  } catch (error) {
    if (!isCorrupt((error as Error).cause ?? error)) throw error;
    warn(setAside(file, inodeOf(file)));
  }
}

async function change(file: string, edit: (database: Database) => void): Promise<void> {
  await withDatabase(file, (database, readOnly) => {
    if (readOnly) throw new VidtwinError('CACHE_UNUSABLE', 'the cache is read-only', { path: file });
    database.transaction(edit).immediate(database);
    try {
      database.exec('VACUUM');
    } catch (error) {
      // The entries are gone either way, and later scans reuse their space.
      if (!isBusy(error)) throw error;
    }
  });
}

async function withDatabase<T>(
  file: string,
  use: (database: Database, readOnly: boolean) => T,
): Promise<T | undefined> {
  if (!existsSync(file)) return undefined;
  try {
    return await retryWhileBusy(() => {
      const connection = connect(file);
      try {
        return use(connection.database, connection.isReadOnly);
      } finally {
        connection.close();
      }
    });
  } catch (error) {
    const { reason, cause } = cacheError(error, file);
    const advice = isCorrupt(error) ? '; the next scan or `vidtwin cache clear` starts a new one' : '';
    throw new VidtwinError('CACHE_UNUSABLE', reason + advice, { path: file, cause });
  }
}

function count(database: Database, from: string): number {
  return database.prepare(`SELECT count(*) ${from}`).pluck().get() as number;
}
