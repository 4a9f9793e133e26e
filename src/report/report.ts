import type { ErrorCode } from '../util/errors.js';
import type { Cropdetect } from '../fingerprint/options.js';
import type { GroupFile, MatchGroup, Overlap, SharedStretch, Version } from '../match/types.js';

export const REPORT_VERSION = 1;

export interface ReportFile extends GroupFile {
  /** The modification time when scanned, in whole milliseconds since 1970. */
  modifiedMs: number;
  /** Known from the cache only: its drive was not reachable. */
  offline?: true;
  /** A scanned symbolic link points to it. */
  linked?: true;
  /** It has another name on its drive, so moving it wins no space. */
  hardLinked?: true;
  /** It could not be decoded, and is here for being byte-identical. Its picture facts are 0 or empty. */
  undecodable?: true;
}

export interface ReportGroup extends MatchGroup {
  files: ReportFile[];
}

export interface SkippedFile {
  path: string;
  code: ErrorCode;
  message: string;
}

/** The options that decided the matches, so that `clean` can judge a pair as the scan did. */
export interface ReportSettings {
  tolerance: number;
  durationTolerancePercent: number;
  skipSeconds: number;
  spanSeconds?: number;
  cropdetect: Cropdetect;
  /** The absolute paths given as references. */
  refs: string[];
}

export interface ScanStats {
  /** All that were found, with references and skipped ones: `hashed + cached + skipped.length`. */
  files: number;
  /** Decoded in this scan. */
  hashed: number;
  /** Whose hash came from the cache. */
  cached: number;
  /** Matching pairs that were left out because the user marked them as not duplicates. */
  ignoredPairs?: number;
  kernel: 'native' | 'typescript';
}

/** What `scan` returns and `--format json` prints. All paths are absolute. */
export interface Report {
  version: typeof REPORT_VERSION;
  settings: ReportSettings;
  /** Largest saving first. */
  groups: ReportGroup[];
  /** Nothing moves because of a version. Absent in reports of the first release. */
  versions?: Version<ReportFile>[];
  overlaps?: Overlap[];
  sharedStretches?: SharedStretch[];
  unique?: string[];
  /** With `offline`: the files named above that are known from the cache only. */
  offline?: string[];
  /** Files that were hashed but end early. */
  damaged: string[];
  /** Videos with nothing to compare, as no frame has any detail. They are not listed as unique. */
  blank?: string[];
  skipped: SkippedFile[];
  stats: ScanStats;
}

/** Whether moving a copy would win space and lose nothing, as far as was looked. */
export const isSpare = ({ offline, hardLinked, linked, adds }: ReportFile): boolean =>
  !offline && !hardLinked && !linked && !adds?.length;

/** The space that moving the spare copies would win. Nothing can go while the copy to keep is offline. */
export function savingOf({ files: [keeper, ...copies] }: ReportGroup): number {
  return keeper.offline ? 0 : copies.filter(isSpare).reduce((sum, { bytes }) => sum + bytes, 0);
}
