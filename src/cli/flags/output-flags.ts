import { Option, type Command } from 'commander';
import type { ScanOptions } from '../../scan/options.js';
import { progressReporter } from '../output/progress.js';
import { UsageError } from '../usage.js';
import { checkWritable } from './path-checks.js';
import { parsePath } from './values.js';

export interface OutputFlags {
  json?: boolean;
  output?: string;
  quiet?: boolean;
  verbose?: boolean;
}

/** For a command that has a `--format`. `help` words each flag for that command. */
export function addOutputFlags(command: Command, help: Record<'output' | 'quiet' | 'verbose', string>): Command {
  return command
    .addOption(new Option('--json', 'the same as --format json').conflicts('format'))
    .option('-o, --output <file>', help.output, (text) => parsePath('--output', text))
    .option('-q, --quiet', help.quiet)
    .option('-v, --verbose', help.verbose);
}

/** `output` is absent for stdout. */
export function outputFrom(flags: OutputFlags): Pick<ScanOptions, 'onProgress'> & { output?: string } {
  const { quiet, verbose } = flags;
  const output = flags.output === '-' ? undefined : flags.output;
  if (quiet && verbose) throw new UsageError('--quiet and --verbose cannot go together');
  if (output !== undefined) checkWritable('--output', output);
  return { output, onProgress: quiet ? undefined : progressReporter({ verbose }) };
}
