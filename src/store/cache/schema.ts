import type { Database } from 'better-sqlite3';

/** "vtwn": tells our file from another program's database. */
export const APPLICATION_ID = 0x7674776e;
/** A hash fills a few pages and leaves part of one unused, so small pages waste least. */
const PAGE_BYTES = 2048;

/** Step `i` takes a cache from version `i` to `i + 1`. Released steps never change; docs/cache.md describes the result. */
const MIGRATIONS = [
  `CREATE TABLE contents (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     content_id TEXT NOT NULL,
     bytes INTEGER NOT NULL,
     modified_ns INTEGER NOT NULL
   );
   CREATE INDEX contents_by_size ON contents (bytes, modified_ns);
   CREATE INDEX contents_by_id ON contents (content_id, modified_ns);
   CREATE TABLE files (
     path BLOB NOT NULL UNIQUE,
     content INTEGER NOT NULL REFERENCES contents ON DELETE CASCADE,
     device INTEGER NOT NULL,
     inode INTEGER NOT NULL,
     modified_ns INTEGER NOT NULL,
     changed_ns INTEGER NOT NULL,
     moved INTEGER NOT NULL DEFAULT 0,
     digest TEXT
   );
   CREATE INDEX files_by_content ON files (content);
   CREATE TABLE hashes (
     content INTEGER NOT NULL REFERENCES contents ON DELETE CASCADE,
     settings TEXT NOT NULL,
     data BLOB NOT NULL,
     PRIMARY KEY (content, settings)
   );
   CREATE TABLE timelines (
     content INTEGER NOT NULL REFERENCES contents ON DELETE CASCADE,
     settings TEXT NOT NULL,
     data BLOB NOT NULL,
     PRIMARY KEY (content, settings)
   );
   CREATE TABLE failures (
     content INTEGER NOT NULL REFERENCES contents ON DELETE CASCADE,
     settings TEXT NOT NULL,
     with_parts INTEGER NOT NULL,
     code TEXT NOT NULL,
     reason TEXT NOT NULL,
     PRIMARY KEY (content, settings)
   );
   CREATE TABLE searches (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     options TEXT NOT NULL,
     roots TEXT NOT NULL,
     memory BLOB NOT NULL,
     UNIQUE (options, roots)
   );`,
  `ALTER TABLE failures ADD COLUMN ffmpeg TEXT NOT NULL DEFAULT '';
   CREATE TABLE pairs (
     a INTEGER NOT NULL REFERENCES contents ON DELETE CASCADE,
     b INTEGER NOT NULL REFERENCES contents ON DELETE CASCADE,
     topic TEXT NOT NULL,
     result TEXT NOT NULL,
     PRIMARY KEY (a, b, topic)
   );
   CREATE INDEX pairs_by_b ON pairs (b);
   CREATE TABLE last_report (inputs TEXT NOT NULL, report BLOB NOT NULL);
   ${['files', 'hashes', 'timelines', 'failures', 'pairs'].map(outdatesReport).join('')}
   CREATE TABLE inventories (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     topic TEXT NOT NULL UNIQUE,
     shelves TEXT NOT NULL,
     data BLOB NOT NULL
   );
   CREATE TABLE shelves (name TEXT PRIMARY KEY, listing BLOB NOT NULL, data BLOB NOT NULL);
   ${outdatesInventories('hashes', ['content', 'settings'])}
   ${outdatesInventories('pairs', ['a', 'b', 'topic'])}`,
];

function outdatesReport(table: string): string {
  return ['insert', 'update', 'delete']
    .map((event) => `CREATE TRIGGER ${table}_${event} AFTER ${event} ON ${table} BEGIN DELETE FROM last_report; END;`)
    .join('');
}

/** A row for a new file leaves them good. */
function outdatesInventories(table: string, key: string[]): string {
  const drop = 'BEGIN DELETE FROM inventories; DELETE FROM shelves; END;';
  const isReplaced = `EXISTS (SELECT 1 FROM ${table} WHERE ${key.map((name) => `${name} = NEW.${name}`).join(' AND ')})`;
  return `CREATE TRIGGER ${table}_replaced BEFORE INSERT ON ${table} WHEN ${isReplaced} ${drop}
    CREATE TRIGGER ${table}_removed AFTER DELETE ON ${table} ${drop}`;
}

export const CACHE_VERSION = MIGRATIONS.length;

export function versionOf(database: Database): number {
  return database.pragma('user_version', { simple: true }) as number;
}

export function migrate(database: Database): void {
  if (versionOf(database) === CACHE_VERSION) return;
  database.pragma(`page_size = ${PAGE_BYTES}`);
  const upgrade = database.transaction(() => {
    // Another scan may have done it while this one waited for the lock.
    const steps = MIGRATIONS.slice(versionOf(database));
    if (steps.length === 0) return;
    for (const step of steps) database.exec(step);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${CACHE_VERSION}`);
  });
  upgrade.immediate();
}
