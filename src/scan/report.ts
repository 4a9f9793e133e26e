import type { ErrorCode } from '../errors.js';
import type { Cropdetect } from '../hash/options.js';
import type { GroupFile, MatchGroup, Overlap, SharedStretch } from '../search/types.js';

export const REPORT_VERSION = 1;

export interface ReportFile extends GroupFile {
  /** The modification time when scanned, in whole milliseconds since 1970. */
  modifiedMs: number;
  /** Known from the cache only: its drive was not reachable. */
  offline?: true;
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
  files: number;
  hashed: number;
  cached: number;
  kernel: 'native' | 'typescript';
}

/** What `scan` returns and `--format json` prints. All paths are absolute. */
export interface Report {
  version: typeof REPORT_VERSION;
  settings: ReportSettings;
  groups: ReportGroup[];
  overlaps?: Overlap[];
  sharedStretches?: SharedStretch[];
  unique?: string[];
  /** Files that were hashed but end early. */
  damaged: string[];
  skipped: SkippedFile[];
  stats: ScanStats;
}
