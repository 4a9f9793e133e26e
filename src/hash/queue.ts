import { throwIfCancelled } from '../errors.js';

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
