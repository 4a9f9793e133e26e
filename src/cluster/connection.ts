import { setTimeout as sleep } from 'node:timers/promises';
import { Redis, type RedisOptions } from 'ioredis';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import type { RedisAddress } from './address.js';
import { redisOptionsOf } from './redis-options.js';

/**
 * Two sockets to Redis. Neither reconnects: when one fails, all that was built on them is dropped and built anew, so
 * nothing depends on what a restarted server remembers.
 */
export interface Connection {
  commands: Redis;
  subscriber: Redis;
  database: number;
  /** Resolves when either socket has closed. */
  lost: Promise<void>;
}

/** What a scan or a worker does over one connection. */
export interface Session {
  /** Must not reject. The connection may be lost already. */
  close(): Promise<void>;
}

export interface ConnectOptions {
  signal?: AbortSignal;
  warn: (message: string) => void;
}

/** To connect and log in. Ample on any network that can carry video. */
const CONNECT_MS = 5000;
const RECONNECT_MS = 1000;
/** For tidying up at the end, which a frozen server must not hold up. Whoever connects next does what is left. */
const CLOSE_MS = 3000;

const SYSTEM_REASONS: Record<string, string> = {
  ECONNREFUSED: 'nothing listens there',
  ENOENT: 'there is no such socket',
  ENOTFOUND: 'there is no such host',
  EAI_AGAIN: "the host's name could not be looked up",
  ECONNRESET: 'it closed the connection',
};

/** Keeps one session going, with a new one after each loss. It rejects only if the first cannot be started. */
export async function stayConnected(
  address: RedisAddress,
  { signal, warn }: ConnectOptions,
  start: (connection: Connection) => Promise<Session>,
): Promise<Session> {
  const options = await redisOptionsOf(address);
  let current: OpenSession | undefined = await open(address, options, start, signal);
  const closing = new AbortController();
  const keepGoing = async (): Promise<void> => {
    while (current) {
      await current.lost;
      if (closing.signal.aborted) return;
      warn(`lost Redis at ${address.label}; trying to reach it again`);
      await current.close();
      for (current = undefined; !current && !closing.signal.aborted;) {
        current = await sleep(RECONNECT_MS, undefined, { signal: closing.signal })
          .then(() => open(address, options, start, closing.signal))
          .catch(() => undefined);
      }
      if (closing.signal.aborted) return current?.close();
      warn(`Redis at ${address.label} is back`);
    }
  };
  const going = keepGoing();
  return {
    async close() {
      closing.abort();
      await Promise.all([current?.close(), going]);
    },
  };
}

type OpenSession = Session & Pick<Connection, 'lost'>;

async function open(
  address: RedisAddress,
  options: RedisOptions,
  start: (connection: Connection) => Promise<Session>,
  signal: AbortSignal | undefined,
): Promise<OpenSession> {
  throwIfCancelled(signal);
  const sockets = [new Redis(options), new Redis(options)];
  const [commands, subscriber] = sockets;
  const hangUp = (): void => sockets.forEach((socket) => socket.disconnect());
  const lost = new Promise<void>((resolve) => sockets.forEach((socket) => socket.once('end', resolve)));
  // The first error is the cause. What the commands reject with is only that the connection is closed.
  let cause: unknown;
  const fail = (error: unknown): void => {
    cause ??= error;
    hangUp();
  };
  for (const socket of sockets) socket.on('error', fail);
  const timer = setTimeout(() => fail(new Error(`it gave no answer in ${CONNECT_MS / 1000} seconds`)), CONNECT_MS);
  signal?.addEventListener('abort', hangUp);
  try {
    await Promise.all(sockets.map((socket) => socket.connect()));
    clearTimeout(timer);
    const session = await start({ commands, subscriber, database: address.database, lost });
    let closed: Promise<void> | undefined;
    const close = async (): Promise<void> => {
      await Promise.race([session.close(), sleep(CLOSE_MS, undefined, { ref: false })]);
      hangUp();
    };
    return { lost, close: () => (closed ??= close()) };
  } catch (error) {
    fail(error);
    throwIfCancelled(signal);
    // The cause is not attached, as it can hold the command that logged in.
    throw new VidtwinError('REDIS_UNUSABLE', `cannot use Redis at ${address.label}: ${reasonOf(cause, address)}`);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', hangUp);
  }
}

function reasonOf(cause: unknown, { password }: RedisAddress): string {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  if (message.startsWith('NOAUTH')) return 'it wants a password; set VIDTWIN_REDIS_PASSWORD, or put it in the URL';
  if (message.startsWith('WRONGPASS')) return 'it refused the user name or the password';
  if (/CERT|VERIFY/.test(code)) return `${message}; VIDTWIN_REDIS_CA can name a file with the certificate to trust`;
  // A server that does not know a command quotes its arguments.
  const safe = message.replace(/, with args.*/s, '');
  return SYSTEM_REASONS[code] ?? (password ? safe.replaceAll(password, '***') : safe);
}
