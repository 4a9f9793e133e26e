import type { ClusterScanOptions } from '../cluster/index.js';
import type { Overlap, Version } from '../match/types.js';
import type { Report, ReportFile, ReportGroup, SkippedFile } from '../report/report.js';

/** A download writes many times a second, so one that has been quiet this long is most likely complete. */
export const DEFAULT_SETTLE_SECONDS = 2;
/** Counted from the end of one walk, so that a slow share is left alone for this long however large it is. */
export const DEFAULT_POLL_SECONDS = 5;

/** `onProgress` and `unique` apply to the first scan alone. */
export interface WatchOptions extends ClusterScanOptions {
  /** Walk the folders again and again, for shares, which send no events. A number is the pause in seconds. */
  poll?: boolean | number;
  /** How long a file must stay unchanged before it is read. */
  settleSeconds?: number;
}

/** A video that is new or has changed, with the findings that name it. They have the form of a report's. */
export interface Arrival {
  type: 'arrived';
  path: string;
  /** Empty if it has no duplicate. With references, there is one for each that it matches. */
  groups: ReportGroup[];
  versions: Version<ReportFile>[];
  /** With `parts`. */
  overlaps?: Overlap[];
  /** It arrived among the references. */
  reference?: true;
  /** It ends early. */
  damaged?: true;
  /** No frame has any detail, so there is nothing to compare. */
  blank?: true;
  /** Why it could not be hashed. It can still be in a group of files with the same bytes. */
  skipped?: SkippedFile;
}

/** Later releases may add types. All paths are absolute. */
export type WatchEvent =
  | { type: 'scanned'; report: Report }
  | Arrival
  | { type: 'renamed'; from: string; path: string }
  | { type: 'removed'; path: string }
  /** `path` is one of the watched folders. */
  | { type: 'disconnected' | 'reconnected'; path: string };
