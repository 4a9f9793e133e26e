import { throwIfCancelled } from '../../util/errors.js';

/** Another machine, as the dispatcher sees it. */
export interface Remote {
  /** How many tasks it may hold at once. */
  readonly capacity: number;
  reaches(path: string): boolean;
}

/** After `unreached` another remote may try. After `failed` the task is done here. */
export type Attempt<T> = { status: 'done'; result: T } | { status: 'unreached' | 'failed' };

export interface Task<T, R extends Remote> {
  /** The files that it reads. */
  paths: string[];
  signal?: AbortSignal;
  runHere(signal: AbortSignal): Promise<T>;
  runOn(remote: R): Promise<Attempt<T>>;
}

export interface DispatcherOptions {
  /** How many tasks this machine holds at once. With 0 it takes only those that no remote can. */
  localCapacity: number;
  /** When this machine has nothing else to do, it races a remote for a task that is this old. */
  overdueMs: number;
}

interface Ticket<R extends Remote> {
  task: Task<unknown, R>;
  resolve(result: unknown): void;
  reject(error: unknown): void;
  /** The remotes that could not reach its files, or `all` once it is this machine's alone. */
  barred: Set<R> | 'all';
  /** Present once it runs here. */
  local?: AbortController;
}

/**
 * Gives each task to the least busy machine that can reach its files, and settles it exactly once. Only a failure on
 * this machine fails a task. No remote is ever waited for while this machine is idle, so a hung one needs no time limit.
 */
export class Dispatcher<R extends Remote> {
  readonly #options: DispatcherOptions;
  /** How many tasks each holds. One that this machine has won still counts, so a hung remote gets no more. */
  readonly #loads = new Map<R, number>();
  readonly #waiting = new Set<Ticket<R>>();
  readonly #overdue = new Set<Ticket<R>>();
  readonly #unsettled = new Set<Ticket<R>>();
  readonly #localRuns = new Set<Promise<void>>();

  constructor(options: DispatcherOptions) {
    this.#options = options;
  }

  get remoteCount(): number {
    return this.#loads.size;
  }

  add(remote: R): void {
    this.#loads.set(remote, 0);
    this.#dispatch();
  }

  /** Its `runOn` calls must then end. */
  remove(remote: R): void {
    this.#loads.delete(remote);
    this.#dispatch();
  }

  async run<T>(task: Task<T, R>): Promise<T> {
    const { signal, paths } = task;
    throwIfCancelled(signal, paths[0]);
    let ticket!: Ticket<R>;
    const result = new Promise<T>((resolve, reject) => (ticket = { task, resolve, reject, barred: new Set() }));
    // A run on this machine rejects by itself, once its processes have ended.
    const cancel = (): void => (ticket.local ? ticket.local.abort() : this.#settle(ticket).reject(signal?.reason));
    signal?.addEventListener('abort', cancel);
    this.#unsettled.add(ticket);
    this.#waiting.add(ticket);
    this.#dispatch([ticket]);
    try {
      return await result;
    } catch (error) {
      throwIfCancelled(signal, paths[0]);
      throw error;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  /** Resolves when the runs that lost a race have ended too. */
  async idle(): Promise<void> {
    await Promise.all(this.#localRuns);
  }

  #dispatch(tickets: Iterable<Ticket<R>> = this.#waiting): void {
    const { localCapacity } = this.#options;
    const hasRoomHere = (): boolean => this.#localRuns.size < Math.max(localCapacity, 1);
    const loadOf = (remote: R): number => (this.#loads.get(remote) as number) / remote.capacity;
    const remotes = [...this.#loads.keys()];
    let free = remotes.filter((remote) => loadOf(remote) < 1);
    for (const ticket of tickets) {
      if (free.length === 0 && !(hasRoomHere() && (localCapacity > 0 || remotes.length === 0))) break;
      if (ticket.task.signal?.aborted) continue;
      const [best] = free.filter((remote) => canRun(ticket, remote)).sort((a, b) => loadOf(a) - loadOf(b));
      const localLoad = localCapacity > 0 ? this.#localRuns.size / localCapacity : Infinity;
      if (best && loadOf(best) < localLoad) {
        void this.#runOn(ticket, best);
        free = free.filter((remote) => loadOf(remote) < 1);
      } else if (hasRoomHere() && (localCapacity > 0 || !remotes.some((remote) => canRun(ticket, remote)))) {
        this.#runHere(ticket);
      }
    }
    for (const ticket of this.#overdue) if (hasRoomHere()) this.#runHere(ticket);
  }

  async #runOn(ticket: Ticket<R>, remote: R): Promise<void> {
    this.#waiting.delete(ticket);
    this.#addLoad(remote, 1);
    const timer = setTimeout(() => {
      if (this.#unsettled.has(ticket)) this.#overdue.add(ticket);
      this.#dispatch([]);
    }, this.#options.overdueMs);
    const attempt = await ticket.task.runOn(remote).catch(() => ({ status: 'failed' as const }));
    clearTimeout(timer);
    this.#overdue.delete(ticket);
    this.#addLoad(remote, -1);
    if (attempt.status === 'done') {
      this.#settle(ticket).resolve(attempt.result);
      ticket.local?.abort();
    } else if (this.#unsettled.has(ticket) && !ticket.local) {
      ticket.barred = attempt.status === 'failed' || ticket.barred === 'all' ? 'all' : ticket.barred.add(remote);
      this.#waiting.add(ticket);
    }
    this.#dispatch();
  }

  #runHere(ticket: Ticket<R>): void {
    this.#waiting.delete(ticket);
    this.#overdue.delete(ticket);
    ticket.local = new AbortController();
    const run: Promise<void> = ticket.task
      .runHere(ticket.local.signal)
      .then(
        (result) => this.#settle(ticket).resolve(result),
        (error) => this.#settle(ticket).reject(error),
      )
      .finally(() => {
        this.#localRuns.delete(run);
        this.#dispatch();
      });
    this.#localRuns.add(run);
  }

  #settle(ticket: Ticket<R>): Ticket<R> {
    for (const tickets of [this.#waiting, this.#overdue, this.#unsettled]) tickets.delete(ticket);
    return ticket;
  }

  #addLoad(remote: R, change: number): void {
    const load = this.#loads.get(remote);
    if (load !== undefined) this.#loads.set(remote, load + change);
  }
}

function canRun<R extends Remote>({ task, barred }: Ticket<R>, remote: R): boolean {
  return barred !== 'all' && !barred.has(remote) && task.paths.every((path) => remote.reaches(path));
}
