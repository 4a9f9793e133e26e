import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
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
import { ReadingMemory } from './read/memory.js';
import { toSource, type Source } from './read/source.js';

/** How many are kept for each job: readings of up to 24 MB, and those of up to 2 MB. */
const KEPT = { large: 4, small: 12, spare: 2 };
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
  const [large, small] = [KEPT.large, KEPT.small].map(
    (count) => new ReadingMemory(Math.ceil(jobs) * count + KEPT.spare),
  );
  const compute: Pick<PairOptions, 'locate' | 'measure'> = {
    locate: (task) => pool.run(task, { name: 'locate' }),
    measure: (task) => pool.run(task, { name: 'measurePictures' }),
  };

  const inspect: Inspector['inspect'] = async (a, b, depth, { signal, onProgress } = {}) => {
    const before = await Promise.all([a, b].map(stateNow));
    const withSource = <T>(hash: VideoHash, state: FileState, use: (source: Source) => Promise<T>): Promise<T> => {
      const { path, contentId } = hash;
      const memory = { once: large.of(path, state), recall: small.of(path, state) };
      const useDecoder = async (decoder: Decoder): Promise<T> => {
        if ((await decoder.contentId()) !== contentId) throw changed(path);
        return use(toSource(hash, decoder, memory));
      };
      return withDecoder({ path, tools, signal }, useDecoder, { recall: memory.recall });
    };
    const modifiedMs: PairOptions['modifiedMs'] = [modifiedMsOf(before[0]), modifiedMsOf(before[1])];
    const options: PairOptions = { ...compute, depth, signal, modifiedMs, onShare: (share) => onProgress?.(share) };
    const inspection = await withSource(a, before[0], (first) =>
      withSource(b, before[1], (second) => inspectPair([first, second], options)),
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
      large.clear();
      small.clear();
      await pool.destroy();
    },
  };
}

const changed = (path: string): Error => new VidtwinError('FILE_CHANGED', 'it changed since it was hashed', { path });

function stateNow({ path }: VideoHash): Promise<FileState> {
  return statPath(path).then(stateOf, (error) => Promise.reject(fileError(error, path)));
}
