import type { Database, Statement } from 'better-sqlite3';
import type { Content } from './file-table.js';

/** A row's number can be given out again after a rebuild of the cache, so the content id must agree too. */
const BOTH_KNOWN = `EXISTS (SELECT 1 FROM contents WHERE id = :a AND content_id = :aId)
  AND EXISTS (SELECT 1 FROM contents WHERE id = :b AND content_id = :bId)`;

/** What was learnt about two contents together, as JSON. The order of the two matters. A result goes when either does. */
export class PairTable {
  readonly #get: Statement<unknown[], string>;
  readonly #save: Statement;

  constructor(database: Database) {
    this.#get = database
      .prepare<unknown[], string>(
        `SELECT result FROM pairs WHERE a = :a AND b = :b AND topic = :topic AND ${BOTH_KNOWN}`,
      )
      .pluck();
    this.#save = database.prepare(`REPLACE INTO pairs SELECT :a, :b, :topic, :json WHERE ${BOTH_KNOWN}`);
  }

  get(a: Content, b: Content, topic: string): string | undefined {
    return this.#get.get(keyOf(a, b, topic));
  }

  /** Does nothing if the cache was pruned, cleared or rebuilt since either content was read. */
  save(a: Content, b: Content, topic: string, json: string): void {
    this.#save.run({ ...keyOf(a, b, topic), json });
  }
}

function keyOf(a: Content, b: Content, topic: string): Record<string, string | bigint> {
  return { a: a.id, aId: a.contentId, b: b.id, bId: b.contentId, topic };
}
