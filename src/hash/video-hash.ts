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
