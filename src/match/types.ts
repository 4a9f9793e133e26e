import type { VideoFacts, VideoHash } from '../fingerprint/video-hash.js';

/** How two copies differ. Later releases may add kinds. */
export type Difference =
  'mirrored' | 'turned' | 'trimmed' | 'speed' | 'cropped' | 'bars' | 'framed' | 'stretched' | 'recut' | 'sound';

export interface Span {
  startSeconds: number;
  endSeconds: number;
}

/** One unbroken stretch of footage that two videos have in common. */
export interface Segment {
  a: Span;
  b: Span;
}

/** The kinds of thing that one copy can have and another lack. */
export const ADDITION_KINDS = ['footage', 'sound', 'subtitles', 'picture', 'tags', 'sidecars'] as const;
export type AdditionKind = (typeof ADDITION_KINDS)[number];

/** Something that a file has and the other of its pair lacks, or may lack. */
export interface Addition {
  kind: AdditionKind;
  /** In plain words, such as "it has Spanish subtitles, and the other copy has none". */
  reason: string;
}

/** What a file holds beside its pictures and sound. Known for files that had a closer look. */
export interface FileDetails {
  /** One for each track, as tagged: `und` when it is not. */
  audioLanguages: string[];
  subtitleLanguages: string[];
  chapters: number;
  /** In ISO 8601 form. */
  capturedAt?: string;
  place?: string;
  camera?: string;
}

/** How a copy relates to another video: to `files[0]` in a group, or to `a` in a comparison. */
export interface Match {
  /** The result of the test that the pair does worst in: 0 for identical hashes, 0.5 for unrelated videos. */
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
  /** The footage in common, in order. `b` is this copy. `offsetSeconds` and `speed` describe the longest. */
  segments: Segment[];
}

/** `files[0]` of a group has none of the fields of `Match`; every other file has them all. */
export interface GroupFile extends VideoFacts, Partial<Match> {
  /** What this file has and `files[0]` lacks, as far as was looked. */
  adds?: AdditionKind[];
  /** The same, in words. */
  additions?: Addition[];
  /** Both this file and `files[0]` were read from end to end. */
  verified?: boolean;
  details?: FileDetails;
}

export interface MatchGroup {
  /** With references only. The file is then `files[0]` too. */
  reference?: string;
  /** `files[0]` is the copy to keep. Every other file matches it directly. */
  files: GroupFile[];
  /** Why `files[0]` is the copy to keep, such as "it has the most detail". */
  keepReason?: string;
}

/** Two videos that share most of their footage, where neither can replace the other: a dub, or another cut. */
export interface Version<File = GroupFile> {
  /** Each side's `adds` is what it has and the other lacks. A group is stood for by its first file. */
  a: File;
  b: File;
  differences: Difference[];
  segments: Segment[];
}

/** Two videos that do not match have the fields of `Match` too if they are versions of one. */
export type Comparison =
  ({ matches: true } & Match) | ({ matches: false; distance: number; reason: string } & Partial<Match>);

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
