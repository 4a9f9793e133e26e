import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { Piscina } from 'piscina';
import { checkNumber } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import { findTools, type ToolOptions } from '../media/ffmpeg/tools.js';
import type { Decoder } from '../media/decoder.js';
import { withDecoder } from '../media/open-decoder.js';
import { readFullDigest } from '../files/content-id.js';
import { workerFile } from '../files/package-files.js';
import { warnOnceWithoutAddon } from '../kernel/load.js';
import { makeTimeline } from './timeline.js';
import { isTooThin } from './too-thin.js';
import { extract } from './extract.js';
import { encodeFingerprint } from '../fingerprint/fingerprint-format.js';
import { statPath } from '../files/file-state.js';
import type { HashSettings } from '../fingerprint/options.js';
import { remembered } from '../util/remembered.js';
import { READERS_PER_DRIVE, type Hasher } from './hasher.js';
import { createQueue, type Queue } from '../util/concurrency.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { FingerprintTask } from './worker.js';

export interface LocalHasherOptions extends ToolOptions {
  /** How many videos to decode at once. Default: one for each core. */
  jobs?: number;
}

/** Each drive has its own queues, so that a slow one holds up no file of another. */
interface Drive {
  open: Queue;
  reading: Queue;
}

/** Decoding takes about ten times as long as hashing, so a few workers keep up with many decoders. */
const JOBS_PER_WORKER = 4;
const IDLE_WORKER_MS = 10_000;

/** Hashes on this machine. It checks ffmpeg and ffprobe before it resolves. */
export async function createLocalHasher({
  jobs = availableParallelism(),
  ...toolOptions
}: LocalHasherOptions = {}): Promise<Hasher> {
  checkNumber('jobs', jobs, 1);
  const pool = new Piscina({
    filename: workerFile('hashing'),
    minThreads: 1,
    maxThreads: Math.ceil(jobs / JOBS_PER_WORKER),
    idleTimeout: IDLE_WORKER_MS,
    // Flags such as --input-type belong to the caller's program, and stop a worker from starting.
    execArgv: [],
    recordTiming: false,
  });
  const tools = await findTools(toolOptions).catch(async (error: unknown) => {
    await pool.destroy();
    throw error;
  });
  warnOnceWithoutAddon();
  const decoding = createQueue(jobs);
  const drives = new Map<bigint | undefined, Drive>();
  const driveOf = async (path: string): Promise<Drive> =>
    remembered(drives, (await statPath(path).catch(() => undefined))?.dev, () => ({
      open: createQueue(jobs + READERS_PER_DRIVE),
      reading: createQueue(READERS_PER_DRIVE),
    }));

  const hash = async (path: string, settings: HashSettings, drive: Drive, signal?: AbortSignal): Promise<VideoHash> => {
    const decode = <T>(use: (decoder: Decoder) => Promise<T>): Promise<T> =>
      withDecoder({ path, tools, signal }, use, { turns: { reading: drive.reading, decoding } });
    const { facts, footage } = await decode((decoder) => extract(decoder, settings));
    const { partial, stretch } = footage;
    const task: FingerprintTask = { footage, cropdetect: settings.cropdetect };
    const arrays = [footage.pixels, footage.scouts?.pixels, footage.sound?.samples];
    const transferList = arrays.flatMap((array) => (array?.buffer as ArrayBuffer | undefined) ?? []);
    const made = (await pool.run(task, { transferList })) as Uint8Array | undefined;
    if (footage.thin && isTooThin(made)) return hash(path, { ...settings, thin: false }, drive, signal);
    const blank = { partial, stretch, sampled: false, views: [] };
    const result: VideoHash = {
      ...facts,
      fingerprint: made ?? encodeFingerprint(blank, await readFullDigest(path, signal)),
    };
    if (settings.parts) result.timeline = await decode((decoder) => makeTimeline(decoder, facts.durationSeconds, pool));
    throwIfCancelled(signal, path);
    return result;
  };
  return {
    async hash(path, settings, signal) {
      // Many calls may share one signal, and each listens to it.
      if (signal) setMaxListeners(0, signal);
      const drive = await driveOf(path);
      return drive.open(() => hash(path, settings, drive, signal), path, signal);
    },
    close: () => pool.destroy(),
  };
}
