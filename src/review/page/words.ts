import { formatBytes, formatCount, formatDuration } from '../../util/units.js';
import type { Standing, Step, Tally } from '../api/index.js';

export type Tone = 'plain' | 'good' | 'warn' | 'bad' | 'accent';

export const STANDING_NAMES: Record<Standing, [name: string, tone: Tone]> = {
  identical: ['Identical', 'good'],
  safe: ['Safe to move', 'good'],
  unchecked: ['Not looked at yet', 'plain'],
  look: ['Needs a look', 'warn'],
};

export const STEP_NAMES: Record<Step, string> = {
  walking: 'Finding videos',
  checking: 'Checking the files',
  hashing: 'Reading videos',
  searching: 'Comparing',
  looking: 'Looking closer',
  verifying: 'Checking from end to end',
  parts: 'Finding parts',
  moving: 'Moving',
  restoring: 'Putting back',
  purging: 'Deleting',
};

/** Kinds of difference, and of thing that a copy adds. */
const KIND_NAMES: Record<string, string> = {
  bars: 'Different bars',
  framed: 'In a frame',
  speed: 'Other speed',
  recut: 'Another cut',
};

export function kindName(kind: string): string {
  return KIND_NAMES[kind] ?? capitalised(kind);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function sentence(text: string): string {
  return capitalised(text) + (/[.!?]$/.test(text) ? '' : '.');
}

export function reasonsIn(findings: { reason: string }[]): string {
  return [...new Set(findings.map(({ reason }) => sentence(reason)))].join(' ');
}

export function copies(count: number): string {
  return formatCount(count, 'copy', 'copies');
}

export function filesAndSize({ count, bytes }: Tally): string {
  return `${formatCount(count, 'file')} (${formatBytes(bytes)})`;
}

export function spanText({ startSeconds, endSeconds }: { startSeconds: number; endSeconds: number }): string {
  return `${formatDuration(startSeconds)} to ${formatDuration(endSeconds)}`;
}

/** In the reader's own language and time zone. What is no date is shown as it is. */
export function dateText(time: number | string): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? String(time) : date.toLocaleDateString(undefined, { dateStyle: 'medium' });
}

export function lastName(folder: string): string {
  return folder.split(/[\\/]/).findLast(Boolean) ?? folder;
}
