/** What the page asks the server to do, and how it learns what came of it. */
import type { AdditionKind } from '../../match/types.js';
import type { GroupView, Note } from './files.js';
import type { Filter } from './lists.js';

export type Status = Scanning | { phase: 'failed'; message: string } | Ready;

export type Step =
  | 'walking'
  | 'checking'
  | 'hashing'
  | 'searching'
  | 'looking'
  | 'verifying'
  | 'parts'
  | 'moving'
  | 'restoring'
  | 'purging';

export interface Progress {
  step: Step;
  done: number;
  total: number;
  name?: string;
  /** Of this step, from 0 to 1. Absent while it is not known. */
  share?: number;
  secondsLeft?: number;
}

export interface Scanning extends Progress {
  phase: 'scanning';
  /** It can be cancelled, which brings the earlier results back. */
  isRescan?: boolean;
}

export interface Ready {
  phase: 'ready';
  /** Counts the scans. Ids hold for one scan only. */
  scan: number;
  /** Rises whenever anything that the page shows may have changed. */
  revision: number;
  files: number;
  groups: number;
  versions: number;
  hosts: number;
  skipped: number;
  spareBytes: number;
  quarantinedBytes: number;
  quarantinedFiles: number;
  quarantine: string;
  /** Both count the groups that were finished before this scan, and so are no longer in it. */
  work: { done: number; total: number };
  rules: KeeperRule[];
  /** Where the results came from. Absent when there is no way to scan again. */
  source?: 'scan' | 'report';
  /** What Undo would take back. */
  lastAction?: string;
  /** The first is under way, and the others wait for it. */
  tasks: Task[];
  /** Of the latest tasks, oldest first. */
  outcomes: Outcome[];
}

export interface Task {
  id: number;
  title: string;
  group?: number;
  progress?: Progress;
}

export interface Outcome {
  task: number;
  group?: number;
  /** What was done, if anything. */
  message?: string;
  /** The first of what was not done, and why. */
  refusals: Note[];
  refusalCount: number;
}

export const NAMED_RULES = ['oldest', 'newest', 'smallest', 'largest'] as const;
export type KeeperRule = (typeof NAMED_RULES)[number] | { folder: string };

export type Action =
  | { action: 'keep' | 'ignore' | 'restore'; group: number; file: number }
  | { action: 'quarantine'; group: number; files: number[]; isConfirmed?: boolean; accept?: AdditionKind[] }
  | { action: 'keepToo' | 'check'; group: number; files: number[] }
  | { action: 'moveSafe'; filter: Filter; revision: number }
  | { action: 'setRules'; rules: KeeperRule[] }
  /** Without `files`, all that the quarantine holds. */
  | { action: 'putBack'; files?: number[] }
  | { action: 'purge'; revision: number }
  | { action: 'undo' | 'rescan' };

/** The answer of the route that waits for an action to end. */
export interface ActionResult {
  message?: string;
  refusals: Note[];
  /** When there are any, nothing was moved: ask the user, then send the action again as confirmed. */
  warnings: Note[];
  group?: GroupView;
  status: Ready;
}
