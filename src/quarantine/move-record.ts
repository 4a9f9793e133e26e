import type { AdditionKind } from '../match/types.js';
import type { Access, FileAttributes } from './attributes.js';
import type { FileSnapshot } from './snapshot.js';

export const LINK_KINDS = ['hard', 'soft'] as const;
export type LinkKind = (typeof LINK_KINDS)[number];

/** A file, such as subtitles, that goes to the quarantine with its video. */
export interface Sidecar extends FileSnapshot {
  /** The kept copy's own sidecar of the same bytes. Absent when it has none, and that was accepted. */
  keptAs?: FileSnapshot;
}

/** Why a file moves, and what goes with the move. */
export interface MoveTerms {
  keeper: string;
  /** The kept copy as it was at the move. */
  kept?: FileSnapshot;
  /** What the kept copy was allowed to lack. */
  accepted?: AdditionKind[];
  link?: LinkKind;
  sidecars?: Sidecar[];
  /** For a sidecar: the id of its video's move. */
  sidecarOf?: string;
  /** The cache that knows the file. */
  cache?: string;
}

/** Written, and synced, before a file is touched. */
export interface MoveRecord extends FileAttributes, MoveTerms {
  id: string;
  /** Absolute. */
  from: string;
  /** Below the quarantine folder, with `/` between names, so that the folder itself can be moved. */
  to: string;
  /** The top folder of the file system that the file was on. */
  volume: string;
  bytes: number;
  contentId: string;
  /** The rights of the folders that held it, nearest first. */
  folders?: Access[];
}

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string' && !value.includes('\0');
const isNumber: Check = (value) => typeof value === 'number';

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every(check);
}

function objectOf(checks: Record<string, Check>): Check {
  return (value) =>
    value instanceof Object &&
    Object.entries(checks).every(([name, check]) => check((value as Record<string, unknown>)[name]));
}

const ACCESS = { mode: isNumber, uid: isNumber, gid: isNumber };
const CONTENT = { bytes: isNumber, modifiedMs: isNumber, contentId: isText };
const isSnapshot = objectOf({ path: isText, ...CONTENT });

export const isSoundRecord = objectOf({
  id: (value) => typeof value === 'string' && /^[\w-]+$/.test(value),
  ...{ from: isText, to: isText, keeper: isText, volume: isText, accessedMs: isNumber, ...CONTENT, ...ACCESS },
  kept: optional(isSnapshot),
  accepted: optional(listOf(isText)),
  link: optional((value) => LINK_KINDS.includes(value as LinkKind)),
  sidecars: optional(listOf(objectOf({ path: isText, ...CONTENT, keptAs: optional(isSnapshot) }))),
  sidecarOf: optional(isText),
  cache: optional(isText),
  folders: optional(listOf(objectOf(ACCESS))),
});
