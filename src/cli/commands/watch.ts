import { appendFileSync } from 'node:fs';
import type { Command } from 'commander';
import { extensionOf } from '../../files/extensions.js';
import { fsPath } from '../../files/raw-path.js';
import { fileError } from '../../util/errors.js';
import { printableJson } from '../../util/terminal.js';
import { watch, type WatchEvent } from '../../watch/index.js';
import { DEFAULT_POLL_SECONDS, DEFAULT_SETTLE_SECONDS } from '../../watch/types.js';
import { addOutputFlags, outputFrom, type OutputFlags } from '../flags/output-flags.js';
import { addScanFlags, scanOptionsFrom, type ScanFlags } from '../flags/scan-flags.js';
import { parseChoice, parseSeconds } from '../flags/values.js';
import { clearStatus, note } from '../output/messages.js';
import { watchText } from '../output/watch-text.js';

const FORMATS = ['text', 'json'] as const;

interface Flags extends ScanFlags, OutputFlags {
  poll?: boolean;
  pollInterval?: number;
  settle?: number;
  unique?: boolean;
  format?: (typeof FORMATS)[number];
}

const EXAMPLES = `
Examples:
  vidtwin watch ~/Videos ~/Downloads
  vidtwin watch ~/Downloads --refs ~/Videos     do I have each new download already?
  vidtwin watch /mnt/nas --poll --json          a share, with one line of JSON for each event`;

export function register(program: Command): void {
  const command = program
    .command('watch')
    .summary('scan, then check each video that arrives')
    .description('Scans once, then reports the duplicates of each video that arrives. Never changes a video.')
    .argument('[paths...]', 'folders to watch');
  const seconds = (flag: string) => (text: string) => parseSeconds(flag, text);
  addScanFlags(command)
    .option('--poll', 'walk the folders again and again; for shares, which send no events')
    .option(
      '--poll-interval <seconds>',
      `the pause between two walks; implies --poll (default: ${DEFAULT_POLL_SECONDS})`,
      seconds('--poll-interval'),
    )
    .option(
      '--settle <seconds>',
      `how long a file must stay unchanged before it is read (default: ${DEFAULT_SETTLE_SECONDS})`,
      seconds('--settle'),
    )
    .option('--unique', 'in the first scan, also list the videos that have no duplicate')
    .option('--format <format>', 'text, or json for one event a line', (text) =>
      parseChoice('--format', text, FORMATS),
    );
  addOutputFlags(command, {
    output: 'add the events to the end of this file',
    quiet: 'show no progress on stderr',
    verbose: 'name each phase and each hashed file of the first scan on stderr',
  })
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(paths: string[], flags: Flags): Promise<void> {
  const { unique, quiet, settle: settleSeconds } = flags;
  const { output, onProgress } = outputFrom(flags);
  const isJson = flags.json ?? (flags.format ?? extensionOf(output ?? '')).startsWith('json');
  const options = await scanOptionsFrom(paths, flags);
  const poll = flags.pollInterval ?? flags.poll;
  try {
    for await (const event of watch(paths, { ...options, poll, settleSeconds, unique, onProgress })) {
      clearStatus();
      const text = isJson ? jsonLine(event) : watchText(event, output === undefined ? undefined : false);
      if (!(await deliver(text, output))) return;
      if (event.type === 'scanned' && !quiet) note('Watching for new videos. Ctrl-C stops.');
    }
  } finally {
    clearStatus();
  }
}

/** Every line break is the indentation's, since JSON escapes those inside strings. */
function jsonLine(event: WatchEvent): string {
  return `${printableJson(event).replace(/\n */g, '')}\n`;
}

/** False once nobody reads stdout any more. */
async function deliver(text: string, output: string | undefined): Promise<boolean> {
  if (output === undefined) return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
  try {
    appendFileSync(fsPath(output), text);
    return true;
  } catch (error) {
    throw fileError(error, output);
  }
}
