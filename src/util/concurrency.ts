import { throwIfCancelled } from './errors.js';

/** File-system calls under way at once. It hides a share's latency, and stays far below any limit on open files. */
export const FILE_CALLS_AT_ONCE = 32;
/** A share answers several requests in the time of one. They go out in order, so a disk serves them in one sweep. */
export const NEIGHBOURING_READS_AT_ONCE = 4;

export type Queue = <T>(task: () => Promise<T>, path?: string, signal?: AbortSignal) => Promise<T>;

/** Runs at most `width` tasks at once, in order of arrival. A task that is cancelled while it waits leaves at once. */
export function createQueue(width: number): Queue {
  const semaphore = new Semaphore(width);
  return async (task, path, signal) => {
    throwIfCancelled(signal, path);
    if (!semaphore.tryAcquire() && !(await semaphore.wait(signal))) throwIfCancelled(signal, path);
    try {
      return await task();
    } finally {
      semaphore.release();
    }
  };
}

/** Works through `items`, at most `limit` at a time. After a failure no more are started, and the rest are awaited. */
export async function forEachConcurrently<T>(
  items: readonly T[],
  { limit = FILE_CALLS_AT_ONCE, signal }: { limit?: number; signal?: AbortSignal },
  work: (item: T) => Promise<void>,
): Promise<void> {
  const width = Math.min(limit, items.length);
  const semaphore = new Semaphore(width);
  const failures: unknown[] = [];
  const run = async (item: T): Promise<void> => {
    try {
      throwIfCancelled(signal);
      if (failures.length === 0) await work(item);
    } catch (error) {
      failures.push(error);
    } finally {
      semaphore.release();
    }
  };
  // One item waits at a time, so that a million of them cost no more memory than a few.
  for (let next = 0; next < items.length && failures.length === 0; next++) {
    if (!semaphore.tryAcquire()) await semaphore.wait();
    void run(items[next]);
  }
  // Holding every permit means that all work has ended.
  for (let held = 0; held < width; held++) if (!semaphore.tryAcquire()) await semaphore.wait();
  if (failures.length > 0) throw failures[0];
}

/** The results in the order of `items`, with up to `width` under way. However it ends, none is left running. */
export async function* inOrderAhead<T, R>(
  items: readonly T[],
  width: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  const started: Promise<R>[] = [];
  try {
    for (const item of items) {
      const result = work(item);
      // A failure is thrown in its turn.
      result.catch(() => {});
      if (started.push(result) >= width) yield await started.shift()!;
    }
    while (started.length > 0) yield await started.shift()!;
  } finally {
    await Promise.allSettled(started);
  }
}

/** Hands out a fixed number of permits, first come first served. */
class Semaphore {
  readonly #waiting = new Set<() => void>();
  #free: number;

  constructor(permits: number) {
    this.#free = permits;
  }

  tryAcquire(): boolean {
    if (this.#free <= 0) return false;
    this.#free--;
    return true;
  }

  /** For the next permit that is released. False if `signal` aborts first. */
  wait(signal?: AbortSignal): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (hasPermit: boolean): void => {
        this.#waiting.delete(grant);
        signal?.removeEventListener('abort', leave);
        resolve(hasPermit);
      };
      const [grant, leave] = [() => finish(true), () => finish(false)];
      this.#waiting.add(grant);
      signal?.addEventListener('abort', leave);
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#free++;
  }
}

/** Like `Promise.all`, but it waits for the others before it rejects, so that no reading outlives its file. */
export async function allOrFirstFailure<T extends readonly unknown[] | []>(
  promises: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}
