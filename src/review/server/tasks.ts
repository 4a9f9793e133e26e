import { createQueue } from '../../util/concurrency.js';
import { VidtwinError } from '../../util/errors.js';
import { printable } from '../../util/terminal.js';
import type { Note, Outcome, Progress, Step, Task } from '../api/index.js';
import { nameOf } from './notes.js';

export interface StepProgress {
  phase: Step;
  done: number;
  total: number;
  path?: string;
  share?: number;
}

/** What long work is given. It passes straight to the functions of a clean-up. */
export interface TaskContext {
  signal: AbortSignal;
  onProgress: (progress: StepProgress) => void;
}

export interface Result {
  message?: string;
  refusals?: Note[];
  warnings?: Note[];
  /** The one group that it changed, if the task did not say. */
  group?: number;
}

/** A rate measured over less than this is mostly start-up. */
const SETTLE_MS = 1500;
/** More than can end between two of the page's requests. */
const OUTCOMES_KEPT = 8;
/** More than anyone reads. Each group that was held back says why itself. */
const REFUSALS_KEPT = 50;

/** Adds to each report of progress an estimate, from the rate since its step began. */
export function progressEstimator(now = (): number => performance.now()): (progress: StepProgress) => Progress {
  let start: { step: Step; ms: number; share: number } | undefined;
  return ({ phase: step, done, total, path, share = total > 0 ? Math.min(done / total, 1) : undefined }) => {
    if (start?.step !== step || (share ?? 0) < start.share) start = { step, ms: now(), share: share ?? 0 };
    const [elapsedMs, gained] = [now() - start.ms, (share ?? 0) - start.share];
    const secondsLeft = elapsedMs >= SETTLE_MS && gained > 0 ? ((1 - share!) / gained) * (elapsedMs / 1000) : undefined;
    return { step, done, total, name: path && nameOf(path), share, secondsLeft };
  };
}

/** Runs the user's actions one at a time, so that two windows cannot each move the other's kept copy. */
export class Tasks {
  /** Rises when a task is added or ends, and with any other news for the page. */
  revision = 0;
  readonly outcomes: Outcome[] = [];
  readonly #pending = new Map<Task, { cancel: AbortController; ended: Promise<unknown> }>();
  readonly #inTurn = createQueue(1);
  #count = 0;

  get pending(): Task[] {
    return [...this.#pending.keys()];
  }

  run(about: Omit<Task, 'id'>, work: (context: TaskContext) => Promise<Result>): Promise<Result> {
    const task: Task = { id: ++this.#count, ...about };
    const cancel = new AbortController();
    const estimate = progressEstimator();
    const context: TaskContext = { signal: cancel.signal, onProgress: (step) => (task.progress = estimate(step)) };
    const result = this.#inTurn(() => (cancel.signal.aborted ? Promise.resolve({}) : work(context))).catch(
      (error: unknown): Result => {
        if (error instanceof VidtwinError && error.code === 'CANCELLED') return { message: 'Cancelled.' };
        throw error;
      },
    );
    const failed = (error: Error): Result => ({ refusals: [{ name: task.title, text: printable(error.message) }] });
    const ended = result.catch(failed).then((outcome) => this.#end(task, outcome));
    this.#pending.set(task, { cancel, ended });
    this.revision++;
    return ended.then(() => result);
  }

  /** Also drops those that wait. Resolves when all have stopped. */
  async cancel(): Promise<void> {
    const pending = [...this.#pending.values()];
    for (const { cancel } of pending) cancel.abort();
    await Promise.all(pending.map(({ ended }) => ended));
  }

  #end(task: Task, { message, refusals = [], warnings = [], group = task.group }: Result): void {
    const notes = [...refusals, ...warnings];
    if (message !== undefined || notes.length > 0) {
      const shown = { refusals: notes.slice(0, REFUSALS_KEPT), refusalCount: notes.length };
      if (this.outcomes.push({ task: task.id, group, message, ...shown }) > OUTCOMES_KEPT) this.outcomes.shift();
    }
    this.#pending.delete(task);
    this.revision++;
  }
}
