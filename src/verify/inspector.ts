import type { VideoHash } from '../fingerprint/video-hash.js';
import type { Addition, FileDetails, Match } from '../match/types.js';

/** `look` reads a few MB of each file. `verify` reads both from end to end. */
export type Depth = 'look' | 'verify';

/** Names the way of looking. Raise it when the same two files would give another inspection. */
export const INSPECTION_VERSION = 2;

/** What was found in one file of a pair. */
export interface InspectedSide {
  /** What it has that the other lacks. Empty when the other can replace it. A doubt counts as an addition. */
  additions: Addition[];
  details: FileDetails;
}

/** What a close look at two files found. It is plain JSON, and names no path. */
export type Inspection =
  | {
      /** A `copy` has the same footage with the same sound. A `version` is a dub or another cut. */
      verdict: 'copy' | 'version';
      verified: boolean;
      /** `b` as a copy of `a`. */
      match: Match;
      a: InspectedSide;
      b: InspectedSide;
      /** Whose picture is the better, from -1 for `a` to 1 for `b`. 0 is a tie. */
      lead: number;
    }
  | {
      /** `unknown` when too little could be seen to tell. */
      verdict: 'different' | 'unknown';
      verified: boolean;
      reason: string;
    };

export interface InspectOptions {
  signal?: AbortSignal;
  /** The share of this pair's work that is done. */
  onProgress?: (share: number) => void;
}

/** Two files in, an inspection out. Requests and results are plain data, so an inspector can run on another machine. */
export interface Inspector {
  /** Reads the files that the hashes name. Rejects with a `VidtwinError`. Calls beyond its capacity wait their turn. */
  inspect(a: VideoHash, b: VideoHash, depth: Depth, options?: InspectOptions): Promise<Inspection>;
  /** How many calls it wants under way at once, if not one for each core. */
  readonly capacity?: number;
  close(): Promise<void>;
}
