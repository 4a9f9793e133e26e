import { wrongType } from '../util/arguments.js';

/** What a video file is, apart from its pictures. */
export interface VideoFacts {
  path: string;
  bytes: number;
  durationSeconds: number;
  /** As shown: after rotation tags and pixel shape. */
  width: number;
  height: number;
  codec: string;
  frameRate: number;
  /** Of the whole file, in bits a second. */
  bitRate: number;
  audioTracks: number;
  subtitleTracks: number;
  hdr: boolean;
  /** The file ends before its own index or header says, as a stopped download does. */
  damaged: boolean;
  /** Recognises the file's bytes under any name. */
  contentId: string;
}

/** Plain data: it survives `structuredClone`, and `{ ...hash, path }` gives it a new name. */
export interface VideoHash extends VideoFacts {
  /** The pictures, in the layout of docs/formats.md. */
  fingerprint: Uint8Array;
  /** The dense timeline that `searchParts` needs. Present when hashed with `parts: true`. */
  timeline?: Uint8Array;
}

export function checkHash(name: string, value: unknown): void {
  const { path, durationSeconds, fingerprint } = (value ?? {}) as Partial<VideoHash>;
  const isHash = typeof path === 'string' && Number.isFinite(durationSeconds) && fingerprint instanceof Uint8Array;
  if (!isHash) throw wrongType(name, 'a VideoHash from hashVideo or deserializeHash', value);
}

export function checkHashes(name: string, values: unknown): void {
  if (!Array.isArray(values)) throw wrongType(name, 'an array of hashes', values);
  for (const value of values) checkHash(`each of ${name}`, value);
}

export function factsOf(hash: VideoHash): VideoFacts {
  const { path, bytes, durationSeconds, width, height, codec, frameRate, bitRate } = hash;
  const { audioTracks, subtitleTracks, hdr, damaged, contentId } = hash;
  return {
    path,
    bytes,
    durationSeconds,
    width,
    height,
    codec,
    frameRate,
    bitRate,
    audioTracks,
    subtitleTracks,
    hdr,
    damaged,
    contentId,
  };
}
