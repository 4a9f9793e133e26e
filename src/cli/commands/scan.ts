import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { fileError } from '../../util/errors.js';
import { extensionOf } from '../../files/extensions.js';
import { fsPath } from '../../files/raw-path.js';
import type { Report } from '../../report/report.js';
import { printableJson } from '../../util/terminal.js';
import { clearStatus, note } from '../output/messages.js';
import { checkWritable } from '../flags/path-checks.js';
import { progressReporter } from '../output/progress.js';
import { reportText, summaryOf } from '../output/report-text.js';
import { addScanFlags, scanOptionsFrom, type ScanFlags } from '../flags/scan-flags.js';
import { EXIT_FAILED, UsageError } from '../usage.js';
import { FORMATS, parseChoice, parsePath, type Format } from '../flags/values.js';

interface Flags extends ScanFlags {
  unique?: boolean;
  format?: Format;
  output?: string;
  quiet?: boolean;
  verbose?: boolean;
}

const EXAMPLES = `
Examples:
  vidtwin scan ~/Videos /mnt/nas/films
  vidtwin scan ~/Downloads --refs ~/Videos --unique     what is new, and what do I have already?
  vidtwin scan ~/Videos --parts                         also find clips cut from longer videos
  vidtwin scan ~/Videos --output report.json            save a report for "vidtwin clean"
  find . -size +100M -print0 | vidtwin scan --files-from -`;

export function register(program: Command): void {
  const command = program
    .command('scan', { isDefault: true })
    .summary('find duplicates in folders and files (the default)')
    .description('Finds near-duplicate videos and says which copy to keep. Never changes a video.')
    .argument('[paths...]', 'folders to search, and files to try whatever their extension');
  addScanFlags(command)
    .option('--unique', 'also list the videos that have no duplicate')
    .option('--format <format>', 'text, json or csv (default: by the ending of --output, else text)', (text) =>
      parseChoice('--format', text, FORMATS),
    )
    .option('--output <file>', 'write the results to this file', (text) => parsePath('--output', text))
    .option('-q, --quiet', 'show no progress and no summary on stderr')
    .option('-v, --verbose', 'name each phase and each hashed file on stderr')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { unique, quiet, verbose } = flags;
  const output = flags.output === '-' ? undefined : flags.output;
  const format = flags.format ?? FORMATS.find((name) => name === extensionOf(output ?? '')) ?? 'text';
  if (quiet && verbose) throw new UsageError('--quiet and --verbose cannot go together');
  if (output !== undefined) checkWritable('--output', output);
  const options = await scanOptionsFrom(paths, flags);

  const { scan } = await import('../../cluster/index.js');
  const onProgress = quiet ? undefined : progressReporter({ verbose });
  const report = await scan(paths, { ...options, unique, onProgress }).finally(clearStatus);
  await deliver(await render(report, format), output);
  // Text on stdout ends with the summary already.
  if (!quiet && (format !== 'text' || output !== undefined)) summaryOf(report).forEach(note);
}

async function render(report: Report, format: Format): Promise<string> {
  if (format === 'csv') return (await import('../output/report-csv.js')).reportCsv(report);
  return format === 'json' ? `${printableJson(report)}\n` : reportText(report);
}

/** When the file cannot be written the results go to stdout, so that a full disk does not cost the scan. */
async function deliver(text: string, output: string | undefined): Promise<void> {
  try {
    if (output !== undefined) return await writeFile(fsPath(output), text);
  } catch (error) {
    note(`vidtwin: --output ${fileError(error, output as string).message}; the results go to stdout instead`);
    process.exitCode = EXIT_FAILED;
  }
  process.stdout.write(text);
}
