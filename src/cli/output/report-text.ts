import { savingOf, type Report, type ReportFile, type ReportGroup } from '../../report/report.js';
import type { Overlap, Segment, SharedStretch, Span, Stretch, Version } from '../../match/types.js';
import { printable } from '../../util/terminal.js';
import { formatBytes, formatCount, formatDuration } from '../../util/units.js';
import { paint, type Text } from './colour.js';
import { paragraphs, table } from './layout.js';
import { WHOLE_PATHS, type ShortPaths } from './short-paths.js';
import { summaryOf } from './summary.js';

export { paragraphs, summaryOf, table };

export interface TextOptions {
  paths?: ShortPaths;
  /** The lines after the totals. */
  next?: Text[];
  /** Default: as stdout takes it. */
  hasColour?: boolean;
}

type Show = ShortPaths['show'];

/** A film that was cut in more places than this would fill the screen. */
const MOST_SEGMENTS_SHOWN = 6;

/** The report for people: paragraphs of findings, then the totals. */
export function reportText(report: Report, { paths = WHOLE_PATHS, next = [], hasColour }: TextOptions = {}): string {
  const { groups, versions = [], overlaps = [], sharedStretches = [], unique = [], blank = [] } = report;
  const { show, heading } = paths;
  const offline = new Set(report.offline);
  const showMarked: Show = (path) => `${show(path)}${remarks(offline.has(path) ? ['offline'] : [])}`;
  const findings = [
    ...groups.map((group, i) => groupLines(group, i, show)),
    ...versions.map((version, i) => versionLines(version, i, show)),
    ...overlaps.map((overlap, i) => overlapLines(overlap, i, showMarked)),
    ...sharedStretches.map((stretch) => sharedLines(stretch, showMarked)),
    listLines(report.settings.refs.length > 0 ? 'Not among the references' : 'Without a duplicate', unique.map(show)),
    listLines('Nothing to compare (no frame has any detail)', blank.map(show)),
    listLines('Damaged (the file ends early)', report.damaged.map(show)),
    listLines(
      'Skipped',
      report.skipped.map(({ path, message }) => `${show(path)}: ${message}`),
    ),
  ].filter((lines) => lines.length > 0);
  const titled = findings.map(([title, ...rest]) => [paint('title', title), ...rest]);
  return paragraphs([findings.length > 0 ? heading : [], ...titled, [...summaryOf(report), ...next]], hasColour);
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

export function overlapLines({ a, b, differences }: Overlap, index: number, show = WHOLE_PATHS.show): string[] {
  const title = `Overlap ${index + 1}: ${formatDuration(a.endSeconds - a.startSeconds)} in common${remarks(differences)}`;
  return [title, ...stretchTable([a, b], show)];
}

/** Where the footage in common lies in each of two videos, called `a` and `b`. */
export function segmentLines(segments: Segment[]): string[] {
  const lines = segments
    .slice(0, MOST_SEGMENTS_SHOWN)
    .map(({ a, b }) => `  ${spanText(a)} of a is ${spanText(b)} of b`);
  const more = segments.length - lines.length;
  return more === 0 ? lines : [...lines, `  and ${formatCount(more, 'more stretch', 'more stretches')}`];
}

export function groupLines(group: ReportGroup, index: number, show = WHOLE_PATHS.show): Text[] {
  const { files, reference, keepReason } = group;
  const roleOf = ({ distance = 0 }: ReportFile, i: number): Text =>
    i > 0 ? likeness(distance) : paint('good', reference === undefined ? 'keep' : 'reference');
  const rows = files.map((file, i) => {
    const same = file.undecodable ? [i > 0 ? 'the same bytes' : 'cannot be decoded'] : [];
    return [roleOf(file, i), ...fileCells(file, show, [...(file.differences ?? []), ...same])];
  });
  const reason = keepReason === undefined ? [] : [paint('faint', `    kept because ${keepReason}`)];
  const saving = files[0].offline ? 'the copy to keep is offline' : `${formatBytes(savingOf(group))} to be won`;
  return [
    `Group ${index + 1}: ${formatCount(files.length, 'file')}, ${saving}`,
    ...table(rows).flatMap((line, i) => [line, ...(i === 0 ? reason : additionLines(files[i]))]),
  ];
}

export function versionLines(version: Version<ReportFile>, index: number, show = WHOLE_PATHS.show): Text[] {
  const { a, b, differences, segments } = version;
  const seconds = segments.reduce((sum, { a: span }) => sum + span.endSeconds - span.startSeconds, 0);
  const [first, second] = table([
    ['a', ...fileCells(a, show)],
    ['b', ...fileCells(b, show)],
  ]);
  return [
    `Versions ${index + 1}: keep both, ${formatDuration(seconds)} in common${remarks(differences)}`,
    ...[first, ...additionLines(a), second, ...additionLines(b)],
    ...segmentLines(segments).map((line) => paint('faint', line)),
  ];
}

function fileCells(file: ReportFile, show: Show, words: string[] = []): Text[] {
  const marks = (['damaged', 'offline', 'verified'] as const).filter((mark) => file[mark]);
  return [...factCells(file), [show(file.path), paint(file.damaged ? 'bad' : 'faint', remarks([...words, ...marks]))]];
}

function additionLines({ adds = [], additions }: ReportFile): Text[] {
  const lines = additions?.map(({ kind, reason }) => `adds ${kind}: ${reason}`) ?? adds.map((kind) => `adds ${kind}`);
  return lines.map((line) => paint('caution', `    ${line}`));
}

function sharedLines({ durationSeconds, files }: SharedStretch, show: Show): string[] {
  const title = `Shared stretch, such as titles: ${formatDuration(durationSeconds)} in ${formatCount(files.length, 'video')}`;
  return [title, ...stretchTable(files, show)];
}

function stretchTable(stretches: Stretch[], show: Show): string[] {
  return table(
    stretches.map((stretch) => [
      spanText(stretch),
      `${stretch.coverage < 0.005 ? '<1' : Math.round(stretch.coverage * 100)}% of`,
      show(stretch.path),
    ]),
  );
}

function spanText({ startSeconds, endSeconds }: Span): string {
  return `${formatDuration(startSeconds)} to ${formatDuration(endSeconds)}`;
}

function listLines(title: string, items: string[]): string[] {
  return items.length === 0
    ? []
    : [`${title}: ${formatCount(items.length, 'file')}`, ...items.map((item) => `  ${item}`)];
}

function remarks(words: string[]): string {
  return words.length === 0 ? '' : `  (${words.join(', ')})`;
}
