import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { parseRedisUrl } from '../../cluster/address.js';
import type { WorkerOptions, WorkerRoot } from '../../cluster/index.js';
import { fsPath } from '../../files/raw-path.js';
import { parseRedisFlag, type ClusterFlags } from '../flags/cluster-flags.js';
import { addToolFlags, hashOptionsFrom, type ToolFlags } from '../flags/hash-flags.js';
import { checkExists } from '../flags/path-checks.js';
import { parseJobs, parsePath } from '../flags/values.js';
import { note } from '../output/messages.js';
import { UsageError } from '../usage.js';

interface Flags extends ToolFlags, ClusterFlags {
  root?: string[];
  jobs?: number;
  name?: string;
  quiet?: boolean;
  verbose?: boolean;
}

const EXAMPLES = `
Examples:
  vidtwin worker --redis redis://nas.local --root /mnt/nas              the scan has the same path
  vidtwin worker --redis redis://nas.local --root /mnt/nas=/volume1     the scan's /mnt/nas is /volume1 here

A password can be in the URL or, out of sight of other users, in VIDTWIN_REDIS_PASSWORD.`;

export function register(program: Command): void {
  const command = program
    .command('worker')
    .summary('hash files for scans on other machines')
    .description('Serves each "vidtwin scan --redis" until stopped. Reads only inside its roots, and changes nothing.')
    .option('--redis <url>', 'the Redis server that the scans use (or set VIDTWIN_REDIS_URL)', (text) =>
      parseRedisFlag('--redis', text),
    )
    .option(
      '--root <path>',
      "a folder to serve, or the scan's path=this machine's (repeatable)",
      (text, earlier?: string[]) => [...(earlier ?? []), parsePath('--root', text)],
    )
    .option('--jobs <n>', 'files to decode at once (default: one a core)', (text) => parseJobs('--jobs', text))
    .option('--name <text>', "what scans call this worker (default: the machine's name)");
  addToolFlags(command)
    .option('-q, --quiet', 'print only warnings')
    .option('-v, --verbose', 'name each file on stderr')
    .addHelpText('after', EXAMPLES)
    .action(run);
}

async function run(flags: Flags): Promise<void> {
  const { jobs, name, quiet, verbose } = flags;
  const { VIDTWIN_REDIS_URL: variable } = process.env;
  const redis = flags.redis ?? (variable && parseRedisFlag('VIDTWIN_REDIS_URL', variable));
  if (!redis) throw new UsageError('name the Redis server with --redis, or set VIDTWIN_REDIS_URL');
  if (!flags.root) throw new UsageError('name a folder to serve with --root');
  if (quiet && verbose) throw new UsageError('--quiet and --verbose cannot go together');
  const roots = await Promise.all(flags.root.map(parseRoot));

  const { ffmpeg, ffprobe, signal, onWarning } = hashOptionsFrom(flags);
  const options: WorkerOptions = { redis, roots, jobs, name, ffmpeg, ffprobe, signal, onWarning };
  if (!quiet) options.onScan = (scan) => note(`${scan.isOver ? 'Finished with' : 'Serving'} a scan on ${scan.name}`);
  if (verbose) {
    options.onDone = ({ kind, paths }) => note(`${kind === 'hash' ? 'Hashed' : 'Looked at'} ${paths.join(' and ')}`);
  }
  const { startWorker } = await import('../../cluster/index.js');
  const worker = await startWorker(options);
  if (!quiet) note(`Ready for scans on ${parseRedisUrl('--redis', redis).label}. Ctrl-C stops.`);
  await worker.closed;
}

/** Either path may have an `=` of its own, so the one that counts is the first with something that exists after it. */
async function parseRoot(text: string): Promise<WorkerRoot> {
  const exists = (path: string): boolean => existsSync(fsPath(path));
  const splits = exists(text) ? [] : [...text.matchAll(/=/g)].map(({ index }) => index);
  const at = splits.find((index) => exists(text.slice(index + 1))) ?? splits.at(0);
  const localPath = at === undefined ? text : parsePath('--root', text.slice(at + 1));
  if (!checkExists(localPath, '--root').isDirectory()) throw new UsageError(`--root ${localPath}: not a folder`);
  if (at === undefined) return localPath;
  const scanPath = text.slice(0, at);
  const { isAbsoluteAnywhere } = await import('../../cluster/worker/roots.js');
  if (!isAbsoluteAnywhere(scanPath))
    throw new UsageError(`--root ${text}: the scan's path, before =, must be absolute`);
  return { scanPath, localPath };
}
