import type { Command } from 'commander';
import { CROPDETECT_MODES, SHORTEST_SPAN_SECONDS, type Cropdetect } from '../../fingerprint/options.js';
import type { HashFilesOptions } from '../../scan/options.js';
import { DEFAULT_SEARCH_TOLERANCE } from '../../match/options.js';
import { warn } from '../output/messages.js';
import { checkNotVideoOrFolder, checkProgram } from './path-checks.js';
import { interruptSignal } from '../usage.js';
import {
  isLoose,
  parseChoice,
  parsePath,
  parsePercent,
  parseSeconds,
  parseTolerance,
  toleranceAdvice,
} from './values.js';

/** The flags that several commands share. */

export interface ToolFlags {
  ffmpeg?: string;
  ffprobe?: string;
}

export interface HashFlags extends ToolFlags {
  skip?: number;
  span?: number;
  cropdetect?: Cropdetect;
  cache?: string | false;
  retryFailed?: boolean;
}

export interface MatchFlags {
  tolerance?: number;
  durationTolerance?: number;
}

export function addMatchFlags(command: Command): Command {
  return command
    .option(
      '--tolerance <0..1>',
      `the largest distance that matches, by the worst of several tests: 0 is identical and 0.5 unrelated, so 0.1 means 90% alike (default: ${DEFAULT_SEARCH_TOLERANCE})`,
      readTolerance,
    )
    .option(
      '--duration-tolerance <percent>',
      'how much shorter a copy may be (default: enough for a copy with half of the footage)',
      (text) => parsePercent('--duration-tolerance', text),
    )
    .option('--skip <seconds>', 'leave out the start of each video', (text) => parseSeconds('--skip', text))
    .option('--span <seconds>', 'hash at most this much of each video', (text) =>
      parseSeconds('--span', text, SHORTEST_SPAN_SECONDS),
    )
    .option('--cropdetect <mode>', 'how to find the picture: auto (default), none, letterbox or motion', (text) =>
      parseChoice('--cropdetect', text, CROPDETECT_MODES),
    );
}

function readTolerance(text: string): number {
  const tolerance = parseTolerance('--tolerance', text);
  if (isLoose(tolerance)) {
    warn(`--tolerance ${text} is loose enough for unrelated videos; ${toleranceAdvice('--tolerance', tolerance)}`);
  }
  return tolerance;
}

export function addCacheFlag(command: Command): Command {
  return command.option('--cache <file>', 'use this cache file', (text) => {
    checkNotVideoOrFolder('--cache', parsePath('--cache', text));
    return text;
  });
}

export function addCachingFlags(command: Command): Command {
  return addCacheFlag(command)
    .option('--no-cache', 'neither read nor write the cache')
    .option('--retry-failed', 'try files again that failed before');
}

export function addToolFlags(command: Command): Command {
  return command
    .option('--ffmpeg <path>', 'the ffmpeg to use (or set VIDTWIN_FFMPEG)', (text) => parsePath('--ffmpeg', text))
    .option('--ffprobe <path>', 'the ffprobe to use (or set VIDTWIN_FFPROBE)', (text) => parsePath('--ffprobe', text));
}

export function hashOptionsFrom(flags: HashFlags): HashFilesOptions {
  const { skip, span, cropdetect, cache, retryFailed, ffmpeg, ffprobe } = flags;
  checkProgram('--ffmpeg', ffmpeg);
  checkProgram('--ffprobe', ffprobe);
  return {
    skipSeconds: skip,
    spanSeconds: span,
    cropdetect,
    cache,
    retryFailed,
    ffmpeg,
    ffprobe,
    signal: interruptSignal(),
    onWarning: warn,
  };
}
