import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { absolutePath } from '../../files/paths.js';
import { fsPath } from '../../files/raw-path.js';
import type { ScanProgress } from '../../scan/options.js';
import { checkQuarantineFlag } from './clean.js';
import { clearStatus, note } from '../output/messages.js';
import { progressReporter } from '../output/progress.js';
import { summaryOf } from '../output/report-text.js';
import { addScanFlags, scanOptionsFrom, type ScanFlags } from '../flags/scan-flags.js';
import { UsageError } from '../usage.js';
import { parsePath } from '../flags/values.js';

interface ReviewFlags extends ScanFlags {
  quarantine?: string;
  port?: number;
}

const QUARANTINE_NAME = 'vidtwin-quarantine';
const HIGHEST_PORT = 65_535;
/** Long enough for an open page, even in a background tab, to fetch the cause of a failed scan. */
const LAST_WORDS_MS = 1200;

export function register(program: Command): void {
  const command = program
    .command('review')
    .summary('scan, then look at the duplicates in a browser')
    .description('Scans, and serves a page on 127.0.0.1 for comparing copies and moving them to a quarantine.')
    .argument('[paths...]', 'folders to search, and files to try whatever their extension')
    .option('--quarantine <dir>', `where copies go (default: ${QUARANTINE_NAME} in the first folder)`, (text) =>
      parsePath('--quarantine', text),
    )
    .option('--port <n>', 'the port to serve on (default: any free one)', parsePort);
  addScanFlags(command).action(review);
}

async function review(paths: string[], flags: ReviewFlags): Promise<void> {
  const options = await scanOptionsFrom(paths, flags);
  const quarantine = absolutePath(flags.quarantine ?? defaultQuarantine(paths));
  await checkQuarantineFlag(quarantine);
  const [{ startReview }, { scan }] = await Promise.all([
    import('../../review/server/server.js'),
    import('../../scan/scan.js'),
  ]);
  const server = await startReview({ ...options, quarantine, port: flags.port }).catch(
    (error: NodeJS.ErrnoException) => {
      if (error.syscall !== 'listen' || !flags.port) throw error;
      throw new UsageError(`--port ${flags.port}: ${error.code === 'EADDRINUSE' ? 'already in use' : error.message}`);
    },
  );
  const signal = options.signal!;
  const stopped = new Promise((resolve) => signal.addEventListener('abort', resolve));
  try {
    note('Open this address in a browser. Ctrl-C stops vidtwin.');
    process.stdout.write(`${server.url}\n`);
    const showInTerminal = progressReporter();
    const onProgress = (progress: ScanProgress): void => {
      server.showProgress(progress);
      showInTerminal(progress);
    };
    const report = await scan(paths, { ...options, onProgress }).finally(clearStatus);
    server.showReport(report);
    summaryOf(report).forEach(note);
    await stopped;
  } catch (error) {
    server.showFailure((error as Error).message);
    if (!signal.aborted) await sleep(LAST_WORDS_MS);
    throw error;
  } finally {
    await server.close();
  }
  if (existsSync(fsPath(quarantine)))
    note(`The quarantine is ${quarantine}. "vidtwin undo" on it puts its files back.`);
}

/** On the same drive as the videos, a move is instant and needs no free space. */
function defaultQuarantine(paths: string[]): string {
  const folder = paths.find((path) => existsSync(fsPath(path)) && statSync(fsPath(path)).isDirectory());
  return join(folder ?? '.', QUARANTINE_NAME);
}

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= HIGHEST_PORT) return Number(text);
  throw new UsageError(`--port must be a whole number from 0 to ${HIGHEST_PORT}, not '${text}'`);
}
