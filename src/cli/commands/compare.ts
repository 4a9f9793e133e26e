import type { Command } from 'commander';
import type { ComparedFile, FileComparison } from '../../scan/compare-files.js';
import type { Match } from '../../match/types.js';
import { printableJson } from '../../util/terminal.js';
import { addCachingFlags, addMatchFlags, addToolFlags, hashOptionsFrom } from '../flags/hash-flags.js';
import type { HashFlags, MatchFlags } from '../flags/hash-flags.js';
import type { Text } from '../output/colour.js';
import { clearStatus, warn } from '../output/messages.js';
import { checkExists } from '../flags/path-checks.js';
import { progressReporter } from '../output/progress.js';
import { factCells, likeness, overlapLines, segmentLines } from '../output/report-text.js';
import { paragraphs, table } from '../output/layout.js';
import { UsageError } from '../usage.js';
import { FORMATS, parseChoice, type Format } from '../flags/values.js';

interface Flags extends HashFlags, MatchFlags {
  parts?: boolean;
  format?: Format;
  quiet?: boolean;
  verify?: boolean;
  verbose?: boolean;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program
    .command('compare')
    .summary('say whether two videos match, how, and if not, why not')
    .description('Says whether two videos match and how they differ. If they do not, says why, and shows common parts.')
    .argument('<a>', 'a video')
    .argument('<b>', 'the video to compare with it')
    .option('--parts', 'look for common parts when the two do not match (the default)')
    .option('--no-parts', 'do not: it decodes both videos whole')
    .option('--format <format>', 'text (default), json or csv', (text) => parseChoice('--format', text, FORMATS))
    .option('--json', 'the same as --format json')
    .option('--verify', 'read both from end to end, as clean does before a move')
    .option('-v, --verbose', "print each test's number and limit")
    .option('-q, --quiet', 'show no progress');
  addToolFlags(addCachingFlags(addMatchFlags(command))).action(run);
}

async function run(a: string, b: string, flags: Flags): Promise<void> {
  for (const path of [a, b]) {
    if (checkExists(path).isDirectory()) throw new UsageError(`${path}: a folder; compare takes two videos`);
  }
  const { parts = true, tolerance, durationTolerance: durationTolerancePercent, verify, verbose: explain } = flags;
  const format = flags.json ? 'json' : flags.format;
  const onProgress = flags.quiet ? undefined : progressReporter();
  const options = {
    ...hashOptionsFrom(flags),
    parts,
    tolerance,
    durationTolerancePercent,
    verify,
    explain,
    onProgress,
  };
  (await import('../../kernel/load.js')).warnOnceWithoutAddon(warn);
  const { compareFiles } = await import('../../scan/compare-files.js');
  const result = await compareFiles(a, b, options).finally(clearStatus);
  process.stdout.write(
    format === 'json' ? `${printableJson(result)}\n` : format === 'csv' ? await csv(result) : text(result),
  );
}

function text(result: FileComparison): string {
  const row = (name: string, file: ComparedFile): string[] => [
    name,
    ...factCells(file),
    file.path + (file.damaged ? '  (damaged)' : ''),
  ];
  const verdict = result.matches
    ? matchLines(result, result.a)
    : [
        `${result.isVersion ? 'Not duplicates' : 'No match'}: ${result.reason}.`,
        ...segmentLines(result.segments ?? []),
      ];
  if (result.ignored) verdict.push('They are marked as not duplicates, so scans keep them apart.');
  const overlaps = result.overlaps?.map((overlap, i) => overlapLines(overlap, i)) ?? [];
  return paragraphs([
    table([row('a', result.a), row('b', result.b)]),
    verdict,
    additionLines(result),
    testLines(result),
    ...overlaps,
  ]);
}

function additionLines({ a, b, verified }: FileComparison): Text[] {
  if (verified === undefined) return [];
  const rows = Object.entries({ a, b }).flatMap(([name, { additions = [] }]) =>
    additions.length === 0
      ? [[`${name} adds`, 'nothing']]
      : additions.map(({ kind, reason }) => [`${name} adds`, `${kind}: ${reason}`]),
  );
  return [verified ? 'Read from end to end:' : 'As far as was looked (--verify reads all of both):', ...table(rows)];
}

function testLines({ tests, closerLook, verified }: FileComparison): Text[] {
  if (!tests) return [];
  const rows = tests.map(({ name, value, limit }) => [
    name,
    value.toFixed(3),
    String(limit),
    value <= limit ? 'passes' : 'fails',
  ]);
  const look = closerLook ?? (verified === undefined ? 'none was taken' : 'it found the footage in common');
  return ['Tests of the hashes:', ...table([['test', 'value', 'limit', ''], ...rows]), `The closer look: ${look}.`];
}

function matchLines(match: Match, { undecodable }: ComparedFile): Text[] {
  if (undecodable) return ['Match: they cannot be decoded, but every byte is the same.'];
  const { distance, differences, offsetSeconds, speed, missingSeconds, extraSeconds } = match;
  const seconds = (amount: number): string => `${Math.abs(amount).toFixed(1)} s`;
  const start =
    offsetSeconds > 0
      ? `b starts ${seconds(offsetSeconds)} into a`
      : `a starts ${seconds(offsetSeconds / speed)} into b`;
  const rows = [
    ['Differences', differences.join(', ') || 'none'],
    ['Time offset', seconds(offsetSeconds) === seconds(0) ? 'none' : start],
  ];
  if (differences.includes('speed')) rows.push(['Speed', `b plays at ${speed.toFixed(2)} times the speed of a`]);
  if (missingSeconds > 0) rows.push(['Only in a', seconds(missingSeconds)]);
  if (extraSeconds > 0) rows.push(['Only in b', seconds(extraSeconds)]);
  return [`Match: ${likeness(distance)} (distance ${distance.toFixed(3)}).`, ...table(rows)];
}

async function csv({ a, b, overlaps, ...comparison }: FileComparison): Promise<string> {
  const { csvOf, partRows } = await import('../output/report-csv.js');
  const kind = comparison.matches ? 'match' : comparison.isVersion ? 'version' : 'mismatch';
  const message = comparison.matches ? undefined : comparison.reason;
  return csvOf([
    { ...a, kind, role: 'a' },
    { ...b, ...comparison, kind, role: 'b', message },
    ...partRows({ overlaps }),
  ]);
}
