import { writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { fileError } from '../../util/errors.js';
import { extensionOf } from '../../files/extensions.js';
import { absolutePath } from '../../files/paths.js';
import { fsPath } from '../../files/raw-path.js';
import type { Report } from '../../report/report.js';
import { printableJson } from '../../util/terminal.js';
import { clearStatus, note } from '../output/messages.js';
import { addOutputFlags, outputFrom, type OutputFlags } from '../flags/output-flags.js';
import { statOrNothing } from '../flags/path-checks.js';
import type { Text } from '../output/colour.js';
import { nextStep } from '../output/next-step.js';
import { reportText, type TextOptions } from '../output/report-text.js';
import { shortPaths } from '../output/short-paths.js';
import { summaryOf } from '../output/summary.js';
import { addScanFlags, scanOptionsFrom, type ScanFlags } from '../flags/scan-flags.js';
import { EXIT_FAILED } from '../usage.js';
import { FORMATS, parseChoice, type Format } from '../flags/values.js';

interface Flags extends ScanFlags, OutputFlags {
  unique?: boolean;
  format?: Format;
}

const EXAMPLES = `
Examples:
  vidtwin scan ~/Videos /mnt/nas/films
  vidtwin scan ~/Downloads --refs ~/Videos --unique     what is new, and what do I have already?
  vidtwin scan ~/Videos --parts                         also find clips cut from longer videos
  vidtwin scan ~/Videos -o report.json                  save a report for "vidtwin clean"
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
    );
  addOutputFlags(command, {
    output: 'write the results to this file',
    quiet: 'show no progress and no summary on stderr',
    verbose: 'name each phase and each hashed file on stderr',
  })
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { unique, quiet } = flags;
  const { output, onProgress } = outputFrom(flags);
  const format = flags.json
    ? 'json'
    : (flags.format ?? FORMATS.find((name) => name === extensionOf(output ?? '')) ?? 'text');
  const options = await scanOptionsFrom(paths, flags);

  const { scan } = await import('../../cluster/index.js');
  const report = await scan(paths, { ...options, unique, onProgress }).finally(clearStatus);
  const next = quiet ? [] : nextStep(report, paths, flags, format === 'json' ? output : undefined);
  const text = format === 'text' ? reportText(report, textOptions(paths, output, next)) : undefined;
  const isDelivered = await deliver(text ?? (await dataOf(report, format)), output);
  // Text on stdout ends with these already.
  if (quiet || (format === 'text' && output === undefined)) return;
  for (const line of [...summaryOf(report), ...(isDelivered ? next : [])]) note(line);
}

function textOptions(paths: string[], output: string | undefined, next: Text[]): TextOptions {
  const isFolder = (path: string): boolean => statOrNothing(path)?.isDirectory() ?? true;
  const folders = paths.map(absolutePath).map((path) => (isFolder(path) ? path : dirname(path)));
  return { paths: shortPaths(folders), ...(output === undefined ? { next } : { hasColour: false }) };
}

async function dataOf(report: Report, format: Format): Promise<string> {
  return format === 'json' ? `${printableJson(report)}\n` : (await import('../output/report-csv.js')).reportCsv(report);
}

/** When the file cannot be written the results go to stdout, so that a full disk does not cost the scan. */
async function deliver(text: string, output: string | undefined): Promise<boolean> {
  try {
    if (output === undefined) process.stdout.write(text);
    else await writeFile(fsPath(output), text);
    return true;
  } catch (error) {
    note(`vidtwin: --output ${fileError(error, output as string).message}; the results go to stdout instead`);
    process.exitCode = EXIT_FAILED;
    process.stdout.write(text);
    return false;
  }
}
