import { stringify } from 'csv-stringify/sync';
import type { Report } from '../../report/report.js';
import type { Addition, Segment, Span, Stretch } from '../../match/types.js';
import { printable } from '../../util/terminal.js';

/** Scripts read these by position too, so new columns go at the end. */
const COLUMNS = [
  ...[
    'kind',
    'group',
    'role',
    'path',
    'bytes',
    'durationSeconds',
    'width',
    'height',
    'codec',
    'distance',
    'differences',
  ],
  ...['offsetSeconds', 'speed', 'startSeconds', 'endSeconds', 'coverage', 'damaged', 'offline', 'code', 'message'],
  ...['adds', 'additions', 'verified', 'keepReason', 'segments'],
];

export type Row = Record<string, unknown>;

/** One table for the whole report: a row for each file in each finding. */
export function reportCsv(report: Report): string {
  const { groups, versions = [], unique = [], blank = [], damaged, skipped } = report;
  const offline = new Set(report.offline);
  return csvOf([
    ...groups.flatMap(({ files, reference, keepReason }, index) =>
      files.map((file, i) => {
        const role = i > 0 ? 'duplicate' : reference === undefined ? 'keep' : 'reference';
        return { ...file, kind: 'group', group: index + 1, role, keepReason: i === 0 ? keepReason : undefined };
      }),
    ),
    ...versions.flatMap(({ a, b, differences, segments }, index) => [
      { ...a, kind: 'version', group: index + 1, role: 'a' },
      { ...b, kind: 'version', group: index + 1, role: 'b', differences, segments },
    ]),
    ...partRows(report).map((row) => ({ ...row, offline: offline.has(row.path) })),
    ...unique.map((path) => ({ kind: 'unique', path })),
    ...blank.map((path) => ({ kind: 'blank', path })),
    ...damaged.map((path) => ({ kind: 'damaged', path, damaged: true })),
    ...skipped.map((file) => ({ ...file, kind: 'skipped' })),
  ]);
}

export function partRows({
  overlaps = [],
  sharedStretches = [],
}: Pick<Report, 'overlaps' | 'sharedStretches'>): (Row & Stretch)[] {
  return [
    ...overlaps.flatMap(({ a, b, differences }, index) => [
      { ...a, kind: 'overlap', group: index + 1, role: 'a' },
      { ...b, kind: 'overlap', group: index + 1, role: 'b', differences },
    ]),
    ...sharedStretches.flatMap(({ files }, index) =>
      files.map((file) => ({ ...file, kind: 'shared', group: index + 1 })),
    ),
  ];
}

export function csvOf(rows: Row[]): string {
  // A file or a pipe gets line breaks as they are, inside quotes, so that such a name can still be opened.
  const escape = (text: string): string =>
    process.stdout.isTTY ? printable(text) : text.split('\n').map(printable).join('\n');
  return stringify(rows.map(withListsAsText), {
    header: true,
    columns: COLUMNS,
    escape_formulas: true,
    // Spreadsheets in many countries split at semicolons.
    quoted_match: ';',
    cast: {
      string: escape,
      boolean: (value) => (value ? 'true' : ''),
      object: (words) => Object.values(words).join(' '),
    },
  });
}

/** As text, these get the escapes that every cell with a file's tags in it needs. */
function withListsAsText(row: Row): Row {
  const { additions, segments } = row as { additions?: Addition[]; segments?: Segment[] };
  const spanText = ({ startSeconds, endSeconds }: Span): string => `${startSeconds}-${endSeconds}`;
  return {
    ...row,
    additions: additions?.map(({ reason }) => reason).join('; '),
    segments: segments?.map(({ a, b }) => `${spanText(a)}=${spanText(b)}`).join(' '),
  };
}
