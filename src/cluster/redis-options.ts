import { readFile } from 'node:fs/promises';
import { createConnection, isIP, type Socket } from 'node:net';
import { connect as connectSecurely } from 'node:tls';
import { AbstractConnector, type RedisOptions } from 'ioredis';
import { fileError, VidtwinError } from '../util/errors.js';
import type { RedisAddress } from './address.js';

/** The longest that BullMQ's blocking reads may wait. */
export const BLOCK_MS = 5000;
/** A server that leaves a command unanswered this long is gone. It is well above `BLOCK_MS`. */
const SILENT_SERVER_MS = 15_000;
/** For a socket to close politely before it is destroyed. */
const HANG_UP_MS = 100;

/** For clients that fail at once and for good. BullMQ copies these options for the clients that it makes. */
export async function redisOptionsOf({
  place,
  database,
  username,
  password,
  tls,
}: RedisAddress): Promise<RedisOptions> {
  const file = tls?.authorityFile;
  const ca =
    file &&
    (await readFile(file).catch((error) => {
      throw new VidtwinError('REDIS_UNUSABLE', `VIDTWIN_REDIS_CA: ${fileError(error, file).message}`);
    }));
  const servername = 'host' in place && isIP(place.host) === 0 ? place.host : undefined;
  return {
    ...place,
    db: database,
    username,
    password,
    tls: tls && {},
    Connector: connectorOf(() => (tls ? connectSecurely({ ...place, ca, servername }) : createConnection(place))),
    protocol: 2,
    lazyConnect: true,
    retryStrategy: null,
    maxRetriesPerRequest: null,
    connectTimeout: SILENT_SERVER_MS,
    socketTimeout: SILENT_SERVER_MS,
  };
}

/** ioredis listens for a socket's first error only. A TLS socket can raise a second, which would end the process. */
function connectorOf(open: () => Socket): RedisOptions['Connector'] {
  return class extends AbstractConnector {
    constructor() {
      super(HANG_UP_MS);
    }

    connect(): Promise<Socket> {
      this.stream = open().on('error', (error) => (this.firstError ??= error));
      return Promise.resolve(this.stream);
    }
  };
}
