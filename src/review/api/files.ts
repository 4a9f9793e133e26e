/** Files, groups, versions and parts, as the server gives them to its page. */
import type { Addition, FileDetails, Segment } from '../../match/types.js';

/** Names and folders are for showing only: control characters and stray bytes are spelled out. */
export interface FileView {
  id: number;
  name: string;
  folder: string;
  bytes: number;
  modifiedMs?: number;
  durationSeconds: number;
  width: number;
  height: number;
  codec: string;
  /** How much picture a bit buys with this codec, beside H.264. */
  codecWorth: number;
  frameRate: number;
  bitRate: number;
  audioTracks: number;
  subtitleTracks: number;
  hdr: boolean;
  damaged: boolean;
  details?: FileDetails;
  /** Why it has no pictures to show. */
  unavailable?: 'offline' | 'undecodable' | 'deleted';
}

/** The moment `t` of a file is at `offsetSeconds + speed * t` in another. */
export interface Alignment {
  offsetSeconds: number;
  speed: number;
}

export type CopyState = 'keep' | 'spare' | 'quarantined' | 'ignored';

/** How much thought a spare copy needs, from the least to the most. */
export const STANDINGS = ['identical', 'safe', 'unchecked', 'look'] as const;
export type Standing = (typeof STANDINGS)[number];

/** What is known of a spare copy beside the copy that is now kept. */
export interface Assessment {
  standing: Standing;
  /** What would be lost with it. The user may accept that. */
  additions: Addition[];
  /** Why it cannot move, whatever the user accepts. */
  obstacles: string[];
  /** Both were read from end to end. */
  isVerified: boolean;
}

/** The alignment, segments and differences are to the group's first copy, whichever copy is kept. */
export interface CopyView extends FileView, Alignment {
  state: CopyState;
  isReference: boolean;
  /** A spare copy that the user chose to leave where it is. */
  isKeptToo: boolean;
  distance?: number;
  differences: string[];
  segments: Segment[];
  extraSeconds: number;
  missingSeconds: number;
  /** Present for a spare copy. */
  assessment?: Assessment;
}

/** A line of a list: a group, a pair of versions, or a video that holds parts. */
export interface Row {
  id: number;
  name: string;
  /** Of copies, or of parts. */
  count: number;
  spareBytes: number;
  isDone: boolean;
  /** Of a group: that of the undecided copy which needs the most thought. */
  standing?: Standing;
  /** Of a group: the kinds of thing that would be lost. Of versions: how they differ. */
  kinds?: string[];
  poster?: { file: number; seconds: number };
}

export interface GroupView {
  row: Row;
  copies: CopyView[];
  keepReason: string;
}

export interface VersionView {
  a: FileView & { additions: Addition[] };
  b: FileView & { additions: Addition[] };
  differences: string[];
  segments: Segment[];
}

export interface Span {
  startSeconds: number;
  endSeconds: number;
  coverage: number;
}

export interface PartView {
  file: FileView;
  inHost: Span;
  inPart: Span;
  differences: string[];
}

export interface HostView {
  file: FileView;
  parts: PartView[];
}

export interface Note {
  name: string;
  text: string;
}
