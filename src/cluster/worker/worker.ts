import { availableParallelism, hostname } from 'node:os';
import { checkHashFilesOptions, warnerOf, type HashFilesOptions } from '../../scan/options.js';
import { wrongType } from '../../util/arguments.js';
import { parseRedisUrl } from '../address.js';
import { stayConnected } from '../connection.js';
import { localTools, type LocalToolOptions } from '../local-tools.js';
import { MOST_NAME_CHARACTERS, newId, VERSIONS, type Reply } from '../protocol.js';
import { answer, type Workplace } from './answer.js';
import { Desk, type DeskOptions } from './desk.js';
import { Roots, type WorkerRoot } from './roots.js';

export interface WorkerOptions extends LocalToolOptions, Pick<HashFilesOptions, 'signal' | 'onWarning'> {
  /** The URL of the Redis server that the scans use. */
  redis: string;
  /** The only folders that it reads. */
  roots: WorkerRoot[];
  /** What scans call it in their warnings. Default: this machine's name. */
  name?: string;
  /** Called when it starts to serve a scan, and when it stops. `name` is the scanning machine's. */
  onScan?: DeskOptions['onScan'];
  /** Called for each job that it has done, with this machine's paths. */
  onDone?: Workplace['onDone'];
}

export interface RunningWorker {
  /** Stops at once, as the `signal` does. The scans take back the files that were under way. */
  close(): Promise<void>;
  /** Resolves when it has stopped, and its processes with it. */
  closed: Promise<void>;
}

export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  checkHashFilesOptions(options);
  const { name = hostname(), jobs = availableParallelism(), signal, onScan, onDone } = options;
  if (typeof name !== 'string') throw wrongType('name', 'a string', name);
  const address = parseRedisUrl('redis', options.redis);
  const roots = new Roots(options.roots);
  await roots.checkExist();

  const tools = localTools(options);
  const underWay = new Set<Promise<Reply>>();
  const warn = warnerOf(options);
  const desk: DeskOptions = {
    offer: { id: newId(), name: name.slice(0, MOST_NAME_CHARACTERS), versions: VERSIONS, jobs, roots: roots.scanPaths },
    answer(data, stop) {
      const reply = answer(data, { roots, tools, onDone }, stop).finally(() => underWay.delete(reply));
      underWay.add(reply);
      return reply;
    },
    warn,
    onScan,
  };
  // A worker without ffmpeg says so now, rather than fail every job.
  const session = await tools
    .prepare()
    .then(() => stayConnected(address, { signal, warn }, (connection) => new Desk(connection, desk).start()))
    .catch(async (error: unknown) => {
      await tools.close();
      throw error;
    });

  let stop!: () => void;
  const closed = new Promise<void>((resolve) => (stop = resolve)).then(async () => {
    signal?.removeEventListener('abort', stop);
    await session.close();
    await Promise.all(underWay);
    await tools.close();
  });
  signal?.addEventListener('abort', stop);
  if (signal?.aborted) stop();
  return {
    closed,
    close() {
      stop();
      return closed;
    },
  };
}
