import { dirname } from 'node:path';
import type { CleanupGroup, CleanupPlan, Move, PlannedFile } from '../../cleanup/types.js';
import { ADDITION_KINDS, type AdditionKind } from '../../match/types.js';
import { formatBytes, formatCount, formatNumber } from '../../util/units.js';
import { paint, type Style, type Text } from './colour.js';
import { table } from './layout.js';
import { factCells } from './report-text.js';
import { shortPaths, type ShortPaths } from './short-paths.js';

/** A clean-up's plan for people: a paragraph for each group, then the totals. */

interface Row {
  label: string;
  style: Style;
  path: string;
  notes: Text[];
}

const LABEL_WIDTH = 'problem'.length;
const NOTE_INDENT = ' '.repeat(LABEL_WIDTH + 4);

export function pathsOfPlan({ groups }: CleanupPlan): ShortPaths {
  return shortPaths(groups.flatMap(({ files = [] }) => files.map(({ path }) => dirname(path))));
}

export function groupLines(group: CleanupGroup, { show }: ShortPaths, isApplied: boolean): Text[] {
  const { keeper, keepReason, files = [], moves, stays, problems } = group;
  const reliedOn = new Set(moves.map((move) => move.keeper.path));
  const row = (label: string, style: Style, path: string, ...notes: Text[]): Row => ({ label, style, path, notes });
  const rows = [
    row('keep', 'good', keeper, ...(keepReason ? [paint('faint', keepReason)] : [])),
    ...moves.map((move) => row(isApplied ? 'moved' : 'move', 'title', move.file.path, ...notesOn(move, keeper, show))),
    ...stays.map(({ path, reason, kinds }) => {
      const note = [reason, kinds ? paint('faint', ` (${acceptFlags(kinds).join(' ')})`) : ''];
      return reliedOn.has(path) ? row('keep', 'good', path, note) : row('leave', 'caution', path, note);
    }),
    ...problems.map(({ path, reason }) => row('problem', 'bad', path, reason)),
  ];
  const facts = new Map(files.map((file) => [file.path, file]));
  const cells = table(rows.map(({ path }) => [...cellsOf(facts.get(path)), show(path)]));
  const lines = rows.flatMap(({ label, style, notes }, i): Text[] => [
    [paint(style, label), ' '.repeat(LABEL_WIDTH - label.length), cells[i]],
    ...notes.map((note) => [NOTE_INDENT, note]),
  ]);
  return problems.length > 0 && moves.length === 0 ? [...lines, [NOTE_INDENT, 'this group is left alone']] : lines;
}

export function totalLines({ quarantine, link, groups }: CleanupPlan, isApplied: boolean): Text[] {
  const moves = groups.flatMap((group) => group.moves);
  const sidecars = moves.flatMap((move) => move.sidecars ?? []);
  const bytes = [...moves.map(({ file }) => file), ...sidecars].reduce((sum, file) => sum + file.bytes, 0);
  const files =
    formatCount(moves.length, 'file') + (sidecars.length ? ` and ${formatCount(sidecars.length, 'sidecar')}` : '');
  const what = `${files} (${formatBytes(bytes)}) to ${quarantine}${link ? `, leaving ${link} links` : ''}`;
  const nothing = isApplied ? 'Nothing was moved.' : 'Nothing to move.';
  const moved = isApplied ? `Moved ${what}.` : `Would move ${what}. Nothing has changed.`;
  const held = groups.flatMap(({ stays }) => stays).filter(({ kinds }) => kinds);
  const counts = kindsHeld(groups).map(
    (kind) => `${kind} (${formatNumber(held.filter(({ kinds }) => kinds?.includes(kind)).length)})`,
  );
  const heldLine = `Left ${formatCount(held.length, 'file')} for having what the kept copy lacks: ${counts.join(', ')}.`;
  return [...(held.length > 0 ? [heldLine] : []), paint('title', moves.length > 0 ? moved : nothing)];
}

/** The kinds of addition that hold any file back. */
export function kindsHeld(groups: CleanupGroup[]): AdditionKind[] {
  const found = new Set(groups.flatMap(({ stays }) => stays.flatMap(({ kinds = [] }) => kinds)));
  return ADDITION_KINDS.filter((kind) => found.has(kind));
}

export function acceptFlags(kinds: AdditionKind[]): string[] {
  return kinds.flatMap((kind) => ['--accept', kind]);
}

function notesOn({ keeper, sidecars = [], warnings }: Move, first: string, show: ShortPaths['show']): Text[] {
  return [
    ...(keeper.path === first ? [] : [`it is replaced by ${show(keeper.path)}`]),
    ...sidecars.map(({ path }) => `with ${show(path)}`),
    ...warnings.map((warning) => [paint('caution', 'warning: '), warning]),
  ];
}

function cellsOf(file: PlannedFile | undefined): string[] {
  const { width = 0, height = 0, durationSeconds = 0, codec = '', bytes = 0 } = file ?? {};
  const cells = factCells({ width, height, durationSeconds, codec, bytes, undecodable: codec ? undefined : true });
  return file ? cells : cells.map(() => '-');
}
