import { isAbsolute, resolve, sep } from 'node:path';
import { Queue, QueueEvents } from 'bullmq';
import { isWithin } from '../../files/paths.js';
import type { Connection } from '../connection.js';
import { removeQueues } from '../keys.js';
import { faultOf, KEY_PREFIX, REQUESTS_PER_JOB, type Offer, type Place, type Request } from '../protocol.js';
import { BLOCK_MS } from '../redis-options.js';
import type { Remote } from './dispatcher.js';

/** A job makes five events. The stream keeps more than all the jobs under way can make, so none is trimmed unread. */
const EVENTS_PER_JOB = 8;

/** Numbered through the process, so that a late reply on a queue that was opened again is never taken for another's. */
let jobCount = 0;

/** The BullMQ queue between one scan and one worker. */
export class Link implements Remote {
  readonly capacity: number;
  readonly offer: Offer;
  readonly #connection: Connection;
  readonly #roots: { root: string; path: string }[];
  readonly #queue: Queue<Request>;
  readonly #events: QueueEvents;
  readonly #pending = new Map<string, (reply: unknown) => void>();
  readonly #unsent: { name: string; data: Request; opts: { jobId: string } }[] = [];
  readonly #onError: (error: unknown) => void;
  #closed: Promise<void> | undefined;

  /** `onBroken` is called when the queue can no longer be relied on. */
  constructor(connection: Connection, name: string, offer: Offer, onBroken: (fault?: string) => void) {
    this.offer = offer;
    this.capacity = offer.jobs * REQUESTS_PER_JOB;
    this.#connection = connection;
    // The innermost root comes first, since it may lie on another of the worker's drives.
    this.#roots = offer.roots
      .filter((root) => isAbsolute(root))
      .map((root) => ({ root, path: resolve(root) }))
      .sort((a, b) => b.path.length - a.path.length);
    const options = { connection: connection.commands, prefix: KEY_PREFIX, skipVersionCheck: true };
    this.#queue = new Queue(name, {
      ...options,
      streams: { events: { maxLen: this.capacity * EVENTS_PER_JOB } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    this.#events = new QueueEvents(name, { ...options, lastEventId: '0', blockingTimeout: BLOCK_MS });
    this.#events.on('completed', ({ jobId, returnvalue }) => this.#deliver(jobId, returnvalue ?? null));
    this.#events.on('failed', ({ jobId }) => this.#deliver(jobId, undefined));
    this.#events.on('ioredis:close', () => onBroken());
    this.#onError = (error) => onBroken(connection.commands.status === 'ready' ? faultOf(error) : undefined);
    this.#events.on('error', this.#onError);
    this.#queue.on('error', this.#onError);
  }

  reaches(path: string): boolean {
    return this.#roots.some((root) => isWithin(path, root.path));
  }

  /** For a path that it reaches. */
  placeOf(path: string): Place {
    const { root, path: top } = this.#roots.find((each) => isWithin(path, each.path))!;
    return { root, names: path.slice(top.length).split(sep).filter(Boolean) };
  }

  /** The worker's reply, not yet validated, or undefined if none will come. */
  ask(request: Request): Promise<unknown> {
    if (this.#closed) return Promise.resolve(undefined);
    const jobId = `job-${++jobCount}`;
    return new Promise((deliver) => {
      this.#pending.set(jobId, deliver);
      // Jobs that are asked for in one turn of the event loop go in one write.
      if (this.#unsent.push({ name: request.kind, data: request, opts: { jobId } }) === 1)
        setImmediate(() => this.#send());
    });
  }

  close(): Promise<void> {
    for (const jobId of this.#pending.keys()) this.#deliver(jobId, undefined);
    return (this.#closed ??= Promise.allSettled([this.#queue.close(), this.#events.close()]).then(() =>
      removeQueues(this.#connection, this.#queue.name),
    ));
  }

  #send(): void {
    const jobs = this.#unsent.splice(0);
    if (!this.#closed) this.#queue.addBulk(jobs).catch(this.#onError);
  }

  #deliver(jobId: string, reply: unknown): void {
    this.#pending.get(jobId)?.(reply);
    this.#pending.delete(jobId);
  }
}
