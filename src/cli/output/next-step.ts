import { dirname, join } from 'node:path';
import type { Report } from '../../report/report.js';
import type { ScanFlags } from '../flags/scan-flags.js';
import type { Text } from './colour.js';
import { asOperand, nextCommand } from './next-command.js';

type FlagName = keyof ScanFlags;

/** What the next command needs in order to find this scan's work. A Redis URL can hold a password, and is left out. */
const TOOL_FLAGS: FlagName[] = ['cache', 'jobs', 'ffmpeg', 'ffprobe'];
const FINDING_FLAGS: FlagName[] = [
  ...(['refs', 'exclude', 'filesFrom', 'minSize', 'minDuration', 'verify', 'parts', 'offline'] as const),
  ...(['tolerance', 'durationTolerance', 'skip', 'span', 'cropdetect'] as const),
];

/** The last line of a scan that found something: a command that changes no file. `savedAs` is a JSON report's file. */
export function nextStep(report: Report, paths: string[], flags: ScanFlags, savedAs: string | undefined): Text[] {
  if (savedAs !== undefined && report.groups.length > 0) {
    const quarantine = asOperand(join(dirname(savedAs), 'vidtwin-quarantine'));
    const args = ['clean', asOperand(savedAs), '--quarantine', quarantine, ...argumentsOf(flags, TOOL_FLAGS)];
    return [nextCommand('To see what a clean-up would move', args)];
  }
  const hasFindings = [report.groups, report.versions, report.overlaps].some((found) => found?.length);
  // A list on standard input cannot be read a second time.
  if (!hasFindings || (savedAs === undefined && flags.filesFrom === '-')) return [];
  const scan =
    savedAs === undefined ? [...paths.map(asOperand), ...argumentsOf(flags, FINDING_FLAGS)] : [asOperand(savedAs)];
  return [nextCommand('To look at them in a browser', ['review', ...scan, ...argumentsOf(flags, TOOL_FLAGS)])];
}

function argumentsOf(flags: ScanFlags, names: FlagName[]): string[] {
  return names.flatMap((name) => {
    const flag = name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    const value = flags[name];
    if (typeof value === 'boolean') return [`--${value ? '' : 'no-'}${flag}`];
    return [value ?? []].flat().flatMap((item) => [`--${flag}`, String(item)]);
  });
}
