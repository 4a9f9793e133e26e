import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection, Session } from '../connection.js';
import { removeOrphans } from '../keys.js';
import { greetingSchema, newId, offerSchema, parseMessage, queueName, ROLL_CALL_MS } from '../protocol.js';
import { scanChannel, versionConflict, VERSIONS, workersChannel, type Greeting, type Offer } from '../protocol.js';
import type { Dispatcher } from './dispatcher.js';
import { Link } from './link.js';

/** Calls are counted, not seconds, so that a busy or suspended scan does not take its own silence for a worker's. */
const MOST_MISSED_CALLS = 10;

interface Member {
  link: Link;
  missedCalls: number;
  /** Its queue is being removed, and must not be opened again before that is done. */
  isLeaving: boolean;
}

/** Calls the roll, and keeps a link in the dispatcher for each worker that answers. */
export class Roster implements Session {
  readonly #greeting: Greeting = { id: newId(), name: hostname(), versions: VERSIONS };
  /** By the worker's id. */
  readonly #members = new Map<string, Member>();
  readonly #connection: Connection;
  readonly #dispatcher: Dispatcher<Link>;
  readonly #warnOnce: (message: string) => void;
  #timer: NodeJS.Timeout | undefined;
  #onAnswer: (() => void) | undefined;
  #isClosed = false;

  constructor(connection: Connection, dispatcher: Dispatcher<Link>, warnOnce: (message: string) => void) {
    this.#connection = connection;
    this.#dispatcher = dispatcher;
    this.#warnOnce = warnOnce;
  }

  /** Waits briefly for the workers that are there already, so that they get their share of a small scan too. */
  async start(): Promise<this> {
    const { subscriber, database } = this.#connection;
    await subscriber.subscribe(scanChannel(database, this.#greeting.id));
    await removeOrphans(this.#connection);
    subscriber.on('message', (_, text) => this.#hear(parseMessage(text)));
    let answers = 0;
    this.#onAnswer = () => answers++;
    const listeners = await this.#callRoll();
    const allAnswered = new Promise<void>((resolve) => (this.#onAnswer = () => ++answers >= listeners && resolve()));
    if (answers < listeners) await Promise.race([allAnswered, sleep(ROLL_CALL_MS, undefined, { ref: false })]);
    // A failed call shows as a lost connection, or as workers that do not answer.
    this.#timer = setInterval(() => void this.#callRoll().catch(() => {}), ROLL_CALL_MS);
    return this;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearInterval(this.#timer);
    await Promise.all([...this.#members.values()].map((member) => this.#drop(member)));
  }

  #callRoll(): Promise<number> {
    for (const member of this.#members.values()) {
      if (++member.missedCalls > MOST_MISSED_CALLS) void this.#drop(member, 'it has stopped answering');
    }
    const { commands, database } = this.#connection;
    return commands.publish(workersChannel(database), JSON.stringify(this.#greeting));
  }

  #hear(message: unknown): void {
    const greeting = greetingSchema.safeParse(message).data;
    if (!greeting || this.#isClosed) return;
    const conflict = versionConflict(greeting);
    const offer = conflict ? undefined : offerSchema.safeParse(message).data;
    if (offer) this.#admit(offer);
    else this.#warnOnce(`worker ${greeting.name} is refused: ${conflict ?? 'its answer is malformed'}`);
    this.#onAnswer?.();
  }

  #admit(offer: Offer): void {
    const known = this.#members.get(offer.id);
    if (known?.link.offer.queue === offer.queue) known.missedCalls = 0;
    else if (known) void this.#drop(known);
    else {
      const name = queueName(this.#greeting.id, offer.queue);
      const link = new Link(this.#connection, name, offer, (fault) => void this.#drop(member, fault));
      const member: Member = { link, missedCalls: 0, isLeaving: false };
      this.#members.set(offer.id, member);
      this.#dispatcher.add(link);
    }
  }

  async #drop(member: Member, reason?: string): Promise<void> {
    const { link, isLeaving } = member;
    if (isLeaving) return link.close();
    member.isLeaving = true;
    if (reason) this.#warnOnce(`going on without worker ${link.offer.name}: ${reason}`);
    this.#dispatcher.remove(link);
    await link.close();
    this.#members.delete(link.offer.id);
  }
}
