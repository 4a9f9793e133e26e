import { statSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { KEEP_RULES, type KeepRule } from '../../cleanup/keeper.js';
import { fsPath } from '../../files/raw-path.js';
import { ADDITION_KINDS, type AdditionKind } from '../../match/types.js';
import { VidtwinError } from '../../util/errors.js';
import { printableJson } from '../../util/terminal.js';
import { UsageError } from '../usage.js';
import { checkExists } from './path-checks.js';
import { parseChoice, parsePath } from './values.js';

/** The flags of the commands that work on a quarantine. */

export interface FormatFlags {
  format?: 'text' | 'json';
}

const OUTPUT_VERSION = 1;
const DAY_MS = 86_400_000;
/** `m` is left out, being minutes to some and months to others. */
const AGE_UNITS: [RegExp, number][] = [
  [/^(s|sec(ond)?s?)$/, 1000],
  [/^min(ute)?s?$/, 60_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(d|days?)?$/, DAY_MS],
  [/^(w|weeks?)$/, 7 * DAY_MS],
  [/^(y|years?)$/, 365 * DAY_MS],
];

export function addFormatFlags(command: Command): Command {
  return command
    .option('--format <format>', 'text (default) or json', (text) => parseChoice('--format', text, ['text', 'json']))
    .addOption(new Option('--json', 'the same as --format json').implies({ format: 'json' }));
}

export function addApplyFlags(command: Command, description: string): Command {
  return command
    .option('--apply', description)
    .addOption(new Option('--dry-run', 'only say what would be done (the default)').conflicts('apply'));
}

export function addOnlyFlag(command: Command, verb: string): Command {
  const description = `${verb} only what was at or below this path (repeatable)`;
  return command.option(
    '--only <path>',
    description,
    repeatable((text) => parsePath('--only', text)),
  );
}

export function repeatable<T>(parse: (text: string) => T | T[]): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => earlier.concat(parse(text));
}

export function parseKeep(text: string): KeepRule {
  const rule = KEEP_RULES.find((name) => name === text.toLowerCase());
  if (rule) return rule;
  try {
    if (statSync(fsPath(text)).isDirectory()) return { folder: text };
  } catch {
    // Worded below, since it may as well be a misspelt rule.
  }
  throw new UsageError(`--keep must be one of ${KEEP_RULES.join(', ')}, or a folder that exists, not '${text}'`);
}

/** `sound`, or `sound,tags`. */
export function parseAccept(text: string): AdditionKind[] {
  return text.split(',').map((kind) => parseChoice('--accept', kind.trim(), ADDITION_KINDS));
}

/** `30d`, `2 weeks` or `12h`, in milliseconds. A bare number is days. */
export function parseAge(flag: string, text: string): number {
  const [, amount, unit = '?'] = /^(\d{1,9}(?:\.\d+)?)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const unitMs = AGE_UNITS.find(([pattern]) => pattern.test(unit))?.[1];
  if (unitMs !== undefined) return Number(amount) * unitMs;
  throw new UsageError(`${flag} must be an age, such as 30d, 2w, 12h or 10min, not '${text}'`);
}

/** For a folder that must be a quarantine already, or empty. */
export async function checkQuarantineOperand(folder: string): Promise<void> {
  if (!checkExists(folder).isDirectory()) throw new UsageError(`${folder}: a file, not a quarantine folder`);
  const { isQuarantine } = await import('../../quarantine/quarantine-folder.js');
  await isQuarantine(folder).catch((error) => {
    throw error instanceof VidtwinError ? new UsageError(error.message) : error;
  });
}

/** Flags as the user gave them, for a next command. A list is a repeated flag. */
export function spellFlags(flags: Record<string, string | number | boolean | string[] | undefined>): string[] {
  return Object.entries(flags).flatMap(([flag, value = false]) =>
    typeof value === 'boolean' ? (value ? [flag] : []) : [value].flat().flatMap((each) => [flag, String(each)]),
  );
}

export function printJson(result: object): void {
  process.stdout.write(`${printableJson({ version: OUTPUT_VERSION, ...result })}\n`);
}
