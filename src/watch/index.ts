import type { WatchEvent, WatchOptions } from './types.js';

export type { Arrival, WatchEvent, WatchOptions } from './types.js';

/**
 * Scans, and then gives the duplicates of each video that arrives. It goes on until the loop over it is left, or its
 * `signal` aborts, which rejects with `CANCELLED`. It never changes a video.
 */
export async function* watch(paths: string[], options: WatchOptions = {}): AsyncGenerator<WatchEvent, void, void> {
  yield* (await import('./watch.js')).watch(paths, options);
}
