import type { Hasher } from '../hashing/hasher.js';
import type { HashFilesOptions } from '../scan/options.js';
import type { Inspector } from '../verify/inspector.js';

export type LocalToolOptions = Pick<HashFilesOptions, 'jobs' | 'ffmpeg' | 'ffprobe' | 'hasher' | 'inspector'>;

/** This machine's hasher and inspector, each made when first asked for, so that a cached scan starts no process. */
export class LocalTools {
  readonly #options: LocalToolOptions;
  #hasher: Promise<Hasher> | undefined;
  #inspector: Promise<Inspector> | undefined;

  constructor(options: LocalToolOptions) {
    this.#options = options;
  }

  async hasher(): Promise<Hasher> {
    const { hasher, jobs, ffmpeg, ffprobe } = this.#options;
    if (hasher) return hasher;
    return (this.#hasher ??= import('../hashing/local-hasher.js').then(({ createLocalHasher }) =>
      createLocalHasher({ jobs, ffmpeg, ffprobe }),
    ));
  }

  async inspector(): Promise<Inspector> {
    const { inspector, jobs, ffmpeg, ffprobe } = this.#options;
    if (inspector) return inspector;
    return (this.#inspector ??= import('../verify/local-inspector.js').then(({ createLocalInspector }) =>
      createLocalInspector({ jobs, ffmpeg, ffprobe }),
    ));
  }

  /** Closes those that it made. The caller's own stay open. */
  async close(): Promise<void> {
    await Promise.allSettled([this.#hasher, this.#inspector].map(async (made) => (await made)?.close()));
  }
}
