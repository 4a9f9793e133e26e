import { throwIfCancelled } from './errors.js';

/** File-system calls under way at once. It hides a share's latency, and stays far below any limit on open files. */
export const FILE_CALLS_AT_ONCE = 32;

/** Works through `items`, at most `limit` at a time. After a failure no more are started, and the rest are awaited. */
export async function forEachConcurrently<T>(
  items: readonly T[],
  { limit = FILE_CALLS_AT_ONCE, signal }: { limit?: number; signal?: AbortSignal },
  work: (item: T) => Promise<void>,
): Promise<void> {
  const failures: unknown[] = [];
  let next = 0;
  const lane = async (): Promise<void> => {
    try {
      while (next < items.length && failures.length === 0) {
        throwIfCancelled(signal);
        await work(items[next++]);
      }
    } catch (error) {
      failures.push(error);
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, lane));
  if (failures.length > 0) throw failures[0];
}

export type Queue = <T>(task: () => Promise<T>, path: string, signal: AbortSignal | undefined) => Promise<T>;

/** Runs at most `width` tasks at once, in order of arrival. A task that is cancelled while it waits leaves at once. */
export function createQueue(width: number): Queue {
  const waiting = new Set<() => void>();
  let running = 0;
  const turn = (signal: AbortSignal | undefined): Promise<boolean> =>
    new Promise((resolve) => {
      const finish = (isTurn: boolean): void => {
        waiting.delete(start);
        signal?.removeEventListener('abort', leave);
        resolve(isTurn);
      };
      const [start, leave] = [() => finish(true), () => finish(false)];
      waiting.add(start);
      signal?.addEventListener('abort', leave);
    });
  return async (task, path, signal) => {
    throwIfCancelled(signal, path);
    if (running < width) running++;
    else if (!(await turn(signal))) throwIfCancelled(signal, path);
    try {
      return await task();
    } finally {
      const [next] = waiting;
      if (next) next();
      else running--;
    }
  };
}
