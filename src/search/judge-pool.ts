import { availableParallelism } from 'node:os';
import type { Piscina } from 'piscina';
import { workerFile } from '../files/package-files.js';
import type { Relation } from '../match/relation.js';
import type { JudgeTask } from './worker.js';

/** The main thread finds pairs about as fast as this many others judge them. */
const MOST_THREADS = 4;

/** Judges pairs on other threads, which start at its first use. */
export class JudgePool {
  readonly threads = Math.min(availableParallelism() - 1, MOST_THREADS);
  #pool: Promise<Piscina> | undefined;

  async judge({ pairs, settings }: JudgeTask): Promise<Relation[]> {
    const pool = await (this.#pool ??= import('piscina').then(
      ({ Piscina }) =>
        new Piscina({
          filename: workerFile('search'),
          minThreads: this.threads,
          maxThreads: this.threads,
          // So that a thread has its next task while the main one is busy.
          concurrentTasksPerWorker: 4,
          execArgv: [],
          recordTiming: false,
        }),
    ));
    // A fingerprint may be a window on a far larger buffer, all of which would be sent.
    const copies = pairs.map((pair) => pair.map((bytes) => new Uint8Array(bytes)));
    return pool.run({ pairs: copies, settings: { ...settings, keepApart: undefined } }) as Promise<Relation[]>;
  }

  async close(): Promise<void> {
    await (await this.#pool?.catch(() => undefined))?.destroy();
  }
}
