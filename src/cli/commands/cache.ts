import { dirname } from 'node:path';
import type { Command } from 'commander';
import type { CacheStats } from '../../store/cache/maintenance.js';
import { printableJson } from '../../util/terminal.js';
import { formatBytes, formatCount, formatNumber } from '../../util/units.js';
import { addCacheFlag } from '../flags/hash-flags.js';
import { warn } from '../output/messages.js';
import { paragraphs, table } from '../output/layout.js';
import { interruptSignal } from '../usage.js';
import { parseChoice } from '../flags/values.js';

interface Flags {
  cache?: string;
  format?: 'text' | 'json';
  dryRun?: boolean;
  unreachable?: boolean;
  outdated?: boolean;
}

export function register(program: Command): void {
  const cache = program
    .command('cache')
    .summary('show, prune or clear the cache of hashes')
    .description('Looks after the cache, which lets a rescan skip the videos that it has seen.');
  const add = (name: string, description: string, action: (flags: Flags) => Promise<void>): Command =>
    addCacheFlag(cache.command(name).description(description)).action(action);
  add('stats', 'show where the cache is and what it holds', stats).option(
    '--format <format>',
    'text (default) or json',
    (text) => parseChoice('--format', text, ['text', 'json']),
  );
  add('prune', 'list the entries of files that are gone, and drop them', prune)
    .option('--dry-run', 'only list them')
    .option('--unreachable', 'also drop the entries of drives that are not plugged in')
    .option('--outdated', 'also drop the hashes from an earlier vidtwin, for files that can be decoded again');
  add('clear', 'drop every entry; "not a duplicate" decisions stay', clear);
}

async function stats(flags: Flags): Promise<void> {
  const { maintenance, file } = await load(flags);
  const found = await maintenance.cacheStats(file);
  process.stdout.write(flags.format === 'json' ? `${printableJson(found)}\n` : statsText(found));
}

function statsText({ path, version, bytes, readOnly, ...held }: CacheStats): string {
  const counts = Object.entries({
    Files: held.files,
    Hashes: held.hashes,
    ...(held.outdatedHashes > 0 && { 'Outdated hashes': held.outdatedHashes }),
    Timelines: held.timelines,
    Failures: held.failures,
    'Checked pairs': held.pairs,
  });
  const rows = [['Size', formatBytes(bytes)], ...counts.map(([name, count]) => [name, formatNumber(count)])];
  return paragraphs([[`Cache: ${path} (version ${version}${readOnly ? ', read-only' : ''})`, ...table(rows)]]);
}

async function prune(flags: Flags): Promise<void> {
  const { maintenance, file } = await load(flags);
  const plan = await maintenance.planPrune(file, { ...flags, signal: interruptSignal() });
  const { drop, spared, replaced, outdatedHashes } = plan;
  if (drop.length > 0)
    say([`${flags.dryRun ? 'Would drop' : 'Dropping'} the entries of:`, ...drop.map(({ path }) => `  ${path}`)]);
  if (!flags.dryRun) await maintenance.applyPrune(file, plan);

  const outdated = `${formatCount(outdatedHashes, 'hash', 'hashes')} from an earlier vidtwin`;
  const dropped = [
    drop.length > 0 && formatCount(drop.length, 'entry', 'entries'),
    replaced > 0 && formatCount(replaced, 'earlier version of a changed file', 'earlier versions of changed files'),
    plan.outdated.length > 0 && (outdatedHashes > 0 ? outdated : 'the failures from an earlier vidtwin'),
  ].filter(Boolean);
  const verb = flags.dryRun ? 'Would drop' : 'Dropped';
  say([dropped.length === 0 ? 'Nothing to drop.' : `${verb} ${dropped.join(' and ')}.`]);
  if (!flags.outdated && outdatedHashes > 0) {
    say([`Kept ${outdated}, which --offline uses until a scan renews them. --outdated drops those too.`]);
  }
  if (spared.length === 0) return;
  const kept = formatCount(spared.length, 'entry', 'entries');
  say([
    `Kept ${kept} on drives that are not reachable, such as ${dirname(spared[0].path)}. --unreachable drops those too.`,
  ]);
}

async function clear(flags: Flags): Promise<void> {
  const { maintenance, file } = await load(flags);
  await maintenance.clearCache(file, warn);
  say([`The cache ${file} is now empty.`]);
}

async function load({
  cache,
}: Flags): Promise<{ maintenance: typeof import('../../store/cache/maintenance.js'); file: string }> {
  const { cacheFileOf } = await import('../../store/cache/connection.js');
  return { maintenance: await import('../../store/cache/maintenance.js'), file: cacheFileOf(cache) };
}

function say(lines: string[]): void {
  process.stdout.write(paragraphs([lines]));
}
