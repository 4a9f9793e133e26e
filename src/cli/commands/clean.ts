import type { Command } from 'commander';
import type { KeepRule } from '../../cleanup/keeper.js';
import type { CleanupGroup, CleanupPlan } from '../../cleanup/types.js';
import { hasVideoExtension } from '../../files/extensions.js';
import type { AdditionKind } from '../../match/types.js';
import { LINK_KINDS, type LinkKind } from '../../quarantine/move-record.js';
import { VidtwinError } from '../../util/errors.js';
import { formatCount } from '../../util/units.js';
import { addApplyFlags, addFormatFlags, parseAccept, parseKeep, printJson } from '../flags/cleanup-flags.js';
import { repeatable, spellFlags, type FormatFlags } from '../flags/cleanup-flags.js';
import { addCachingFlags, addToolFlags, hashOptionsFrom, type HashFlags } from '../flags/hash-flags.js';
import { checkExists } from '../flags/path-checks.js';
import { parseChoice, parseJobs, parsePath } from '../flags/values.js';
import type { Text } from '../output/colour.js';
import { paragraphs } from '../output/layout.js';
import { clearStatus, note, warn } from '../output/messages.js';
import { asOperand, nextCommand } from '../output/next-command.js';
import { acceptFlags, groupLines, kindsHeld, pathsOfPlan, totalLines } from '../output/plan-text.js';
import { progressReporter } from '../output/progress.js';
import { EXIT_FAILED, UsageError } from '../usage.js';

interface CleanFlags extends HashFlags, FormatFlags {
  quarantine: string;
  keep?: KeepRule[];
  accept?: AdditionKind[];
  link?: LinkKind;
  apply?: boolean;
  jobs?: number;
}

const EXAMPLES = `
Examples:
  vidtwin scan ~/Videos --format json --output report.json
  vidtwin clean report.json --quarantine ~/quarantine            show the plan
  vidtwin clean report.json --quarantine ~/quarantine --apply    carry it out
  vidtwin undo ~/quarantine                                      take it back
  vidtwin quarantine purge ~/quarantine --apply                  win the space for good`;

export function register(program: Command): void {
  const command = program
    .command('clean')
    .summary('move the copies that another replaces to a quarantine folder')
    .description(
      'Checks the copies in a report from end to end, and prints which would move to the quarantine. ' +
        'Moves them only with --apply, and never deletes.',
    )
    .argument('<report.json>', 'a report from "vidtwin scan --format json"')
    .requiredOption('--quarantine <dir>', 'a new or empty folder, or an earlier quarantine', (text) =>
      parsePath('--quarantine', text),
    );
  addApplyFlags(command, 'move the files')
    .option(
      '--keep <rule or folder>',
      'best (default), largest, smallest, oldest, newest, or a folder; repeat it to settle ties',
      repeatable(parseKeep),
    )
    .option(
      '--accept <kind>',
      'move a file although the kept copy lacks its footage, sound, subtitles, picture, tags or sidecars (repeatable)',
      repeatable(parseAccept),
    )
    .option('--link <kind>', 'leave a hard or soft link to the kept copy where each file was', (text) =>
      parseChoice('--link', text, LINK_KINDS),
    );
  addFormatFlags(command).option('--jobs <n>', 'files to decode at once', (text) => parseJobs('--jobs', text));
  addToolFlags(addCachingFlags(command)).addHelpText('after', EXAMPLES).action(clean);
}

async function clean(reportPath: string, flags: CleanFlags): Promise<void> {
  const isWrongPath = checkExists(reportPath).isDirectory() || hasVideoExtension(reportPath);
  const { applyCleanup, planCleanup, readReport } = await import('../../cleanup/index.js');
  const { quarantine, keep, accept, link, jobs, apply = false, format } = flags;
  const report = await readReport(reportPath).catch((error: unknown) => {
    throw error instanceof VidtwinError && (isWrongPath || error.code !== 'BAD_REPORT')
      ? new UsageError(error.message)
      : error;
  });
  await checkQuarantineFlag(quarantine);
  const options = { ...hashOptionsFrom(flags), onProgress: progressReporter() };
  const plan = await planCleanup(report, { ...options, quarantine, keep, accept, link, jobs }).finally(clearStatus);

  const paths = pathsOfPlan(plan);
  const print = (lines: Text[]): void => {
    clearStatus();
    if (format !== 'json' && lines.length > 0) process.stdout.write(`${paragraphs([lines])}\n`);
  };
  const done: CleanupGroup[] = [];
  const onGroup = (group: CleanupGroup): void => {
    done.push(group);
    print(groupLines(group, paths, apply));
  };
  print(paths.heading);
  try {
    if (apply) await applyCleanup(plan, { ...options, onGroup });
    else plan.groups.forEach(onGroup);
  } catch (error) {
    // No plan follows, so this is the only word of a file that could not be put back.
    for (const { path, reason } of done.flatMap(({ problems }) => problems)) note(`vidtwin: ${path}: ${reason}`);
    throw error;
  }
  const result = { ...plan, groups: done };
  reportTroubles(result);
  if (format === 'json') printJson({ applied: apply, ...result });
  else process.stdout.write(paragraphs([[...totalLines(result, apply), ...nextCommands(result, reportPath, flags)]]));
}

export async function checkQuarantineFlag(folder: string): Promise<void> {
  const { checkQuarantineFolder } = await import('../../quarantine/quarantine-folder.js');
  await checkQuarantineFolder(folder).catch((error) => {
    throw error instanceof VidtwinError ? new UsageError(`--quarantine ${error.message}`) : error;
  });
}

function nextCommands({ groups }: CleanupPlan, reportPath: string, flags: CleanFlags): Text[] {
  const { quarantine, keep, accept, link, cache, jobs, ffmpeg, ffprobe } = flags;
  const again = [
    ...['clean', asOperand(reportPath), '--quarantine', quarantine],
    ...spellFlags({
      '--keep': keep?.map((rule) => (typeof rule === 'string' ? rule : rule.folder)),
      '--accept': accept,
    }),
    ...spellFlags({ '--link': link, '--cache': cache, '--no-cache': cache === false, '--jobs': jobs }),
    ...spellFlags({ '--ffmpeg': ffmpeg, '--ffprobe': ffprobe }),
  ];
  const moves = groups.flatMap((group) => group.moves).length;
  if (moves > 0 && !flags.apply) return [nextCommand(`To move ${moves === 1 ? 'it' : 'them'}`, [...again, '--apply'])];
  if (moves > 0) {
    return [
      nextCommand('To take this back', ['undo', asOperand(quarantine)]),
      nextCommand('To win the space, once you are sure', ['quarantine', 'purge', asOperand(quarantine)]),
    ];
  }
  const kinds = kindsHeld(groups);
  if (kinds.length > 0)
    return [nextCommand('To see what would move if you gave that up', [...again, ...acceptFlags(kinds)])];
  return groups.length > 0 ? [nextCommand('To look at them', ['review', asOperand(reportPath)])] : [];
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
