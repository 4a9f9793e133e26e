import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { VidtwinError } from '../../util/errors.js';
import { printableJson } from '../../util/terminal.js';
import { formatBytes, formatCount } from '../../util/units.js';
import { addCacheFlag, addToolFlags, type ToolFlags } from '../flags/hash-flags.js';
import { paragraphs, table } from '../output/report-text.js';
import { EXIT_FAILED, interruptSignal } from '../usage.js';
import { parseChoice } from '../flags/values.js';
import { version } from '../version.js';

interface Flags extends ToolFlags {
  cache?: string;
  format?: 'text' | 'json';
}

interface Check {
  name: string;
  /** A scan still works after a warning, and not after a failure. */
  status: 'ok' | 'warning' | 'failed';
  /** What is in use, or else what is wrong and how to mend it. */
  message: string;
}

type Finding = Omit<Check, 'name'>;

const OUTPUT_VERSION = 1;
const CACHE_REMEDY = 'Mend that, or name another file with --cache';

export function register(program: Command): void {
  const command = program
    .command('doctor')
    .summary('show the ffmpeg, kernel and cache in use')
    .description(
      'Tries the ffmpeg, ffprobe, kernel and cache in use, and says how to mend each. Exits 1 if a scan cannot work.',
    )
    .option('--format <format>', 'text (default) or json', (text) => parseChoice('--format', text, ['text', 'json']));
  addCacheFlag(addToolFlags(command)).action(run);
}

async function run(flags: Flags): Promise<void> {
  const checks = await Promise.all([
    check('ffmpeg', 'failed', () => checkTool('ffmpeg', flags)),
    check('ffprobe', 'failed', () => checkTool('ffprobe', flags)),
    check('kernel', 'failed', checkKernel),
    check('cache', 'warning', () => checkCache(flags)),
    check('decisions', 'failed', checkDecisions),
  ]);
  const title = `vidtwin ${version()} on Node.js ${process.versions.node}, ${process.platform} ${process.arch}`;
  const text = paragraphs([[title, ...table(checks.map(({ name, status, message }) => [name, status, message]))]]);
  const json = { version: OUTPUT_VERSION, vidtwin: version(), node: process.versions.node, checks };
  process.stdout.write(flags.format === 'json' ? `${printableJson(json)}\n` : text);
  if (checks.some(({ status }) => status === 'failed')) process.exitCode = EXIT_FAILED;
}

async function check(name: string, statusOnError: Check['status'], examine: () => Promise<Finding>): Promise<Check> {
  try {
    return { name, ...(await examine()) };
  } catch (error) {
    if (!(error instanceof VidtwinError) || error.code === 'CANCELLED') throw error;
    return { name, status: statusOnError, message: error.message };
  }
}

async function checkTool(name: 'ffmpeg' | 'ffprobe', flags: Flags): Promise<Finding> {
  const { findTool } = await import('../../media/ffmpeg/tools.js');
  const { decodeTestFrame } = await import('../../media/ffmpeg/self-test.js');
  const tool = await findTool(name, flags[name], interruptSignal());
  const isFallback = tool.source === '@ffmpeg-installer/ffmpeg' || tool.source === 'ffprobe-static';
  const advice = isFallback ? '. It is old; an ffmpeg installed on PATH reads more formats' : '';
  const found = `${tool.version} at ${tool.path}, from ${tool.source}`;
  try {
    await decodeTestFrame(name, tool.path, interruptSignal());
    return { status: 'ok', message: found + advice };
  } catch (error) {
    if (!(error instanceof VidtwinError) || error.code === 'CANCELLED') throw error;
    // Some builds leave out H.264 for its patents, and read other videos well.
    const status = error.code === 'NO_DECODER' ? 'warning' : 'failed';
    const remedy = `Install a full ffmpeg, or name one with --${name}`;
    return { status, message: `${found}, cannot read an H.264 test frame: ${error.reason}. ${remedy}` };
  }
}

async function checkKernel(): Promise<Finding> {
  const { name, vectors, problem } = (await import('../../kernel/load.js')).kernelStatus();
  if (problem) return { status: 'warning', message: `${name}: ${problem}` };
  return { status: 'ok', message: name === 'native' ? `${name}, ${vectors}` : `${name}, because VIDTWIN_NATIVE=0` };
}

async function checkCache({ cache }: Flags): Promise<Finding> {
  const driver = await sqliteDriver();
  const file = (await import('../../store/cache/connection.js')).cacheFileOf(cache);
  if (!existsSync(file)) {
    const problem = await tryCacheBeside(file);
    if (problem) return { status: 'warning', message: `${file} cannot be created in ${problem}. ${CACHE_REMEDY}` };
    return { status: 'ok', message: `${file}, which the first scan creates, through ${driver}` };
  }
  const { bytes, files, readOnly } = await (await import('../../store/cache/maintenance.js')).cacheStats(file);
  if (readOnly)
    return { status: 'warning', message: `${file} is read-only, so new work is not saved. ${CACHE_REMEDY}` };
  return { status: 'ok', message: `${file}, ${formatCount(files, 'file')}, ${formatBytes(bytes)}, through ${driver}` };
}

/** Makes and removes a real cache in the nearest folder that exists. Gives that folder and what went wrong, if anything. */
async function tryCacheBeside(file: string): Promise<string | undefined> {
  const { connect } = await import('../../store/cache/connection.js');
  const { cacheError } = await import('../../store/cache/faults.js');
  let folder = dirname(file);
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  let trial: string | undefined;
  try {
    trial = mkdtempSync(join(folder, '.vidtwin-doctor-'));
    connect(join(trial, 'cache.sqlite')).close();
    return undefined;
  } catch (error) {
    return cacheError(error, folder).message;
  } finally {
    if (trial !== undefined) rmSync(trial, { recursive: true, force: true });
  }
}

async function checkDecisions(): Promise<Finding> {
  const { length } = await (await import('../../store/decisions/store.js')).listDecisions();
  const marked: Finding = { status: 'ok', message: `${formatCount(length, 'pair')} marked as not duplicates` };
  return sqliteDriver().then(
    () => marked,
    () => ({ status: 'warning', message: 'none can be saved until SQLite loads' }),
  );
}

async function sqliteDriver(): Promise<string> {
  return (await import('../../store/sqlite.js')).driverName();
}
