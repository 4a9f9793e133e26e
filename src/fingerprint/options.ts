import { checkChoice, checkNumber, wrongType } from '../util/arguments.js';
import { CURRENT_METHOD } from './methods.js';

export const CROPDETECT_MODES = ['auto', 'none', 'letterbox', 'motion'] as const;
export type Cropdetect = (typeof CROPDETECT_MODES)[number];

/** Everything that changes a file's hash. */
export interface HashOptions {
  /** Leave out this much of the start. Shrinks for a shorter video. Default 0. */
  skipSeconds?: number;
  /** Hash at most this much. Default: all. */
  spanSeconds?: number;
  /** How to find the picture inside the frame. Default `auto`. */
  cropdetect?: Cropdetect;
  /** Also make the dense timeline that finds clips inside longer videos. */
  parts?: boolean;
  /**
   * Take about half as many frames of a video that is dear to decode. That is enough to nominate its copies for a closer
   * look, but fewer match by their hashes alone. Default: true in a scan, and otherwise false. `parts` turns it off.
   */
  thin?: boolean;
}

export interface HashSettings {
  skipSeconds: number;
  spanSeconds: number | undefined;
  cropdetect: Cropdetect;
  parts: boolean;
  thin: boolean;
}

export const SHORTEST_SPAN_SECONDS = 0.001;

export function hashSettings({
  skipSeconds = 0,
  spanSeconds,
  cropdetect = 'auto',
  parts = false,
  thin = false,
}: HashOptions): HashSettings {
  if (typeof parts !== 'boolean') throw wrongType('parts', 'true or false', parts);
  if (typeof thin !== 'boolean') throw wrongType('thin', 'true or false', thin);
  return {
    skipSeconds: checkNumber('skipSeconds', skipSeconds, 0),
    spanSeconds: spanSeconds === undefined ? undefined : checkNumber('spanSeconds', spanSeconds, SHORTEST_SPAN_SECONDS),
    cropdetect: checkChoice('cropdetect', cropdetect, CROPDETECT_MODES),
    parts,
    thin: thin && !parts,
  };
}

/** Equal for settings whose hashes share a place in the cache. `parts` only adds to a hash, and `thin` only takes from it. */
export function hashSettingsKey(
  { skipSeconds, spanSeconds, cropdetect }: HashSettings,
  method = CURRENT_METHOD,
): string {
  return `${method}/${skipSeconds}/${spanSeconds ?? 'all'}/${cropdetect}`;
}
