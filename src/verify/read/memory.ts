import { LRUCache } from 'lru-cache';
import type { FileState } from '../../files/file-state.js';
import type { Recall } from '../../media/study.js';

const KEPT_MS = 120_000;

/** Keeps the last few things that were read from files, since a group's first file is in each of its pairs. */
export class ReadingMemory {
  readonly #readings: LRUCache<string, Promise<unknown>>;

  constructor(count: number) {
    this.#readings = new LRUCache({ max: count, ttl: KEPT_MS, ttlAutopurge: true, updateAgeOnGet: true });
  }

  /** For one file as it is now. */
  of(path: string, { modifiedNs, changedNs }: FileState): Recall {
    return async <T>(name: string, read: () => Promise<T>): Promise<T> => {
      const key = [path, modifiedNs, changedNs, name].join('\0');
      // Another pair's reading may have been cancelled, which is no reason for this one to fail.
      const pending = this.#readings.get(key);
      const known = pending && (await pending.catch(() => undefined));
      if (known !== undefined) return known as T;
      const reading = read();
      this.#readings.set(key, reading);
      return reading;
    };
  }

  clear(): void {
    this.#readings.clear();
  }
}
