import type { Hasher } from '../hashing/hasher.js';
import type { HashFilesOptions } from '../scan/options.js';
import type { Inspector } from '../verify/inspector.js';

export type LocalToolOptions = Pick<HashFilesOptions, 'jobs' | 'ffmpeg' | 'ffprobe' | 'hasher' | 'inspector'>;

/** What a scan reads files with. One `close` ends both. */
export interface Tools {
  hasher: Hasher;
  inspector: Inspector;
  close: () => Promise<void>;
}

/**
 * This machine's hasher and inspector, each made at its first use, so that a cached scan starts no process. Those that
 * the caller gave are used instead, and left open. `prepare` makes the hasher now, and so checks ffmpeg.
 */
export function localTools(options: LocalToolOptions): Tools & { prepare: () => Promise<unknown> } {
  const { jobs, ffmpeg, ffprobe } = options;
  let madeHasher: Promise<Hasher> | undefined;
  let madeInspector: Promise<Inspector> | undefined;
  const hasher = async (): Promise<Hasher> =>
    options.hasher ??
    (madeHasher ??= import('../hashing/local-hasher.js').then(({ createLocalHasher }) =>
      createLocalHasher({ jobs, ffmpeg, ffprobe }),
    ));
  const inspector = async (): Promise<Inspector> =>
    options.inspector ??
    (madeInspector ??= import('../verify/local-inspector.js').then(({ createLocalInspector }) =>
      createLocalInspector({ jobs, ffmpeg, ffprobe }),
    ));
  const close = async (): Promise<void> => {
    await Promise.allSettled([madeHasher, madeInspector].map(async (made) => (await made)?.close()));
  };
  return {
    hasher: { hash: async (...args) => (await hasher()).hash(...args), capacity: options.hasher?.capacity, close },
    inspector: {
      inspect: async (...args) => (await inspector()).inspect(...args),
      capacity: options.inspector?.capacity,
      close,
    },
    prepare: hasher,
    close,
  };
}
