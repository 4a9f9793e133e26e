import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Database, Transaction } from 'better-sqlite3';
import { throwIfCancelled } from '../../util/errors.js';
import { cacheFileOf, connect, inodeOf, retryWhileBusy, setAside, type Connection } from './connection.js';
import { cacheError, isBusy, isCorrupt } from './faults.js';
import { FileTable } from './file-table.js';
import { InventoryTable } from './inventory-table.js';
import { PairTable } from './pair-table.js';
import { ReportTable } from './report-table.js';
import { ResultTable } from './result-table.js';
import { SearchTable } from './search-table.js';

export interface Tables {
  files: FileTable;
  results: ResultTable;
  pairs: PairTable;
  searches: SearchTable;
  lastReport: ReportTable;
  inventories: InventoryTable;
}

interface Session {
  connection: Connection;
  /** Made once, since making it takes longer than a query. */
  inTransaction: Transaction<(use: (tables: Tables) => unknown) => unknown>;
}

export interface CacheOptions {
  cache?: string | false;
  signal?: AbortSignal;
}

/** Runs `use` with the cache open, and saves what was written to it even when `use` fails or is cancelled. */
export async function withCache<T>(
  { cache: file, signal }: CacheOptions,
  warn: (message: string) => void,
  use: (cache: Cache) => Promise<T>,
): Promise<T> {
  const cache = new Cache(file === false ? '' : cacheFileOf(file), warn);
  if (file !== false) await cache.open(signal);
  try {
    return await use(cache);
  } finally {
    await cache.close(signal);
  }
}

/** The cache as a scan sees it: no fault of the cache ever ends the scan. It warns, and goes on with what still works. */
export class Cache {
  readonly #file: string;
  readonly #warn: (message: string) => void;
  #session: Session | undefined;
  #inode: bigint | undefined;
  #canWrite = true;
  #wasRebuilt = false;
  #nextCommit: Promise<void> | undefined;
  #pending: ((tables: Tables) => void)[] = [];

  constructor(file: string, warn: (message: string) => void) {
    this.#file = file;
    this.#warn = warn;
  }

  async open(signal?: AbortSignal): Promise<void> {
    try {
      await retryWhileBusy(() => this.#connect(), signal);
    } catch (error) {
      throwIfCancelled(signal);
      this.#recover(error);
    }
  }

  /** Undefined when there is no cache to ask. All of `query` sees one state of the cache. */
  read<T>(query: (tables: Tables) => T): T | undefined {
    if (!this.#session) return undefined;
    try {
      return this.#session.inTransaction(query) as T;
    } catch (error) {
      if (!isSqliteError(error)) throw error;
      if (!isBusy(error)) this.#recover(error);
      return undefined;
    }
  }

  /** Takes effect at the next `commit`. */
  write(change: (tables: Tables) => void): void {
    if (this.#session && this.#canWrite) this.#pending.push(change);
  }

  /** While another scan holds the lock, the changes wait for the next commit. */
  commit(): void {
    try {
      this.#flush();
    } catch (error) {
      if (!isBusy(error)) this.#writeFailed(error);
    }
  }

  /** Commits at the end of this turn of the event loop, together with whatever else finishes in it. */
  commitSoon(): Promise<void> {
    return (this.#nextCommit ??= nextTurn().then(() => {
      this.#nextCommit = undefined;
      this.commit();
    }));
  }

  async close(signal?: AbortSignal): Promise<void> {
    try {
      await retryWhileBusy(() => this.#flush(), signal);
    } catch (error) {
      if (!signal?.aborted) this.#writeFailed(error);
    } finally {
      this.#disconnect();
    }
  }

  #connect(): void {
    this.#inode = inodeOf(this.#file);
    const connection = connect(this.#file);
    try {
      const tables = tablesOf(connection.database);
      const inTransaction = connection.database.transaction((use: (tables: Tables) => unknown) => use(tables));
      this.#session = { connection, inTransaction };
    } catch (error) {
      connection.close();
      throw error;
    }
    this.#inode = inodeOf(this.#file);
  }

  #disconnect(): void {
    this.#session?.connection.close();
    this.#session = undefined;
  }

  #flush(): void {
    if (!this.#session || this.#pending.length === 0) return;
    const { connection, inTransaction } = this.#session;
    if (connection.isReadOnly) return this.#stopWriting(`${this.#file}: the cache is read-only`);
    inTransaction.immediate((tables) => this.#pending.forEach((change) => change(tables)));
    this.#pending = [];
  }

  #writeFailed(error: unknown): void {
    if (!isSqliteError(error)) throw error;
    if (!isCorrupt(error)) return this.#stopWriting(cacheError(error, this.#file).message);
    this.#recover(error);
    this.commit();
  }

  #stopWriting(why: string): void {
    this.#canWrite = false;
    this.#pending = [];
    this.#warn(`${why}; the results are complete, but new work is not saved`);
  }

  /** A corrupt cache is rebuilt, once. After any other fault the scan does without. */
  #recover(error: unknown): void {
    this.#disconnect();
    if (!isCorrupt(error) || this.#wasRebuilt) {
      return this.#warn(`going on without the cache: ${cacheError(error, this.#file).message}`);
    }
    this.#wasRebuilt = true;
    try {
      this.#warn(setAside(this.#file, this.#inode));
      this.#connect();
    } catch (next) {
      this.#recover(next);
    }
  }
}

function tablesOf(database: Database): Tables {
  return {
    files: new FileTable(database),
    results: new ResultTable(database),
    pairs: new PairTable(database),
    searches: new SearchTable(database),
    lastReport: new ReportTable(database),
    inventories: new InventoryTable(database),
  };
}

function isSqliteError(error: unknown): boolean {
  return error instanceof Error && error.name === 'SqliteError';
}
