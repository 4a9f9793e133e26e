import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Database } from 'better-sqlite3';
import { fsPath, pathFromBytes } from '../../files/raw-path.js';
import { dataFolder } from '../../files/user-folders.js';
import { openDatabase } from '../../store/sqlite.js';
import type { KeeperRule } from '../api/index.js';

export interface Choice {
  path: string;
  contentId: string;
  /** Absent to forget the file's choice. */
  choice?: 'keep' | 'keepToo';
}

export interface SavedWork {
  /** Oldest first. */
  choices: Choice[];
  rules: KeeperRule[];
  /** For each action that moved files, oldest first: their places in the quarantine. */
  moves: string[][];
}

const FORMAT_VERSION = 1;
/** "vtwr" in ASCII. */
const APPLICATION_ID = 0x76747772;

// Paths are bytes, or escaped in JSON, because names need not be UTF-8. A quarantine stands for the library that uses it.
const SCHEMA = `
  CREATE TABLE choices (path BLOB PRIMARY KEY, content_id TEXT NOT NULL, choice TEXT NOT NULL);
  CREATE TABLE rules (quarantine BLOB PRIMARY KEY, json TEXT NOT NULL);
  CREATE TABLE moves (quarantine BLOB NOT NULL, json TEXT NOT NULL);
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT_VERSION};`;

const bytesOf = (path: string): Buffer => Buffer.from(fsPath(path));

/**
 * The user's choices on the review page. A store that cannot be used is left as it is, and the review goes on without
 * it: `problem` says why.
 */
export class ChoiceStore {
  problem: string | undefined;
  readonly #quarantine: Buffer;

  constructor(
    quarantine: string,
    private readonly file: string | false = join(dataFolder(), 'review.sqlite'),
  ) {
    this.#quarantine = bytesOf(quarantine);
  }

  /** Creates nothing. */
  load(): SavedWork {
    const work: SavedWork = { choices: [], rules: [], moves: [] };
    if (this.file === false || !existsSync(this.file)) return work;
    this.#use((database) => {
      const own = <T>(table: string): T[] =>
        database
          .prepare<[Buffer], { json: string }>(`SELECT json FROM ${table} WHERE quarantine = ? ORDER BY rowid`)
          .all(this.#quarantine)
          .map(({ json }) => JSON.parse(json) as T);
      work.choices = database
        .prepare<[], Omit<Choice, 'path'> & { path: Buffer }>(
          'SELECT path, content_id AS contentId, choice FROM choices ORDER BY rowid',
        )
        .all()
        .map((row) => ({ ...row, path: pathFromBytes(row.path) }));
      [work.rules, work.moves] = [own<KeeperRule[]>('rules').flat(), own<string[]>('moves')];
    });
    return work;
  }

  saveChoices(choices: Choice[]): void {
    this.#use((database) => {
      const forget = database.prepare('DELETE FROM choices WHERE path = ?');
      const add = database.prepare('INSERT INTO choices VALUES (?, ?, ?)');
      for (const { path, contentId, choice } of choices) {
        forget.run(bytesOf(path));
        if (choice) add.run(bytesOf(path), contentId, choice);
      }
    });
  }

  saveRules(rules: KeeperRule[]): void {
    this.#use((database) => {
      database.prepare('INSERT OR REPLACE INTO rules VALUES (?, ?)').run(this.#quarantine, JSON.stringify(rules));
    });
  }

  addMove(paths: string[]): void {
    this.#use((database) => this.#insertMoves(database, [paths]));
  }

  replaceMoves(moves: string[][]): void {
    this.#use((database) => {
      database.prepare('DELETE FROM moves WHERE quarantine = ?').run(this.#quarantine);
      this.#insertMoves(database, moves);
    });
  }

  #insertMoves(database: Database, moves: string[][]): void {
    const insert = database.prepare('INSERT INTO moves VALUES (?, ?)');
    for (const paths of moves) insert.run(this.#quarantine, JSON.stringify(paths));
  }

  /** Opens the file for one transaction, so that several reviews can share it. */
  #use(work: (database: Database) => void): void {
    if (this.file === false) return;
    let database: Database | undefined;
    try {
      const opened = (database = openDatabase(this.file));
      opened.transaction(() => work(prepared(opened))).immediate();
      this.problem = undefined;
    } catch (error) {
      this.problem = `choices will be forgotten when vidtwin stops: ${this.file}: ${(error as Error).message}`;
    } finally {
      database?.close();
    }
  }
}

function prepared(database: Database): Database {
  const [owner, version] = ['application_id', 'user_version'].map((name) => database.pragma(name, { simple: true }));
  if (owner === 0 && !database.prepare('SELECT 1 FROM sqlite_schema').get()) return database.exec(SCHEMA);
  if (owner !== APPLICATION_ID) throw new Error('it is not a store of review choices');
  if (version !== FORMAT_VERSION) throw new Error(`it has format ${String(version)}; upgrade vidtwin`);
  return database;
}
