import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { absolutePath } from '../../files/paths.js';
import { fsPath } from '../../files/raw-path.js';
import { readFullReport } from '../../report/read-report.js';
import type { Report } from '../../report/report.js';
import type { ScanOptions, ScanProgress } from '../../scan/options.js';
import { DEFAULT_HOST, hasPort, isEveryAddress, parseHost } from '../../review/address.js';
import { rescanOptionsFor } from '../../review/saved-report.js';
import type { ReviewOptions, ReviewServer } from '../../review/server/server.js';
import { checkQuarantineFlag } from './clean.js';
import { clearStatus, note, warn } from '../output/messages.js';
import { progressReporter } from '../output/progress.js';
import { summaryOf } from '../output/report-text.js';
import { hashOptionsFrom } from '../flags/hash-flags.js';
import { checkExists } from '../flags/path-checks.js';
import { addScanFlags, scanOptionsFrom, type ScanFlags } from '../flags/scan-flags.js';
import { UsageError } from '../usage.js';
import { parsePath } from '../flags/values.js';

interface ReviewFlags extends ScanFlags {
  quarantine?: string;
  port?: number;
  host?: string;
  allowHost?: string[];
}

const QUARANTINE_NAME = 'vidtwin-quarantine';
const HIGHEST_PORT = 65_535;
/** Long enough for an open page, even in a background tab, to fetch the cause of a failed scan. */
const LAST_WORDS_MS = 1200;
/** Every other flag shapes a scan, and a report has its own settings. */
const FLAGS_FOR_A_REPORT = 'quarantine port host allowHost cache retryFailed jobs ffmpeg ffprobe'.split(' ');
const LISTEN_FAULTS: Record<string, [flag: 'host' | 'port', reason: string]> = {
  EADDRINUSE: ['port', 'already in use'],
  EACCES: ['port', 'permission denied'],
  EADDRNOTAVAIL: ['host', 'not an address of this machine'],
  ENOTFOUND: ['host', 'no such name'],
  EAI_AGAIN: ['host', 'the name could not be looked up'],
};

export function register(program: Command): void {
  const command = program
    .command('review')
    .summary('look at the duplicates in a browser')
    .description(
      'Scans, or opens a saved report, and serves a page on 127.0.0.1 for comparing copies and moving them to a quarantine.',
    )
    .argument('[paths...]', 'folders to search and files to try whatever their extension, or one report.json')
    .option(
      '--quarantine <dir>',
      `where copies go (default: ${QUARANTINE_NAME} in the first folder, or beside the report)`,
      (text) => parsePath('--quarantine', text),
    )
    .option('--port <n>', 'the port to serve on (default: any free one)', parsePort)
    .option('--host <address>', 'listen on this address, such as 0.0.0.0 in a container', parseAddress)
    .option('--allow-host <name[:port]>', 'also answer to this name (repeatable)', addAllowedHost);
  addScanFlags(command).action(review);
}

async function review(paths: string[], flags: ReviewFlags, command: Command): Promise<void> {
  const saved = paths.length === 1 && isReport(paths[0]) ? await openReport(paths[0], command) : undefined;
  const options = saved ? { ...hashOptionsFrom(flags), jobs: flags.jobs } : await scanOptionsFrom(paths, flags);
  const quarantine = absolutePath(flags.quarantine ?? defaultQuarantine(saved ? [dirname(paths[0])] : paths));
  await checkQuarantineFlag(quarantine);
  const { scan } = await import('../../cluster/index.js');
  const scanNow = async (run: Pick<ScanOptions, 'signal' | 'onProgress'>): Promise<Report> =>
    scan(saved ? [] : paths, { ...options, ...(saved && (await rescanOptionsFor(saved))), ...run });
  const source = { kind: saved ? 'report' : 'scan', scan: scanNow } as const;
  const server = await serve({ ...options, quarantine, source }, flags);
  const signal = options.signal!;
  const stopped = new Promise((resolve) => (signal.aborted ? resolve(0) : signal.addEventListener('abort', resolve)));
  try {
    note('Open this address in a browser. Ctrl-C stops vidtwin.');
    process.stdout.write(`${server.url}\n`);
    const showInTerminal = progressReporter();
    const onProgress = (progress: ScanProgress): void => {
      server.showProgress(progress);
      showInTerminal(progress);
    };
    const report = saved ?? (await scanNow({ signal, onProgress }).finally(clearStatus));
    await server.showReport(report);
    if (!saved) summaryOf(report).forEach(note);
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

async function serve(options: ReviewOptions, flags: ReviewFlags): Promise<ReviewServer> {
  const { host, port, allowHost: allowedHosts } = flags;
  const { startReview } = await import('../../review/server/server.js');
  const server = await startReview({ ...options, host, port, allowedHosts }).catch((error: NodeJS.ErrnoException) => {
    const [flag, reason] = LISTEN_FAULTS[error.code ?? ''] ?? [host ? 'host' : 'port', error.message];
    if (!['listen', 'getaddrinfo'].includes(error.syscall ?? '') || !flags[flag]) throw error;
    throw new UsageError(`--${flag} ${flags[flag]}: ${reason}`);
  });
  if (![DEFAULT_HOST, '::1'].includes(server.address)) {
    warn(
      `listening on ${server.address} without encryption. Whoever can reach it and has the address below, or can read the ` +
        "network's traffic, can watch your videos, move duplicates and purge the quarantine",
    );
  }
  if (isEveryAddress(server.address) && !allowedHosts) {
    note("From another machine, use this machine's IP address. To use a name, or from a container, add --allow-host.");
  }
  return server;
}

function isReport(path: string): boolean {
  return /\.json$/i.test(path) && !checkExists(path).isDirectory();
}

function openReport(path: string, command: Command): Promise<Report> {
  const idle = command.options.find((option) => {
    const name = option.attributeName();
    return command.getOptionValueSource(name) === 'cli' && !FLAGS_FOR_A_REPORT.includes(name);
  });
  if (idle) throw new UsageError(`${idle.long} shapes a scan, so it cannot go with a saved report`);
  return readFullReport(path);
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

function parseAddress(text: string): string {
  const url = parseHost(text);
  if (url && !hasPort(text)) return url.hostname.replace(/^\[|\]$/g, '');
  throw new UsageError(`--host must be an address of this machine, with no port, not '${text}'`);
}

function addAllowedHost(text: string, earlier: string[] = []): string[] {
  if (parseHost(text)) return [...earlier, text];
  throw new UsageError(`--allow-host must be a name or address, such as nas.local or nas.local:8400, not '${text}'`);
}
