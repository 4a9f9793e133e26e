import type { Connection } from './connection.js';
import { KEY_PREFIX, scanChannel } from './protocol.js';

const KEYS_PER_CALL = 1000;
const QUEUE_KEY = new RegExp(`^${KEY_PREFIX}:([0-9a-f]{32})-[0-9a-f]{32}:`);

/**
 * Removes the keys of one queue, or of all of a scan's. BullMQ's `obliterate` would need the queue open, and misses
 * what a dead process left half made. It never rejects: `removeOrphans` gets what a lost connection leaves.
 */
export async function removeQueues({ commands }: Connection, nameStart: string): Promise<void> {
  try {
    // A job that finishes meanwhile can write a key that has just been removed.
    for (let removed = 1; removed > 0;) {
      removed = 0;
      for await (const keys of keysOf(commands, nameStart)) removed += await commands.unlink(keys);
    }
  } catch {
    // Left to whoever connects next.
  }
}

/** Whether a scan is still connected. It listens on its channel for as long as it is. */
export async function isListening({ commands, database }: Connection, scan: string): Promise<boolean> {
  const [, listeners] = await commands.pubsub('NUMSUB', scanChannel(database, scan));
  return Number(listeners) > 0;
}

/** Removes the queues of scans that died with all their workers, or that a restarted server read back from disk. */
export async function removeOrphans(connection: Connection): Promise<void> {
  const scans = new Set<string | undefined>();
  for await (const keys of keysOf(connection.commands, '')) {
    for (const key of keys) scans.add(QUEUE_KEY.exec(key)?.[1]);
  }
  for (const scan of scans) if (scan && !(await isListening(connection, scan))) await removeQueues(connection, scan);
}

async function* keysOf(commands: Connection['commands'], nameStart: string): AsyncGenerator<string[]> {
  for await (const found of commands.scanStream({ match: `${KEY_PREFIX}:${nameStart}*`, count: KEYS_PER_CALL })) {
    const keys = found as string[];
    if (keys.length > 0) yield keys;
  }
}
