import type { Command } from 'commander';
import type { UndoOutcome } from '../../quarantine/undo.js';
import { printable } from '../../util/terminal.js';
import { formatBytes, formatCount } from '../../util/units.js';
import { note, warn } from '../output/messages.js';
import { checkExists } from '../flags/path-checks.js';
import { EXIT_FAILED, interruptSignal, UsageError } from '../usage.js';
import { parsePath } from '../flags/values.js';

export function register(program: Command): void {
  program
    .command('undo')
    .summary('put quarantined files back')
    .description('Puts the files in a quarantine back where they were. Never overwrites.')
    .argument('<dir>', 'the quarantine folder')
    .option(
      '--only <path>',
      'put back only what was at or below this path (repeatable)',
      (text, earlier?: string[]) => [...(earlier ?? []), parsePath('--only', text)],
    )
    .action(undo);
}

async function undo(folder: string, { only }: { only?: string[] }): Promise<void> {
  if (!checkExists(folder).isDirectory()) throw new UsageError(`${folder}: a file, not a quarantine folder`);
  const { undoCleanup } = await import('../../quarantine/undo.js');
  const { files, unknown } = await undoCleanup(folder, { only, signal: interruptSignal(), onOutcome });
  const restored = files.filter(({ problem }) => problem === undefined);
  const bytes = restored.reduce((sum, file) => sum + file.bytes, 0);
  const failures = files.length - restored.length;

  for (const path of unknown) warn(`${path}: not in the journal, so it stays in the quarantine`);
  if (files.length === 0) process.stdout.write('Nothing to put back.\n');
  else process.stdout.write(`Put back ${formatCount(restored.length, 'file')} (${formatBytes(bytes)}).\n`);
  if (failures > 0) note(`vidtwin: ${formatCount(failures, 'file')} could not be put back`);
  if (only && files.length === 0) note(`vidtwin: nothing in the quarantine came from ${only.join(' or ')}`);
  if (failures > 0 || unknown.length > 0 || (only && files.length === 0)) process.exitCode = EXIT_FAILED;
}

function onOutcome({ path, problem }: UndoOutcome): void {
  if (problem === undefined) process.stdout.write(`restored ${printable(path)}\n`);
  else note(`vidtwin: ${path}: ${problem}`);
}
