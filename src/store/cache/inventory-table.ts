import type { Database, Statement } from 'better-sqlite3';

/** Each takes about a quarter of the space of its hashes. */
const INVENTORIES_KEPT = 3;

/** What the latest scans of large libraries knew. Triggers drop it all when a result in the cache is replaced or removed. */
export class InventoryTable {
  readonly #get: Statement<[string], Buffer>;
  readonly #listing: Statement<[string], Buffer>;
  readonly #shelf: Statement<[string], Buffer>;
  readonly #save: Statement;
  readonly #saveShelf: Statement;
  readonly #trim: Statement[];

  constructor(database: Database) {
    const select = (query: string): Statement<[string], Buffer> => database.prepare<[string], Buffer>(query).pluck();
    this.#get = select('SELECT data FROM inventories WHERE topic = ?');
    this.#listing = select('SELECT listing FROM shelves WHERE name = ?');
    this.#shelf = select('SELECT data FROM shelves WHERE name = ?');
    this.#save = database.prepare('REPLACE INTO inventories (topic, shelves, data) VALUES (?, ?, ?)');
    this.#saveShelf = database.prepare('INSERT INTO shelves VALUES (?, ?, ?)');
    this.#trim = [
      `DELETE FROM inventories WHERE id NOT IN (SELECT id FROM inventories ORDER BY id DESC LIMIT ${INVENTORIES_KEPT})`,
      'DELETE FROM shelves WHERE name NOT IN (SELECT value FROM inventories, json_each(inventories.shelves))',
    ].map((query) => database.prepare(query));
  }

  get(topic: string): Uint8Array | undefined {
    return this.#get.get(topic);
  }

  listing(name: string): Uint8Array | undefined {
    return this.#listing.get(name);
  }

  shelf(name: string): Uint8Array | undefined {
    return this.#shelf.get(name);
  }

  saveShelf(name: string, listing: Uint8Array, data: Uint8Array): void {
    this.#saveShelf.run(name, listing, data);
  }

  /** Shelves that no inventory names then go. */
  save(topic: string, shelves: string[], data: Uint8Array): void {
    this.#save.run(topic, JSON.stringify(shelves), data);
    for (const statement of this.#trim) statement.run();
  }
}
