import type { Database, Statement } from 'better-sqlite3';

export interface SearchKey {
  options: string;
  roots: string;
}

/** Enough for someone who takes turns between a few folders or tolerances. */
const SEARCHES_KEPT = 6;

/** The memories of the latest searches. A memory checks itself, so one from other roots is safe, and often useful. */
export class SearchTable {
  readonly #exact: Statement<[SearchKey], Buffer>;
  readonly #largest: Statement<[SearchKey], Buffer>;
  readonly #save: Statement;
  readonly #trim: Statement;

  constructor(database: Database) {
    const select = (rest: string): Statement<[SearchKey], Buffer> =>
      database.prepare<[SearchKey], Buffer>(`SELECT memory FROM searches WHERE options = :options ${rest}`).pluck();
    this.#exact = select('AND roots = :roots');
    this.#largest = select('ORDER BY length(memory) DESC LIMIT 1');
    this.#save = database.prepare('REPLACE INTO searches (options, roots, memory) VALUES (:options, :roots, :memory)');
    // The largest stays whatever its age: small scans in between must not cost the whole library its memory.
    this.#trim = database.prepare(
      `DELETE FROM searches WHERE id NOT IN (SELECT id FROM searches ORDER BY id DESC LIMIT ${SEARCHES_KEPT - 1})
       AND id != (SELECT id FROM searches ORDER BY length(memory) DESC LIMIT 1)`,
    );
  }

  best(key: SearchKey): Uint8Array | undefined {
    return this.#exact.get(key) ?? this.#largest.get(key);
  }

  save(key: SearchKey, memory: Uint8Array): void {
    this.#save.run({ ...key, memory });
    this.#trim.run();
  }
}
