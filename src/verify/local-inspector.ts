import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { LRUCache } from 'lru-cache';
import { Piscina } from 'piscina';
import { isUnchanged, modifiedMsOf, stateOf, statPath, type FileState } from '../files/file-state.js';
import { workerFile } from '../files/package-files.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { LocalHasherOptions } from '../hashing/local-hasher.js';
import type { Decoder } from '../media/decoder.js';
import { findTools } from '../media/ffmpeg/tools.js';
import { withDecoder } from '../media/open-decoder.js';
import { checkNumber } from '../util/arguments.js';
import { createQueue } from '../util/concurrency.js';
import { fileError, throwIfCancelled, VidtwinError } from '../util/errors.js';
import { inspectPair, type PairOptions } from './inspect-pair.js';
import type { Inspector } from './inspector.js';
import { toSource, type Source } from './read/source.js';

/** Readings of up to 24 MB each. A group's first file is in every pair, so a few for each job are enough. */
const READINGS_PER_JOB = 4;
const READING_KEPT_MS = 120_000;
const IDLE_WORKER_MS = 10_000;

/** Inspects on this machine. It checks ffmpeg and ffprobe before it resolves. */
export async function createLocalInspector({
  jobs = availableParallelism(),
  ...toolOptions
}: LocalHasherOptions = {}): Promise<Inspector> {
  checkNumber('jobs', jobs, 1);
  const tools = await findTools(toolOptions);
  const pool = new Piscina({
    filename: workerFile('verify'),
    minThreads: 0,
    maxThreads: Math.ceil(jobs),
    idleTimeout: IDLE_WORKER_MS,
    execArgv: [],
    recordTiming: false,
  });
  const inTurn = createQueue(jobs);
  const readings = new LRUCache<string, Promise<unknown>>({
    max: Math.ceil(jobs) * READINGS_PER_JOB + 2,
    ttl: READING_KEPT_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });
  const compute: Pick<PairOptions, 'locate' | 'measure'> = {
    locate: (task) => pool.run(task, { name: 'locate' }),
    measure: (task) => pool.run(task, { name: 'measurePictures' }),
  };

  const sourceOf = async (hash: VideoHash, state: FileState, decoder: Decoder): Promise<Source> => {
    if ((await decoder.contentId()) !== hash.contentId) throw changed(hash.path);
    return toSource(hash, decoder, async <T>(name: string, read: () => Promise<T>): Promise<T> => {
      const key = [hash.path, state.modifiedNs, state.changedNs, name].join('\0');
      // Another pair's reading may have been cancelled, which is no reason for this one to fail.
      const known = await readings.get(key)?.catch(() => undefined);
      if (known !== undefined) return known as T;
      const reading = read();
      readings.set(key, reading);
      return reading;
    });
  };
  const inspect: Inspector['inspect'] = async (a, b, depth, { signal, onProgress } = {}) => {
    const before = await Promise.all([a, b].map(stateNow));
    const inspection = await withDecoder({ path: a.path, tools, signal }, (first) =>
      withDecoder({ path: b.path, tools, signal }, async (second) => {
        const sources: [Source, Source] = [await sourceOf(a, before[0], first), await sourceOf(b, before[1], second)];
        const modifiedMs: PairOptions['modifiedMs'] = [modifiedMsOf(before[0]), modifiedMsOf(before[1])];
        return inspectPair(sources, { ...compute, depth, signal, modifiedMs, onShare: (share) => onProgress?.(share) });
      }),
    );
    throwIfCancelled(signal, a.path);
    for (const [i, hash] of [a, b].entries())
      if (!isUnchanged(before[i], await stateNow(hash))) throw changed(hash.path);
    return inspection;
  };
  return {
    inspect(a, b, depth, options) {
      if (options?.signal) setMaxListeners(0, options.signal);
      return inTurn(() => inspect(a, b, depth, options), a.path, options?.signal);
    },
    async close() {
      readings.clear();
      await pool.destroy();
    },
  };
}

const changed = (path: string): Error => new VidtwinError('FILE_CHANGED', 'it changed since it was hashed', { path });

function stateNow({ path }: VideoHash): Promise<FileState> {
  return statPath(path).then(stateOf, (error) => Promise.reject(fileError(error, path)));
}
