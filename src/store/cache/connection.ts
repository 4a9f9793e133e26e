import {
  accessSync,
  constants,
  copyFileSync,
  chmodSync,
  existsSync,
  mkdtempSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from 'better-sqlite3';
import { throwIfCancelled, VidtwinError } from '../../util/errors.js';
import { absolutePath } from '../../files/paths.js';
import { cacheFolder } from '../../files/user-folders.js';
import { openDatabase } from '../sqlite.js';
import { isBusy, isOutOfSpace } from './faults.js';
import { APPLICATION_ID, CACHE_VERSION, migrate, versionOf } from './schema.js';

export interface Connection {
  database: Database;
  /** The file cannot be written, and `database` is a private copy of it. */
  isReadOnly: boolean;
  close(): void;
}

/** SQLite waits for a lock with the event loop blocked, so longer waits are made of retries that Ctrl-C can end. */
const BLOCKING_WAIT_MS = 100;
const RETRY_PAUSE_MS = 50;
/** Longer than another scan's largest transaction, and than compacting a large cache. */
const PATIENCE_MS = 15_000;
/** A scan reads each hash once, so keeping more pages only costs memory and time. */
const PAGE_CACHE_KIB = 2000;

export function cacheFileOf(file: string | undefined): string {
  return file === undefined ? join(cacheFolder(), 'cache.sqlite') : absolutePath(file);
}

/** Opens the cache, creating or upgrading it. Throws the errors of SQLite and `node:fs` as they are. */
export function connect(file: string): Connection {
  if (existsSync(file) && !(isWritable(file) && isWritable(dirname(file)))) return connectToCopy(file);
  let database: Database;
  try {
    database = open(file, file, 'NORMAL');
  } catch (error) {
    if (!isOutOfSpace(error)) throw error;
    // Sharing takes a small file beside the cache. Without one, a cache on a full disk can still be read.
    database = open(file, file, 'EXCLUSIVE');
  }
  return { database, isReadOnly: false, close: () => database.close() };
}

export async function retryWhileBusy<T>(action: () => T, signal?: AbortSignal): Promise<T> {
  for (const deadline = performance.now() + PATIENCE_MS; ; await sleep(RETRY_PAUSE_MS)) {
    try {
      return action();
    } catch (error) {
      if (!isBusy(error) || performance.now() > deadline) throw error;
      throwIfCancelled(signal);
    }
  }
}

export function inodeOf(file: string): bigint | undefined {
  return existsSync(file) ? statSync(file, { bigint: true }).ino : undefined;
}

/** Renames a corrupt cache, unless another scan has replaced it since `inode` was read. Returns words for a warning. */
export function setAside(file: string, inode: bigint | undefined): string {
  if (inodeOf(file) !== inode) return `the cache ${file} was corrupt, and another scan has started a new one`;
  const aside = `${file}.corrupt-${new Date().toISOString().replace(/\D/g, '')}`;
  for (const suffix of ['-wal', '-shm', '-journal', '']) {
    if (existsSync(file + suffix)) renameSync(file + suffix, aside + suffix);
  }
  return `the cache ${file} is corrupt; it is set aside as ${aside}, and a new one is started`;
}

function open(source: string, file: string, locking: 'NORMAL' | 'EXCLUSIVE'): Database {
  const database = openDatabase(source, { timeout: BLOCKING_WAIT_MS });
  try {
    database.pragma(`locking_mode = ${locking}`);
    database.transaction(() => checkOurs(database, file))();
    migrate(database);
    database.pragma('journal_mode = WAL');
    // With WAL this survives kill -9, and a power cut costs only the last few commits.
    database.pragma('synchronous = NORMAL');
    database.pragma('foreign_keys = ON');
    database.pragma(`cache_size = -${PAGE_CACHE_KIB}`);
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

function checkOurs(database: Database, file: string): void {
  const version = versionOf(database);
  const refuse = (reason: string): never => {
    throw new VidtwinError('CACHE_UNUSABLE', `${reason}, so it is left untouched; name another with --cache`, {
      path: file,
    });
  };
  const owner = database.pragma('application_id', { simple: true });
  const isBlank = owner === 0 && version === 0 && !database.prepare('SELECT 1 FROM sqlite_schema').get();
  if (owner !== APPLICATION_ID && !isBlank) refuse("this is another program's database, or a newer vidtwin's");
  if (version > CACHE_VERSION) {
    refuse(`this cache is from a newer vidtwin (cache version ${version}; this one reads up to ${CACHE_VERSION})`);
  }
}

/** Even to read a WAL database, SQLite must write beside it. */
function connectToCopy(file: string): Connection {
  const folder = mkdtempSync(join(tmpdir(), 'vidtwin-cache-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  try {
    const copy = join(folder, 'cache.sqlite');
    for (const suffix of ['', '-wal'].filter((ending) => existsSync(file + ending))) {
      copyFileSync(file + suffix, copy + suffix, constants.COPYFILE_FICLONE);
      chmodSync(copy + suffix, 0o600);
    }
    const database = open(copy, file, 'NORMAL');
    // Where an open file can be removed, doing so now leaves nothing behind even after a kill.
    if (process.platform !== 'win32') remove();
    const close = (): void => {
      database.close();
      remove();
    };
    return { database, isReadOnly: true, close };
  } catch (error) {
    remove();
    throw error;
  }
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
