/** What the server and its page say to each other. Types only: the page is built from them too. */

export type Status = Scanning | { phase: 'failed'; message: string } | Ready;

export interface Scanning {
  phase: 'scanning';
  step: 'walking' | 'checking' | 'hashing' | 'searching' | 'looking' | 'verifying' | 'parts';
  done: number;
  total: number;
  name?: string;
}

export interface Ready {
  phase: 'ready';
  files: number;
  groups: number;
  hosts: number;
  skipped: number;
  spareBytes: number;
  quarantinedBytes: number;
  quarantine: string;
  /** What Undo would take back. */
  lastAction?: string;
}

/** A line of a list: a group, or a video that holds parts. */
export interface Row {
  id: number;
  name: string;
  /** Of copies, or of parts. */
  count: number;
  spareBytes: number;
  isDone: boolean;
  poster?: { file: number; seconds: number };
}

/** Names and folders are for showing only: control characters and stray bytes are spelled out. */
export interface FileView {
  id: number;
  name: string;
  folder: string;
  bytes: number;
  durationSeconds: number;
  width: number;
  height: number;
  codec: string;
  frameRate: number;
  bitRate: number;
  audioTracks: number;
  subtitleTracks: number;
  hdr: boolean;
  damaged: boolean;
  /** Why it has no pictures to show. */
  unavailable?: 'offline' | 'undecodable';
}

/** The moment `t` of a file is at `offsetSeconds + speed * t` on a timeline that several files share. */
export interface Alignment {
  offsetSeconds: number;
  speed: number;
}

export type CopyState = 'keep' | 'spare' | 'quarantined' | 'ignored';

/** The alignment and the differences are to the group's first copy, whichever copy is kept. */
export interface CopyView extends FileView, Alignment {
  state: CopyState;
  isReference: boolean;
  distance?: number;
  differences: string[];
  extraSeconds: number;
  missingSeconds: number;
}

export interface GroupView {
  row: Row;
  copies: CopyView[];
}

export interface PartView {
  file: FileView;
  inHost: Span;
  inPart: Span;
  differences: string[];
}

export interface Span {
  startSeconds: number;
  endSeconds: number;
  coverage: number;
}

export interface HostView {
  file: FileView;
  parts: PartView[];
}

export interface Note {
  name: string;
  text: string;
}

export type Action =
  | { action: 'keep' | 'ignore' | 'restore'; group: number; file: number }
  | { action: 'quarantine'; group: number; files: number[]; isConfirmed?: boolean }
  | { action: 'undo' };

export interface ActionResult {
  /** What was done, if anything. */
  message?: string;
  /** What was not done, and why. */
  refusals: Note[];
  /** When there are any, nothing was moved: ask the user, then send the action again as confirmed. */
  warnings: Note[];
  group?: GroupView;
  status: Ready;
}
