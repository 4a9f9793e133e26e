import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { fileError, VidtwinError } from '../util/errors.js';
import { pathFromBytes } from '../files/raw-path.js';
import * as cache from './commands/cache.js';
import * as clean from './commands/clean.js';
import * as compare from './commands/compare.js';
import * as doctor from './commands/doctor.js';
import * as ignore from './commands/ignore.js';
import { note } from './output/messages.js';
import * as review from './commands/review.js';
import * as scan from './commands/scan.js';
import * as undo from './commands/undo.js';
import * as quarantine from './commands/quarantine.js';
import * as watch from './commands/watch.js';
import * as worker from './commands/worker.js';
import { EXIT_FAILED, EXIT_INTERRUPTED, EXIT_USAGE, UsageError } from './usage.js';
import { version } from './version.js';

const EXAMPLES = `
Examples:
  vidtwin ~/Videos                  find duplicates; the same as "vidtwin scan ~/Videos"
  vidtwin review ~/Videos           look at them in a browser
  vidtwin compare a.mp4 b.mkv       see why two videos match, or why not
  vidtwin scan --help               the flags of one command

Exit status: 0 done, with or without duplicates; 1 failed; 2 wrong usage; 130 interrupted.`;

/** Runs the command line, and sets the exit status. */
export async function main(): Promise<void> {
  guardOutput();
  const program = new Command('vidtwin')
    .description('Finds near-duplicate videos: re-encoded, resized, trimmed, mirrored or retimed copies.')
    .version(version())
    .enablePositionalOptions()
    .addHelpText('after', EXAMPLES)
    .configureOutput({
      outputError: (text) =>
        note(
          `vidtwin: ${text
            .replace(/^error: /, '')
            .trim()
            .replaceAll('\n', ' ')}`,
        ),
    })
    .exitOverride();
  for (const command of [scan, compare, review, clean, undo, quarantine, ignore, watch, worker, cache, doctor])
    command.register(program);
  try {
    const args = rawArguments();
    if (args.length === 0) program.help({ error: true });
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}

function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT_USAGE;
  if (error instanceof VidtwinError && error.code === 'CANCELLED') {
    note('vidtwin: interrupted');
    return EXIT_INTERRUPTED;
  }
  if (error instanceof UsageError || error instanceof VidtwinError) {
    note(`vidtwin: ${error.message}`);
    return error instanceof UsageError ? EXIT_USAGE : EXIT_FAILED;
  }
  // Anything else is a fault in vidtwin, and whoever mends it needs the stack.
  for (const line of `vidtwin: unexpected ${(error as Error).stack ?? String(error)}`.split('\n')) note(line);
  return EXIT_FAILED;
}

/** A reader that leaves early, as `head` does, is no failure, and must not stop a cleanup halfway. */
function guardOutput(): void {
  process.stderr.on('error', () => {});
  let hasFailed = false;
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE' || hasFailed) return;
    hasFailed = true;
    note(`vidtwin: could not write the results: ${fileError(error, '').reason}`);
    process.exitCode = EXIT_FAILED;
  });
}

/** Node.js replaces bytes that are not UTF-8 in its arguments. Linux still has the originals. */
function rawArguments(): string[] {
  const args = process.argv.slice(2);
  if (process.platform !== 'linux' || !args.some((arg) => arg.includes('\ufffd'))) return args;
  try {
    return pathFromBytes(readFileSync('/proc/self/cmdline'))
      .split('\0')
      .slice(-args.length - 1, -1);
  } catch {
    return args;
  }
}
