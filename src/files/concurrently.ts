import { throwIfCancelled } from '../errors.js';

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
