import type { Database } from 'better-sqlite3';
import { VidtwinError } from '../../util/errors.js';
import { openDatabase } from '../sqlite.js';

export interface DecisionRow {
  content_a: string;
  content_b: string;
  path_a: Buffer;
  path_b: Buffer;
  decided_at: string;
}

const SCHEMA_VERSION = 1;
/** "vtwd" in ASCII. It tells a store of decisions from the cache or another program's database. */
const APPLICATION_ID = 0x76747764;

// Paths are bytes because names need not be UTF-8. The default rollback journal stays: home folders can be shares.
const SCHEMA = `
  CREATE TABLE not_duplicates (
    content_a TEXT NOT NULL,
    content_b TEXT NOT NULL,
    path_a BLOB NOT NULL,
    path_b BLOB NOT NULL,
    decided_at TEXT NOT NULL,
    PRIMARY KEY (content_a, content_b)
  );
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${SCHEMA_VERSION};`;

export function readRows(file: string): DecisionRow[] {
  return withDatabase(file, (database) =>
    hasSchema(database) ? database.prepare<[], DecisionRow>('SELECT * FROM not_duplicates ORDER BY rowid').all() : [],
  );
}

export function insertRow(file: string, row: DecisionRow): boolean {
  const insert = `INSERT OR IGNORE INTO not_duplicates VALUES (@content_a, @content_b, @path_a, @path_b, @decided_at)`;
  return withDatabase(file, (database) =>
    database
      .transaction(() => {
        if (!hasSchema(database)) database.exec(SCHEMA);
        return database.prepare(insert).run(row).changes > 0;
      })
      .immediate(),
  );
}

export function deleteRow(file: string, contentA: string, contentB: string): boolean {
  const remove = 'DELETE FROM not_duplicates WHERE content_a = ? AND content_b = ?';
  return withDatabase(
    file,
    (database) => hasSchema(database) && database.prepare(remove).run(contentA, contentB).changes > 0,
  );
}

/** Unlike the cache, a store that cannot be read is never set aside: what it holds cannot be worked out again. */
function withDatabase<T>(file: string, use: (database: Database) => T): T {
  let database: Database | undefined;
  try {
    database = openDatabase(file);
    return use(database);
  } catch (cause) {
    const { message, code } = cause as NodeJS.ErrnoException;
    const isCorrupt = code === 'SQLITE_NOTADB' || code === 'SQLITE_CORRUPT';
    const remedy = isCorrupt ? '; restore it from a backup, or move it away to start afresh' : '';
    const reason = `cannot use the store of "not a duplicate" decisions: ${message}${remedy}`;
    throw new VidtwinError('BAD_DECISIONS', reason, { path: file, cause });
  } finally {
    database?.close();
  }
}

/** False for an empty database. Throws for one that this release must not touch. */
function hasSchema(database: Database): boolean {
  if (database.prepare('SELECT 1 FROM sqlite_schema').get() === undefined) return false;
  if (database.pragma('application_id', { simple: true }) !== APPLICATION_ID) {
    throw new Error('the file is some other database');
  }
  const version = database.pragma('user_version', { simple: true }) as number;
  if (version > SCHEMA_VERSION) throw new Error(`it has format ${version}, from a newer vidtwin; upgrade vidtwin`);
  return true;
}
