import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { fileError } from '../../util/errors.js';
import { parseFileList } from '../../files/file-list.js';
import { fsPath, hasStrayBytes } from '../../files/raw-path.js';
import type { ScanOptions } from '../../scan/options.js';
import { addCachingFlags, addMatchFlags, addToolFlags, hashOptionsFrom } from './hash-flags.js';
import type { HashFlags, MatchFlags } from './hash-flags.js';
import { warn } from '../output/messages.js';
import { addClusterFlags, clusterOptionsFrom, type ClusterFlags } from './cluster-flags.js';
import { checkExists } from './path-checks.js';
import { UsageError } from '../usage.js';
import { parseBytes, parseJobs, parsePath, parseSeconds } from './values.js';

export interface ScanFlags extends HashFlags, MatchFlags, ClusterFlags {
  refs?: string[];
  exclude?: string[];
  filesFrom?: string;
  minSize?: number;
  minDuration?: number;
  verify?: boolean;
  thorough?: boolean;
  parts?: boolean;
  offline?: boolean;
  jobs?: number;
}

/** A binary file given as a list can be one endless line. */
const QUOTED_CHARACTERS = 200;

/** The flags that choose files and matches. Those that shape the output are the command's own. */
export function addScanFlags(command: Command): Command {
  const collect = (flag: string) => (text: string, earlier?: string[]) => [...(earlier ?? []), parsePath(flag, text)];
  command
    .option('--refs <path>', 'match the scanned files against these only (repeatable)', collect('--refs'))
    .option('--exclude <path or glob>', 'leave these out (repeatable)', collect('--exclude'))
    .option('--files-from <file or ->', 'also scan the paths in this list', (text) => parsePath('--files-from', text))
    .option('--min-size <size>', 'leave out smaller files, such as 10MB', (text) => parseBytes('--min-size', text))
    .option('--min-duration <seconds>', 'leave out shorter videos', (text) => parseSeconds('--min-duration', text))
    .option('--verify', 'also read matching files from end to end, as clean does before a move')
    .option('--thorough', 'take twice the frames of large videos; for a drive that will be matched --offline')
    .option('--parts', 'also find clips inside longer videos (decodes each video whole, once)')
    .option('--offline', 'also match against cached videos that are not reachable');
  addCachingFlags(addMatchFlags(command));
  command.option('--jobs <n>', 'files to decode at once (default: one a core)', (text) => parseJobs('--jobs', text));
  return addToolFlags(addClusterFlags(command));
}

/** Checks the paths and gives the options for `scan(paths, options)`, with Ctrl-C and warnings wired up. */
export async function scanOptionsFrom(paths: string[], flags: ScanFlags): Promise<ScanOptions> {
  const { refs, exclude, filesFrom, parts, offline, jobs, tolerance, durationTolerance } = flags;
  if (paths.length === 0 && filesFrom === undefined) throw new UsageError('name a folder to scan, or use --files-from');
  if (offline && flags.cache === false)
    throw new UsageError('--offline needs the cache, so it cannot go with --no-cache');
  // With --offline a missing path may be an unplugged drive, which only the cache can tell.
  for (const path of paths) if (!offline || path === '') checkExists(path);
  for (const path of refs ?? []) if (!offline) checkExists(path, '--refs');
  const listed = filesFrom === undefined ? undefined : await readList(filesFrom, offline);
  const durationTolerancePercent = durationTolerance;
  return {
    ...hashOptionsFrom(flags),
    ...clusterOptionsFrom(flags),
    refs,
    exclude,
    listed,
    minBytes: flags.minSize,
    minDurationSeconds: flags.minDuration,
    verify: flags.verify,
    thin: !flags.thorough,
    parts,
    offline,
    jobs,
    tolerance,
    durationTolerancePercent,
  };
}

async function readList(source: string, mayBeOffline = false): Promise<string[]> {
  const name = `--files-from ${source}`;
  if (source !== '-' && checkExists(source, '--files-from').isDirectory())
    throw new UsageError(`${name}: a folder, not a list`);
  const bytes = await (source === '-' ? buffer(process.stdin) : readFile(fsPath(source))).catch((error) => {
    throw new UsageError(`${name}: ${fileError(error, source).reason}`);
  });
  const paths = parseFileList(bytes);
  const isMissing = (path: string): boolean => !existsSync(fsPath(path));
  const misread = paths.find((path) => hasStrayBytes(path) && isMissing(path));
  const advice = misread ? 'save the list as UTF-8' : 'it takes one path a line';
  if (paths.length === 0) warn(`${name}: the list is empty`);
  else if (!mayBeOffline && paths.every(isMissing)) {
    throw new UsageError(
      `${name}: none of its paths exists, starting with '${paths[0].slice(0, QUOTED_CHARACTERS)}'; ${advice}`,
    );
  } else if (misread) warn(`${name}: '${misread}' is not UTF-8, and no file has that name; ${advice}`);
  return paths;
}
