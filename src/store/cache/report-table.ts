import type { Database, Statement } from 'better-sqlite3';

/** The report of the latest scan. Triggers drop it at any change to what it was made from. */
export class ReportTable {
  readonly #get: Statement<[string], Buffer>;
  readonly #drop: Statement;
  readonly #save: Statement;

  constructor(database: Database) {
    this.#get = database.prepare<[string], Buffer>('SELECT report FROM last_report WHERE inputs = ?').pluck();
    this.#drop = database.prepare('DELETE FROM last_report');
    this.#save = database.prepare('INSERT INTO last_report VALUES (?, ?)');
  }

  get(inputs: string): Uint8Array | undefined {
    return this.#get.get(inputs);
  }

  save(inputs: string, report: Uint8Array): void {
    this.#drop.run();
    this.#save.run(inputs, report);
  }
}
