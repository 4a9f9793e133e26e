import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { KEEP_RULES, type KeepRule } from '../../cleanup/keeper.js';
import type { CleanupGroup, CleanupPlan } from '../../cleanup/types.js';
import { VidtwinError } from '../../util/errors.js';
import { printable, printableJson } from '../../util/terminal.js';
import { formatBytes, formatCount, formatNumber } from '../../util/units.js';
import { addCachingFlags, addToolFlags, hashOptionsFrom, type HashFlags } from '../flags/hash-flags.js';
import { clearStatus, note, showStatus, warn } from '../output/messages.js';
import { checkExists } from '../flags/path-checks.js';
import { EXIT_FAILED, UsageError } from '../usage.js';
import { parseChoice, parseJobs, parsePath } from '../flags/values.js';

interface CleanFlags extends HashFlags {
  quarantine: string;
  keep?: KeepRule;
  apply?: boolean;
  format?: 'text' | 'json';
  jobs?: number;
}

const OUTPUT_VERSION = 1;

const EXAMPLES = `
Examples:
  vidtwin scan ~/Videos --format json --output report.json
  vidtwin clean report.json --quarantine ~/quarantine            show the plan
  vidtwin clean report.json --quarantine ~/quarantine --apply    carry it out
  vidtwin undo ~/quarantine                                      take it back`;

export function register(program: Command): void {
  const command = program
    .command('clean')
    .summary('move the lesser copies in a report to a quarantine folder')
    .description('Prints which copies would move to the quarantine. Moves them only with --apply, and never deletes.')
    .argument('<report.json>', 'a report from "vidtwin scan --format json"')
    .requiredOption('--quarantine <dir>', 'a new or empty folder, or an earlier quarantine', (text) =>
      parsePath('--quarantine', text),
    )
    .option('--apply', 'move the files')
    .option('--keep <rule or folder>', 'best (default), largest, smallest, oldest, newest, or a folder', parseKeep)
    .option('--format <format>', 'text (default) or json', (text) => parseChoice('--format', text, ['text', 'json']))
    .option('--jobs <n>', 'uncached files to decode at once', (text) => parseJobs('--jobs', text));
  addToolFlags(addCachingFlags(command)).addHelpText('after', EXAMPLES).action(clean);
}

async function clean(reportPath: string, flags: CleanFlags): Promise<void> {
  checkExists(reportPath);
  const { applyCleanup, planCleanup, readReport } = await import('../../cleanup/index.js');
  const { quarantine, keep, jobs, apply = false, format } = flags;
  await checkQuarantineFlag(quarantine);
  const options = hashOptionsFrom(flags);
  const onProgress = ({ done, total }: { done: number; total: number }): void => {
    if (process.stderr.isTTY) showStatus(`Checking ${formatNumber(done)} of ${formatCount(total, 'file')}`);
  };
  const report = await readReport(reportPath);
  const plan = await planCleanup(report, { ...options, quarantine, keep, jobs, onProgress }).finally(clearStatus);

  const onGroup = (group: CleanupGroup): void => {
    if (format !== 'json') process.stdout.write(describeGroup(group, apply));
  };
  if (!apply) plan.groups.forEach(onGroup);
  const result = apply ? await applyCleanup(plan, { signal: options.signal, onGroup }) : plan;
  const json = { version: OUTPUT_VERSION, applied: apply, ...result };
  process.stdout.write(`${format === 'json' ? printableJson(json) : summarize(result, apply)}\n`);
  reportTroubles(result);
}

function parseKeep(text: string): KeepRule {
  const rule = KEEP_RULES.find((name) => name === text.toLowerCase());
  if (rule) return rule;
  try {
    if (statSync(text).isDirectory()) return { folder: text };
  } catch {
    // Worded below, since it may as well be a misspelt rule.
  }
  throw new UsageError(`--keep must be one of ${KEEP_RULES.join(', ')}, or a folder that exists, not '${text}'`);
}

export async function checkQuarantineFlag(folder: string): Promise<void> {
  const { checkQuarantineFolder } = await import('../../quarantine/quarantine-folder.js');
  await checkQuarantineFolder(folder).catch((error) => {
    throw error instanceof VidtwinError ? new UsageError(`--quarantine ${error.message}`) : error;
  });
}

function describeGroup({ keeper, moves, stays, problems }: CleanupGroup, isApplied: boolean): string {
  const lines: [label: string, text: string][] = [['keep', keeper]];
  for (const { file, warnings } of moves) {
    lines.push([isApplied ? 'moved' : 'move', `${file.path} (${formatBytes(file.bytes)})`]);
    for (const warning of warnings) lines.push(['', `warning: ${warning}`]);
  }
  for (const { path, reason } of stays) lines.push(['leave', `${path}: ${reason}`]);
  for (const { path, reason } of problems) lines.push(['problem', `${path}: ${reason}`]);
  if (problems.length > 0 && moves.length === 0) lines.push(['', 'this group is left alone']);
  return `${lines.map(([label, text]) => `${label.padEnd(8)}${printable(text)}\n`).join('')}\n`;
}

function summarize({ quarantine, groups }: CleanupPlan, isApplied: boolean): string {
  const moves = groups.flatMap((group) => group.moves);
  if (moves.length === 0) return isApplied ? 'Nothing was moved.' : 'Nothing to move.';
  const bytes = moves.reduce((sum, { file }) => sum + file.bytes, 0);
  const what = `${formatCount(moves.length, 'file')} (${formatBytes(bytes)}) to ${printable(quarantine)}`;
  return isApplied
    ? `Moved ${what}.\n"vidtwin undo" on that folder takes this back. Delete the folder yourself once you are sure.`
    : `Would move ${what}.\nNothing has changed. Add --apply to move ${moves.length === 1 ? 'it' : 'them'}.`;
}

/** The plan has the details, but may be long, or have gone to a file. */
function reportTroubles({ groups }: CleanupPlan): void {
  const warned = groups.flatMap(({ moves }) => moves).filter(({ warnings }) => warnings.length > 0);
  const problems = groups.flatMap((group) => group.problems);
  if (warned.length > 0) {
    const [{ file, warnings }] = warned;
    const others = warned.length > 1 ? ` (the first of ${formatCount(warned.length, 'file')} with warnings)` : '';
    warn(`${file.path}: ${warnings[0]}${others}`);
  }
  if (problems.length === 0) return;
  const others = problems.length > 1 ? ` (the first of ${formatCount(problems.length, 'problem')})` : '';
  note(`vidtwin: ${problems[0].path}: ${problems[0].reason}${others}`);
  process.exitCode = EXIT_FAILED;
}
