import { checkNumber, checkObject, checkPath, checkPaths, checkSignal, wrongType } from '../util/arguments.js';
import { hashSettings, type HashOptions, type HashSettings } from '../fingerprint/options.js';
import type { Hasher } from '../hashing/hasher.js';
import type { Inspector } from '../verify/inspector.js';

/** More decoders than any machine has cores for: a larger number is a slip. */
export const MOST_JOBS = 1024;

export interface ScanProgress {
  /** The phases come in this order. One with nothing to do may be left out. */
  phase: 'walking' | 'checking' | 'hashing' | 'searching' | 'looking' | 'verifying' | 'parts';
  /** Files so far, or pairs while looking and verifying. While searching, the files' share of the work done. */
  done: number;
  /** 0 while walking, when it is not known yet. */
  total: number;
  /** While hashing: the file that has just been finished. */
  path?: string;
  /** While verifying: the share of the work that is done, from 0 to 1. Pairs differ too much in size to count. */
  share?: number;
}

/** How files are hashed through the cache. */
export interface HashFilesOptions extends HashOptions {
  /** The cache's file, or `false` for none. Default: `cache.sqlite` in the user's cache folder. */
  cache?: string | false;
  /** Try files again that the cache knows to have failed. */
  retryFailed?: boolean;
  /** How many files to decode at once. Default: one for each core. */
  jobs?: number;
  ffmpeg?: string;
  ffprobe?: string;
  signal?: AbortSignal;
  onProgress?: (progress: ScanProgress) => void;
  /** Takes troubles that do not stop the work, such as a full cache disk. Default: `process.emitWarning`. */
  onWarning?: (message: string) => void;
  /** Hashes the files that the cache lacks. Default: one on this machine. The caller closes its own. */
  hasher?: Hasher;
  /** Looks closely at pairs. Default: one on this machine. The caller closes its own. */
  inspector?: Inspector;
}

export interface ScanOptions extends HashFilesOptions {
  /** Files and folders to match against. Matches among them, or among the scanned files, are not reported. */
  refs?: string[];
  /** Paths and globs to leave out. */
  exclude?: string[];
  /** More paths to scan, as from a saved list: one that is missing is skipped, not an error. */
  listed?: string[];
  /** The largest distance that matches, from 0 to 1. */
  tolerance?: number;
  /** How much shorter a copy may be, in percent of the longer one's duration. */
  durationTolerancePercent?: number;
  /** Also read matching files from end to end, as a clean-up does before a move. */
  verify?: boolean;
  /** Leave out files that are smaller, or videos that are shorter, than this. */
  minBytes?: number;
  minDurationSeconds?: number;
  /** Also list the videos that have no duplicate. */
  unique?: boolean;
  /** Also match against cached videos that are not reachable. */
  offline?: boolean;
  /** The file of "not a duplicate" decisions, or `false` to apply none. Default: the user's own. */
  decisions?: string | false;
}

export function checkHashFilesOptions(options: HashFilesOptions): void {
  checkObject('options', options);
  const { cache, jobs, signal } = options;
  if (cache !== undefined && cache !== false) checkPath('cache', cache);
  if (jobs !== undefined && !Number.isInteger(checkNumber('jobs', jobs, 1, MOST_JOBS))) {
    throw new RangeError(`jobs must be a whole number, not ${jobs}`);
  }
  for (const name of ['ffmpeg', 'ffprobe'] as const) if (options[name] !== undefined) checkPath(name, options[name]);
  checkOptional(options, ['retryFailed'], 'boolean');
  checkOptional(options, ['onProgress', 'onWarning'], 'function');
  checkSignal(signal);
}

export function checkScanOptions(options: ScanOptions): void {
  checkHashFilesOptions(options);
  scanSettings(options);
  const { tolerance, durationTolerancePercent, decisions } = options;
  for (const name of ['refs', 'exclude', 'listed'] as const) {
    if (options[name] !== undefined) checkPaths(name, options[name]);
  }
  for (const name of ['minBytes', 'minDurationSeconds'] as const) {
    if (options[name] !== undefined) checkNumber(name, options[name], 0);
  }
  if (tolerance !== undefined) checkNumber('tolerance', tolerance, 0, 1);
  if (durationTolerancePercent !== undefined) checkNumber('durationTolerancePercent', durationTolerancePercent, 0, 100);
  if (decisions !== undefined && decisions !== false) checkPath('decisions', decisions);
  checkOptional(options, ['unique', 'offline', 'verify'], 'boolean');
  if (options.offline && options.cache === false) throw new TypeError('offline needs the cache, but cache is false');
}

/** For whatever can look closer at the files that it hashes. */
export function scanSettings(options: HashOptions): HashSettings {
  return hashSettings({ ...options, thin: options.thin ?? true });
}

export function warnerOf({ onWarning }: Pick<HashFilesOptions, 'onWarning'>): (message: string) => void {
  return onWarning ?? ((message) => process.emitWarning(message, 'VidtwinWarning'));
}

function checkOptional<T>(options: T, names: (keyof T & string)[], type: 'boolean' | 'function'): void {
  const wrong = names.find((name) => options[name] !== undefined && typeof options[name] !== type);
  if (wrong) throw wrongType(wrong, type === 'boolean' ? 'true or false' : 'a function', options[wrong]);
}
