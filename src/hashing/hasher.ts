import type { HashSettings } from '../fingerprint/options.js';
import type { VideoHash } from '../fingerprint/video-hash.js';

/** Files of one drive that are read at once: enough to hide a share's latency, and too few to make a disk thrash. */
export const READERS_PER_DRIVE = 3;

/** File in, hash out. Requests and results are plain data, so a hasher can run on another machine. */
export interface Hasher {
  /** Rejects with a `VidtwinError`. Calls beyond the hasher's capacity wait their turn. */
  hash(path: string, settings: HashSettings, signal?: AbortSignal): Promise<VideoHash>;
  /** How many calls for one drive it wants under way at once, if not a few for each core. */
  readonly capacity?: number;
  close(): Promise<void>;
}
