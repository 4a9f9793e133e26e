import type { Command } from 'commander';
import type { PurgeOutcome } from '../../quarantine/purge.js';
import { formatBytes, formatCount } from '../../util/units.js';
import { addApplyFlags, addFormatFlags, addOnlyFlag, checkQuarantineOperand } from '../flags/cleanup-flags.js';
import { parseAge, printJson, spellFlags, type FormatFlags } from '../flags/cleanup-flags.js';
import { addToolFlags, hashOptionsFrom, type ToolFlags } from '../flags/hash-flags.js';
import { paint } from '../output/colour.js';
import { paragraphs } from '../output/layout.js';
import { clearStatus, note, warn } from '../output/messages.js';
import { asOperand, nextCommand } from '../output/next-command.js';
import { progressReporter } from '../output/progress.js';
import { listingLines, pathsOfFiles, purgeLine } from '../output/quarantine-text.js';
import { EXIT_FAILED } from '../usage.js';

interface PurgeFlags extends FormatFlags, ToolFlags {
  apply?: boolean;
  olderThan?: string;
  only?: string[];
}

export function register(program: Command): void {
  const parent = program.command('quarantine').description('list what is in a quarantine, or delete it for good');
  const listing = parent
    .command('list')
    .description('say what is in a quarantine, since when, and which copy was kept')
    .argument('<dir>', 'the quarantine folder');
  addFormatFlags(listing).action(list);
  const purging = parent
    .command('purge')
    .summary('delete quarantined files for good')
    .description(
      'Prints which files would be deleted for good: those whose kept copy is still there, unchanged. ' +
        'Deletes them only with --apply.',
    )
    .argument('<dir>', 'the quarantine folder');
  addApplyFlags(purging, 'delete the files').option(
    '--older-than <age>',
    'only files moved this long ago, such as 30d',
  );
  addToolFlags(addFormatFlags(addOnlyFlag(purging, 'delete'))).action(purge);
}

async function list(folder: string, { format }: FormatFlags): Promise<void> {
  await checkQuarantineOperand(folder);
  const { listQuarantine } = await import('../../quarantine/list.js');
  const { files, unknown } = await listQuarantine(folder);
  for (const path of unknown) warn(`${path}: not in the journal, so neither undo nor purge will touch it`);
  if (format === 'json') return printJson({ files, unknown });
  const paths = await pathsOfFiles(folder);
  const present = files.filter(({ missing }) => !missing);
  const bytes = present.reduce((sum, file) => sum + file.bytes, 0);
  const totals = [
    paint('title', `The quarantine holds ${formatCount(present.length, 'file')} (${formatBytes(bytes)}).`),
    nextCommand('To put them back', ['undo', asOperand(folder)]),
    nextCommand('To see which can be deleted', ['quarantine', 'purge', asOperand(folder)]),
  ];
  const blocks = [
    paths.heading,
    listingLines(files, paths),
    present.length > 0 ? totals : ['The quarantine is empty.'],
  ];
  process.stdout.write(paragraphs(blocks));
}

async function purge(folder: string, flags: PurgeFlags): Promise<void> {
  const { apply = false, olderThan, only, format, ffmpeg, ffprobe } = flags;
  const olderThanMs = olderThan === undefined ? undefined : parseAge('--older-than', olderThan);
  await checkQuarantineOperand(folder);
  const { purgeQuarantine } = await import('../../quarantine/purge.js');
  const paths = await pathsOfFiles(folder);
  const onOutcome = (outcome: PurgeOutcome): void => {
    clearStatus();
    if (format !== 'json')
      process.stdout.write(paragraphs([[...paths.heading.splice(0), purgeLine(outcome, paths, apply)]]));
  };
  const options = { ...hashOptionsFrom(flags), apply, olderThanMs, only, onOutcome, onProgress: progressReporter() };
  const result = await purgeQuarantine(folder, options).finally(clearStatus);

  const deleted = result.files.filter(({ problem }) => problem === undefined).length;
  const left = result.files.filter(({ problem, missing }) => problem !== undefined && !missing).length;
  if (left > 0) note(`vidtwin: ${formatCount(left, 'file')} cannot be deleted safely, and can still be put back`);
  if (only && result.files.length === 0) note(`vidtwin: nothing to delete came from ${only.join(' or ')}`);
  if (left > 0) process.exitCode = EXIT_FAILED;
  if (format === 'json') return printJson(result);
  const what = `${formatCount(deleted, 'file')} for good, to win ${formatBytes(result.freedBytes)}`;
  const given = spellFlags({ '--older-than': olderThan, '--only': only, '--ffmpeg': ffmpeg, '--ffprobe': ffprobe });
  const dryRun = [
    paint('title', `Would delete ${what}. Nothing has changed.`),
    nextCommand('To do so, with no way back', ['quarantine', 'purge', asOperand(folder), ...given, '--apply']),
  ];
  const totals = deleted === 0 ? ['Nothing to delete.'] : apply ? [paint('title', `Deleted ${what}.`)] : dryRun;
  process.stdout.write(paragraphs([totals]));
}
