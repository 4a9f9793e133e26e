import { dirname } from 'node:path';
import { isOpen, readJournal } from '../../quarantine/journal.js';
import type { QuarantinedFile } from '../../quarantine/list.js';
import type { PurgeOutcome } from '../../quarantine/purge.js';
import { absolutePath } from '../../files/paths.js';
import { formatBytes } from '../../util/units.js';
import { paint, type Text } from './colour.js';
import { table } from './layout.js';
import { shortPaths, type ShortPaths } from './short-paths.js';

const MINUTE_MS = 60_000;

/** Shortens the original paths of a quarantine's files, and those of their kept copies. */
export async function pathsOfFiles(quarantine: string): Promise<ShortPaths> {
  const entries = (await readJournal(absolutePath(quarantine))).filter(isOpen);
  return shortPaths(entries.flatMap(({ from, keeper }) => [dirname(from), dirname(keeper)]));
}

export function listingLines(files: QuarantinedFile[], { show }: ShortPaths): Text[] {
  if (files.length === 0) return [];
  const rows = files.map(({ path, bytes, movedAt, keeper, link, sidecarOf, missing }): Text[] => {
    const kept =
      sidecarOf === undefined ? `kept: ${show(keeper)}${link ? `, by a ${link} link` : ''}` : `with ${show(sidecarOf)}`;
    const remark = missing ? paint('bad', '  (no longer in the quarantine)') : '';
    return [localTime(movedAt), formatBytes(bytes), [show(path), paint('faint', `  (${kept})`), remark]];
  });
  return table(rows);
}

export function purgeLine({ path, bytes, problem }: PurgeOutcome, { show }: ShortPaths, isApplied: boolean): Text {
  if (problem !== undefined) return [paint('caution', 'leave'), `   ${show(path)}: ${problem}`];
  return [paint('bad', isApplied ? 'deleted' : 'delete '), ` ${show(path)} (${formatBytes(bytes)})`];
}

/** `2024-03-01 10:15`. */
function localTime(iso: string): string {
  const time = new Date(iso);
  if (Number.isNaN(time.getTime())) return '-';
  const shifted = new Date(time.getTime() - time.getTimezoneOffset() * MINUTE_MS);
  return shifted.toISOString().slice(0, 'YYYY-MM-DDThh:mm'.length).replace('T', ' ');
}
