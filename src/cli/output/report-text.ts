import { savingOf, type Report, type ReportFile, type ReportGroup } from '../../report/report.js';
import type { Overlap, SharedStretch, Stretch } from '../../match/types.js';
import { printable } from '../../util/terminal.js';
import { formatBytes, formatCount, formatDuration, formatNumber } from '../../util/units.js';
import { paragraphs, table } from './layout.js';

export { paragraphs, table };

/** The report for people: paragraphs of findings, then the totals. */
export function reportText(report: Report): string {
  const { groups, overlaps = [], sharedStretches = [], unique = [], damaged, skipped } = report;
  const offline = new Set(report.offline);
  const uniqueTitle = report.settings.refs.length > 0 ? 'Not among the references' : 'Without a duplicate';
  return paragraphs([
    ...groups.map(groupLines),
    ...overlaps.map((overlap, i) => overlapLines(overlap, i, offline)),
    ...sharedStretches.map((stretch) => sharedLines(stretch, offline)),
    listLines(uniqueTitle, unique),
    listLines('Damaged (the file ends early)', damaged),
    listLines(
      'Skipped',
      skipped.map(({ path, message }) => `${path}: ${message}`),
    ),
    summaryOf(report),
  ]);
}

export function summaryOf({ groups, overlaps, skipped, stats }: Report): string[] {
  if (stats.files === 0 && groups.length === 0) return ['No video files were found.'];
  const sources = [`${formatNumber(stats.hashed)} hashed`, `${formatNumber(stats.cached)} from the cache`];
  if (skipped.length > 0) sources.push(`${formatNumber(skipped.length)} skipped`);
  const lines = [`Scanned ${formatCount(stats.files, 'file')}: ${sources.join(', ')}.`];
  if (overlaps) lines.push(`Found ${formatCount(overlaps.length, 'overlap')}.`);
  if (groups.length === 0) return [...lines, 'No duplicates were found.'];

  // A file can match several references, and its space is won only once.
  const copies = new Set(groups.flatMap(({ files }) => files.slice(1).map(({ path }) => path)));
  const removable = groups.flatMap(({ files: [keeper, ...rest] }) =>
    keeper.offline ? [] : rest.filter(({ offline }) => !offline),
  );
  const bytes = [...new Map(removable.map((file) => [file.path, file.bytes])).values()].reduce(
    (sum, size) => sum + size,
    0,
  );
  const found = `${formatCount(copies.size, 'duplicate')} in ${formatCount(groups.length, 'group')}`;
  return [...lines, `Found ${found}. Space to be won: ${formatBytes(bytes)}.`];
}

export function factCells(
  file: Pick<ReportFile, 'width' | 'height' | 'durationSeconds' | 'codec' | 'bytes' | 'undecodable'>,
): string[] {
  const picture = [`${file.width}x${file.height}`, formatDuration(file.durationSeconds), printable(file.codec)];
  return [...(file.undecodable ? picture.map(() => '-') : picture), formatBytes(file.bytes)];
}

/** Rounded down, so that only equal hashes are 100% alike. */
export function likeness(distance: number): string {
  return `${Math.floor((1 - distance) * 100 + 1e-9)}% alike`;
}

export function overlapLines({ a, b, differences }: Overlap, index: number, offline = new Set<string>()): string[] {
  const title = `Overlap ${index + 1}: ${formatDuration(a.endSeconds - a.startSeconds)} in common${remarks(differences)}`;
  return [title, ...stretchTable([a, b], offline)];
}

function groupLines(group: ReportGroup, index: number): string[] {
  const { files, reference } = group;
  const rows = files.map((file, i) => {
    const role = i > 0 ? likeness(file.distance ?? 0) : reference === undefined ? 'keep' : 'reference';
    const marks = [
      ...(file.differences ?? []),
      ...(file.damaged ? ['damaged'] : []),
      ...(file.offline ? ['offline'] : []),
      ...(file.undecodable ? [i > 0 ? 'the same bytes' : 'cannot be decoded'] : []),
    ];
    return [role, ...factCells(file), `${file.path}${remarks(marks)}`];
  });
  const saving = files[0].offline ? 'the copy to keep is offline' : `${formatBytes(savingOf(group))} to be won`;
  return [`Group ${index + 1}: ${formatCount(files.length, 'file')}, ${saving}`, ...table(rows)];
}

function sharedLines({ durationSeconds, files }: SharedStretch, offline: Set<string>): string[] {
  const title = `Shared stretch, such as titles: ${formatDuration(durationSeconds)} in ${formatCount(files.length, 'video')}`;
  return [title, ...stretchTable(files, offline)];
}

function stretchTable(stretches: Stretch[], offline: Set<string>): string[] {
  return table(
    stretches.map(({ path, startSeconds, endSeconds, coverage }) => [
      `${formatDuration(startSeconds)} to ${formatDuration(endSeconds)}`,
      `${coverage < 0.005 ? '<1' : Math.round(coverage * 100)}% of`,
      `${path}${remarks(offline.has(path) ? ['offline'] : [])}`,
    ]),
  );
}

function listLines(title: string, items: string[]): string[] {
  return items.length === 0
    ? []
    : [`${title}: ${formatCount(items.length, 'file')}`, ...items.map((item) => `  ${item}`)];
}

function remarks(words: string[]): string {
  return words.length === 0 ? '' : `  (${words.join(', ')})`;
}
