import { setMaxListeners } from 'node:events';
import { Worker } from 'bullmq';
import type { Connection, Session } from '../connection.js';
import { isListening, removeOrphans, removeQueues } from '../keys.js';
import { greetingSchema, KEY_PREFIX, newId, parseMessage, queueName, REQUESTS_PER_JOB } from '../protocol.js';
import { ROLL_CALL_MS, scanChannel, versionConflict, workersChannel } from '../protocol.js';
import type { Greeting, Offer, Reply } from '../protocol.js';
import { BLOCK_MS } from '../redis-options.js';

export interface DeskOptions {
  offer: Omit<Offer, 'queue'>;
  answer: (data: unknown, signal: AbortSignal) => Promise<Reply>;
  warn: (message: string) => void;
  onScan?: (scan: { name: string; isOver: boolean }) => void;
}

/** A scan that is connected but silent for this many roll calls is frozen or asleep. If it wakes, it calls again. */
const MOST_MISSED_CALLS = 60;
/** BullMQ's pause after a failed command. A queue is closed at its first fault, so this only delays the exit. */
const RETRY_MS = 200;

interface Client {
  scan: Greeting;
  queue: string;
  missedCalls: number;
  /** Absent for a scan that is refused. */
  worker?: Worker;
  stop: AbortController;
}

/** Answers roll calls, and runs a BullMQ worker on a queue of its own for each scan that calls. */
export class Desk implements Session {
  /** By the scan's id. */
  readonly #clients = new Map<string, Client>();
  readonly #connection: Connection;
  readonly #options: DeskOptions;
  #timer: NodeJS.Timeout | undefined;

  constructor(connection: Connection, options: DeskOptions) {
    this.#connection = connection;
    this.#options = options;
  }

  async start(): Promise<this> {
    const { subscriber, database } = this.#connection;
    await removeOrphans(this.#connection);
    subscriber.on('message', (_, text) => this.#hear(parseMessage(text)));
    await subscriber.subscribe(workersChannel(database));
    this.#timer = setInterval(() => this.#clients.forEach((client) => void this.#checkOn(client)), ROLL_CALL_MS);
    return this;
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#connection.subscriber.removeAllListeners('message');
    await Promise.all([...this.#clients.values()].map((client) => this.#dismiss(client)));
  }

  #hear(message: unknown): void {
    const scan = greetingSchema.safeParse(message).data;
    if (!scan) return;
    const client = this.#clients.get(scan.id) ?? this.#admit(scan);
    client.missedCalls = 0;
    const { commands, database } = this.#connection;
    const offer: Offer = { ...this.#options.offer, queue: client.queue };
    // A refused scan is answered too, so that it can name this worker. A failure shows as a lost connection.
    commands.publish(scanChannel(database, scan.id), JSON.stringify(offer)).catch(() => {});
  }

  #admit(scan: Greeting): Client {
    const { offer, answer, warn, onScan } = this.#options;
    const client: Client = { scan, queue: newId(), missedCalls: 0, stop: new AbortController() };
    this.#clients.set(scan.id, client);
    const conflict = versionConflict(scan);
    if (conflict) {
      warn(`the scan on ${scan.name} is refused: ${conflict}`);
      return client;
    }
    const { signal } = client.stop;
    setMaxListeners(0, signal);
    client.worker = new Worker(queueName(scan.id, client.queue), ({ data }) => answer(data, signal), {
      connection: this.#connection.commands,
      prefix: KEY_PREFIX,
      concurrency: offer.jobs * REQUESTS_PER_JOB,
      drainDelay: BLOCK_MS / 1000,
      runRetryDelay: RETRY_MS,
      skipVersionCheck: true,
      // No other worker reads this queue. The scan takes back what a dead or hung one holds.
      skipStalledCheck: true,
    });
    // The next roll call gets a new queue, and the scan then knows that the old one's jobs are lost.
    client.worker.on('error', () => void this.#dismiss(client));
    onScan?.({ name: scan.name, isOver: false });
    return client;
  }

  async #checkOn(client: Client): Promise<void> {
    const isSilent = ++client.missedCalls > MOST_MISSED_CALLS;
    if (isSilent || !(await isListening(this.#connection, client.scan.id).catch(() => true)))
      await this.#dismiss(client);
  }

  async #dismiss({ scan, queue, worker, stop }: Client): Promise<void> {
    if (stop.signal.aborted) return;
    stop.abort();
    this.#clients.delete(scan.id);
    if (!worker) return;
    await worker.close(true);
    await removeQueues(this.#connection, queueName(scan.id, queue));
    this.#options.onScan?.({ name: scan.name, isOver: true });
  }
}
