import { availableParallelism } from 'node:os';
import type { Hasher } from '../../hashing/hasher.js';
import { warnerOf, type HashFilesOptions } from '../../scan/options.js';
import type { Inspector } from '../../verify/inspector.js';
import { parseRedisUrl } from '../address.js';
import { stayConnected } from '../connection.js';
import { localTools, type Tools } from '../local-tools.js';
import { REQUESTS_PER_JOB } from '../protocol.js';
import { Dispatcher, type Task } from './dispatcher.js';
import type { Link } from './link.js';
import { Roster } from './roster.js';
import { hashOn, lookOn, type WarnOnce } from './tasks.js';

/** Calls that the scan keeps under way. It cannot know how many workers will join; this is enough for 1,024 cores. */
const CAPACITY = 2048;
/** Most files take a worker a second or so. After this long, an idle scan loses nothing by trying too. */
const OVERDUE_MS = 5000;

/**
 * Tools that share their work with the workers. Closing them removes this scan's queues from Redis. It rejects with
 * `REDIS_UNUSABLE` if the server cannot be used now. Later faults only cost speed, and are warned of.
 */
export async function joinCluster(url: string, options: HashFilesOptions): Promise<Tools> {
  const address = parseRedisUrl('redis', url);
  const { jobs = availableParallelism(), signal } = options;
  const warn = warnerOf(options);
  const topics = new Set<string>();
  const warnOnce: WarnOnce = (message, topic = message) => void (topics.size < topics.add(topic).size && warn(message));
  const localCapacity = options.hasher?.capacity ?? jobs * REQUESTS_PER_JOB;
  const dispatcher = new Dispatcher<Link>({ localCapacity, overdueMs: OVERDUE_MS });
  const session = await stayConnected(address, { signal, warn }, (connection) =>
    new Roster(connection, dispatcher, warnOnce).start(),
  );

  const local = localTools(options);
  const share = <T>(task: Task<T, Link>): Promise<T> => {
    if (dispatcher.remoteCount === 0) warnOnce(`no worker serves ${address.label}; working alone until one joins`);
    return dispatcher.run(task);
  };
  const close = async (): Promise<void> => {
    await Promise.all([session.close(), dispatcher.idle()]);
    await local.close();
  };
  const hash: Hasher['hash'] = (path, settings, signal) =>
    share({
      paths: [path],
      signal,
      runHere: (own) => local.hasher.hash(path, settings, own),
      runOn: (link) => hashOn(link, path, settings, warnOnce),
    });
  const inspect: Inspector['inspect'] = (a, b, depth, inspectOptions = {}) => {
    if (depth !== 'look') return local.inspector.inspect(a, b, depth, inspectOptions);
    return share({
      paths: [a.path, b.path],
      signal: inspectOptions.signal,
      runHere: (own) => local.inspector.inspect(a, b, depth, { ...inspectOptions, signal: own }),
      runOn: (link) => lookOn(link, a, b, warnOnce),
    });
  };
  return { hasher: { hash, capacity: CAPACITY, close }, inspector: { inspect, capacity: CAPACITY, close }, close };
}
