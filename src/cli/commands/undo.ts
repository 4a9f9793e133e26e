import type { Command } from 'commander';
import type { UndoOutcome } from '../../quarantine/undo.js';
import { formatBytes, formatCount } from '../../util/units.js';
import { addFormatFlags, addOnlyFlag, checkQuarantineOperand, printJson } from '../flags/cleanup-flags.js';
import { spellFlags, type FormatFlags } from '../flags/cleanup-flags.js';
import { paint, type Text } from '../output/colour.js';
import { paragraphs } from '../output/layout.js';
import { note, warn } from '../output/messages.js';
import { asOperand, nextCommand } from '../output/next-command.js';
import { pathsOfFiles } from '../output/quarantine-text.js';
import { EXIT_FAILED, interruptSignal } from '../usage.js';

interface UndoFlags extends FormatFlags {
  only?: string[];
  dryRun?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('undo')
    .summary('put quarantined files back')
    .description('Puts the files in a quarantine back where they were. Never overwrites.')
    .argument('<dir>', 'the quarantine folder');
  addFormatFlags(addOnlyFlag(command, 'put back').option('--dry-run', 'only say what would be put back')).action(undo);
}

async function undo(folder: string, { only, dryRun = false, format }: UndoFlags): Promise<void> {
  await checkQuarantineOperand(folder);
  const { undoCleanup } = await import('../../quarantine/undo.js');
  const { show, heading } = await pathsOfFiles(folder);
  const print = (...lines: Text[]): void => {
    if (format !== 'json') process.stdout.write(paragraphs([[...heading.splice(0), ...lines]]));
  };
  const onOutcome = ({ path, problem }: UndoOutcome): void => {
    if (problem === undefined) print([paint('good', dryRun ? 'restore' : 'restored'), ' ', show(path)]);
    else note(`vidtwin: ${path}: ${problem}`);
  };
  const { files, unknown } = await undoCleanup(folder, { only, dryRun, signal: interruptSignal(), onOutcome });
  const restored = files.filter(({ problem }) => problem === undefined);
  const bytes = restored.reduce((sum, file) => sum + file.bytes, 0);
  const failures = files.length - restored.length;

  for (const path of unknown) warn(`${path}: not in the journal, so it stays in the quarantine`);
  if (format === 'json') printJson({ applied: !dryRun, files, unknown });
  const total = `${dryRun ? 'Would put' : 'Put'} back ${formatCount(restored.length, 'file')} (${formatBytes(bytes)}).`;
  heading.length = 0;
  print(files.length === 0 ? 'Nothing to put back.' : paint('title', total));
  if (dryRun && restored.length > 0)
    print(nextCommand('To do so', ['undo', asOperand(folder), ...spellFlags({ '--only': only })]));
  if (failures > 0) note(`vidtwin: ${formatCount(failures, 'file')} could not be put back`);
  if (only && files.length === 0) note(`vidtwin: nothing in the quarantine came from ${only.join(' or ')}`);
  if (failures > 0 || unknown.length > 0 || (only && files.length === 0)) process.exitCode = EXIT_FAILED;
}
