import { fileURLToPath } from 'node:url';
import { checkObject, checkPath, checkSignal } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import type { Hasher } from './hasher.js';
import { hashSettings, type HashOptions } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';

export interface HashVideoOptions extends HashOptions {
  signal?: AbortSignal;
  /** The programs to use, in place of those that vidtwin would find. */
  ffmpeg?: string;
  ffprobe?: string;
}

const hashers = new Map<string, Promise<Hasher>>();

/** Hashes one video. Many calls at once share a pool and wait their turn; an idle pool lets the process exit. */
export async function hashVideo(file: string | URL, options: HashVideoOptions = {}): Promise<VideoHash> {
  const path = checkPath('path', file instanceof URL ? fileURLToPath(file) : file);
  checkObject('options', options);
  const { signal, ffmpeg, ffprobe } = options;
  const settings = hashSettings(options);
  checkSignal(signal);
  if (ffmpeg !== undefined) checkPath('ffmpeg', ffmpeg);
  if (ffprobe !== undefined) checkPath('ffprobe', ffprobe);
  throwIfCancelled(signal, path);
  return (await sharedHasher(ffmpeg, ffprobe)).hash(path, settings, signal);
}

function sharedHasher(ffmpeg: string | undefined, ffprobe: string | undefined): Promise<Hasher> {
  const key = JSON.stringify([ffmpeg ?? process.env.VIDTWIN_FFMPEG, ffprobe ?? process.env.VIDTWIN_FFPROBE]);
  let hasher = hashers.get(key);
  if (!hasher) {
    hasher = import('./local-hasher.js').then(({ createLocalHasher }) => createLocalHasher({ ffmpeg, ffprobe }));
    hashers.set(key, hasher);
    // A missing ffmpeg may be installed before the next call.
    hasher.catch(() => hashers.delete(key));
  }
  return hasher;
}
