import type { VideoFacts } from '../fingerprint/video-hash.js';
import type { AdditionKind } from '../match/types.js';
import type { LinkKind, Sidecar } from '../quarantine/move-record.js';
import type { FileSnapshot } from '../quarantine/snapshot.js';

/** The fields that the plans of vidtwin 1.0 lack are optional, since those can still be carried out. */

export interface Move {
  file: FileSnapshot;
  /** The copy that replaces it: the group's keeper, or another that stays. */
  keeper: FileSnapshot;
  /** What the file has that its keeper lacks, in words. */
  warnings: string[];
  /** The kinds of those things. */
  accepted?: AdditionKind[];
  /** Both files were read from end to end. */
  verified?: boolean;
  /** The files that go with it. */
  sidecars?: Sidecar[];
  /** Where it now is. Present once it has moved. */
  quarantinePath?: string;
}

export interface Remark {
  path: string;
  reason: string;
  /** Present when the file stays for having these kinds of thing, so that accepting them may let it move. */
  kinds?: AdditionKind[];
}

/** A file that was not decoded has only its path and size. */
export type PlannedFile = Pick<VideoFacts, 'path' | 'bytes'> &
  Partial<Pick<VideoFacts, 'width' | 'height' | 'durationSeconds' | 'codec'>>;

export interface CleanupGroup {
  /** The copy that is kept first. */
  keeper: string;
  keepReason?: string;
  /** All the group's files, in the report's order. */
  files?: PlannedFile[];
  moves: Move[];
  /** Copies that no other replaces, or that a safety rule holds back. */
  stays: Remark[];
  /** What is not as the report says, or failed. */
  problems: Remark[];
}

/** Plain data: the dry run prints it, and `applyCleanup` carries it out. */
export interface CleanupPlan {
  quarantine: string;
  /** The kind of link to leave where each moved file was. */
  link?: LinkKind;
  /** The cache that knows the files. An undo tells it of their return. */
  cache?: string;
  groups: CleanupGroup[];
}
