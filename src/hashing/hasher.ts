import type { HashSettings } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';

/** File in, hash out. Requests and results are plain data, so a hasher can run on another machine. */
export interface Hasher {
  /** Rejects with a `VidtwinError`. Calls beyond the hasher's capacity wait their turn. */
  hash(path: string, settings: HashSettings, signal?: AbortSignal): Promise<VideoHash>;
  /** How many calls it wants under way at once, if not a few for each core. */
  readonly capacity?: number;
  close(): Promise<void>;
}
