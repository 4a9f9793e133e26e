import type { VideoFacts, VideoHash } from '../fingerprint/video-hash.js';

/** How two copies differ. Later releases may add kinds. */
export type Difference = 'mirrored' | 'turned' | 'trimmed' | 'speed' | 'cropped' | 'bars' | 'framed' | 'stretched';

/** How a copy relates to another video: to `files[0]` in a group, or to `a` in a comparison. */
export interface Match {
  /** A share of differing bits: 0 for identical hashes. */
  distance: number;
  differences: Difference[];
  /** The moment at `t` seconds in this copy is at `offsetSeconds + speed * t` in the other video. */
  offsetSeconds: number;
  /** Above 1 when this copy plays faster. */
  speed: number;
  /** Footage of the other video that this copy lacks. 0 when too little to count. */
  missingSeconds: number;
  /** Footage of this copy that the other video lacks. 0 when too little to count. */
  extraSeconds: number;
}

/** `files[0]` of a group has none of the fields of `Match`; every other file has them all. */
export interface GroupFile extends VideoFacts, Partial<Match> {}

export interface MatchGroup {
  /** With references only. The file is then `files[0]` too. */
  reference?: string;
  /** `files[0]` is the copy to keep. Every other file matches it directly. */
  files: GroupFile[];
}

export type Comparison = ({ matches: true } & Match) | { matches: false; distance: number; reason: string };

export interface SearchOptions {
  /** The largest distance that matches, from 0 to 1. */
  tolerance?: number;
  /** How much shorter a copy may be, in percent of the longer one's duration. */
  durationTolerancePercent?: number;
  /** Videos for which this is true are never put in one group or overlap. */
  keepApart?: (a: VideoHash, b: VideoHash) => boolean;
}

export interface Stretch {
  path: string;
  startSeconds: number;
  endSeconds: number;
  /** The share of the file that the stretch covers, from 0 to 1. */
  coverage: number;
}

/** Footage that two videos have in common. `a` is the reference if there is one, else the longer video. */
export interface Overlap {
  a: Stretch;
  b: Stretch;
  differences: Difference[];
}

/** Footage that many videos have in common, such as opening titles. */
export interface SharedStretch {
  durationSeconds: number;
  files: Stretch[];
}

export interface PartsResult {
  overlaps: Overlap[];
  sharedStretches: SharedStretch[];
}
