import { setImmediate as nextTurn } from 'node:timers/promises';
import { throwIfCancelled } from './errors.js';

/** A long computation that pauses often, yielding the share of it that is done. In the background it may also yield a promise, to wait for that. */
export type Incremental<T> = Generator<number | Promise<unknown>, T, void>;

export interface BackgroundOptions {
  signal?: AbortSignal;
  onProgress?: (share: number) => void;
}

const SLICE_MS = 25;

export function finishNow<T>(work: Incremental<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Runs the work in slices, so that timers, signals and requests are served in between. */
export async function finishInBackground<T>(
  work: Incremental<T>,
  { signal, onProgress }: BackgroundOptions,
): Promise<T> {
  throwIfCancelled(signal);
  for (let sliceEnd = performance.now() + SLICE_MS; ;) {
    const step = work.next();
    if (step.done) return step.value;
    if (typeof step.value !== 'number') await step.value;
    else if (performance.now() < sliceEnd) continue;
    else onProgress?.(step.value);
    await nextTurn();
    throwIfCancelled(signal);
    sliceEnd = performance.now() + SLICE_MS;
  }
}

/** Runs a piece of work as the part from `from` to `to` of a larger one. */
export function* within<T>(from: number, to: number, work: Incremental<T>): Incremental<T> {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
    yield typeof step.value === 'number' ? from + (to - from) * step.value : step.value;
  }
}

/** For loops whose rounds are too brief to pause after each. */
export const isPauseDue = (round: number): boolean => round % 2048 === 0;
