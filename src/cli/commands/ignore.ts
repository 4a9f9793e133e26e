import type { Command } from 'commander';
import type { DecidedVideo } from '../../store/decisions/store.js';
import { absolutePath } from '../../files/paths.js';
import { printable, printableJson } from '../../util/terminal.js';
import { checkExists } from '../flags/path-checks.js';
import { UsageError } from '../usage.js';
import { parseChoice } from '../flags/values.js';

interface IgnoreFlags {
  remove?: boolean;
  list?: boolean;
  format?: 'text' | 'json';
}

const OUTPUT_VERSION = 1;

export function register(program: Command): void {
  program
    .command('ignore')
    .summary('remember that two videos are not duplicates')
    .description('Keeps two videos apart in later scans, whatever they are then called and wherever they are.')
    .argument('[a]', 'a video')
    .argument('[b]', 'the video that it is not a duplicate of')
    .option('--remove', 'forget the decision about these two')
    .option('--list', 'show all decisions')
    .option('--format <format>', 'of the list: text (default) or json', (text) =>
      parseChoice('--format', text, ['text', 'json']),
    )
    .action(ignore);
}

async function ignore(a: string | undefined, b: string | undefined, flags: IgnoreFlags): Promise<void> {
  if (flags.list) {
    if (a !== undefined || flags.remove) throw new UsageError('--list takes no videos, and cannot go with --remove');
    return list(flags);
  }
  if (flags.format) throw new UsageError('--format goes with --list only');
  if (a === undefined || b === undefined) throw new UsageError('name two videos, or use --list');
  await (flags.remove ? forget(a, b) : remember(a, b));
}

async function remember(a: string, b: string): Promise<void> {
  for (const path of [a, b]) if (!checkExists(path).isFile()) throw new UsageError(`${path}: not a file`);
  const { readLiveFile } = await import('../../quarantine/snapshot.js');
  const { addDecision } = await import('../../store/decisions/store.js');
  const [first, second] = await Promise.all([a, b].map((path) => readLiveFile(absolutePath(path))));
  if (first.identity === second.identity) throw new UsageError(`${a} and ${b} are one file, never its own duplicate`);
  const isNew = await addDecision(first, second);
  say(`${isNew ? 'Remembered' : 'Already known'}: ${a} and ${b} are not duplicates.`);
  if (first.contentId === second.contentId) say('Their content is the same, so this holds for all its exact copies.');
}

/** By content, or else by the paths that `--list` shows, for videos that are gone. */
async function forget(a: string, b: string): Promise<void> {
  const { readContentId } = await import('../../files/content-id.js');
  const { listDecisions, removeDecision } = await import('../../store/decisions/store.js');
  const [isA, isB] = await Promise.all(
    [a, b].map(async (path) => {
      const contentId = await readContentId(path).catch(() => undefined);
      return (video: DecidedVideo): boolean => video.contentId === contentId || video.path === absolutePath(path);
    }),
  );
  const found = (await listDecisions()).filter((pair) => (isA(pair.a) && isB(pair.b)) || (isA(pair.b) && isB(pair.a)));
  if (found.length === 0) for (const path of [a, b]) checkExists(path);
  for (const pair of found) await removeDecision(pair.a, pair.b);
  say(found.length > 0 ? `Forgotten: ${a} and ${b} can match again.` : `There is no decision about ${a} and ${b}.`);
}

async function list({ format }: IgnoreFlags): Promise<void> {
  const decisions = await (await import('../../store/decisions/store.js')).listDecisions();
  if (format === 'json') return void process.stdout.write(`${printableJson({ version: OUTPUT_VERSION, decisions })}\n`);
  if (decisions.length === 0) say('No videos are marked as not duplicates.');
  for (const { a, b, decidedAt } of decisions) {
    const [day] = decidedAt.split('T');
    say(`${day}  ${a.path}`);
    say(`${''.padEnd(day.length)}  ${b.path}`);
  }
}

function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}
