import { readdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { fsPath, pathFromBytes } from '../files/raw-path.js';
import { QUARANTINE_MARKER } from '../files/roots.js';
import { anywhereAlong, askedOnce, entryAt, namesIn, reasonOf, systemCode, type PathTest } from '../files/disk.js';
import { makeFolder } from './attributes.js';
import { JOURNAL_NAME } from './journal.js';
import { LOCK_NAME } from './lock.js';

const MARKER_TEXT = 'vidtwin moved duplicate videos here. "vidtwin undo" on this folder puts them back.\n';

/** What systems leave in folders that people think of as empty. */
const CLUTTER = new Set([
  ...['.DS_Store', '.fseventsd', '.Spotlight-V100', '.Trashes', '.directory', 'lost+found', '@eaDir'],
  ...['Thumbs.db', 'desktop.ini', '$RECYCLE.BIN', 'System Volume Information'],
]);

export type FolderKind = 'missing' | 'empty' | 'quarantine' | 'other';

export async function kindOfFolder(folder: string): Promise<FolderKind> {
  try {
    const names = await namesIn(folder);
    if (names.includes(QUARANTINE_MARKER) || names.includes(JOURNAL_NAME)) return 'quarantine';
    return names.every(isHousekeeping) ? 'empty' : 'other';
  } catch (cause) {
    if (systemCode(cause) === 'ENOENT') return 'missing';
    throw unusable(folder, cause);
  }
}

/** A folder with other things in it is refused: scans would stop seeing them, and they would be deleted with it. */
export async function checkQuarantineFolder(folder: string): Promise<void> {
  if ((await kindOfFolder(folder)) !== 'other') return;
  const reason = 'holds other files; a quarantine must be a new folder, an empty one, or an earlier quarantine';
  throw new VidtwinError('BAD_QUARANTINE', reason, { path: folder });
}

/** False for an empty folder, which holds nothing to list, put back or purge. Any other kind of folder is refused. */
export async function isQuarantine(folder: string): Promise<boolean> {
  const kind = await kindOfFolder(folder);
  if (kind === 'missing') throw new VidtwinError('NOT_FOUND', 'no such folder', { path: folder });
  if (kind !== 'other') return kind === 'quarantine';
  throw new VidtwinError('BAD_QUARANTINE', 'not a quarantine: it has no journal', { path: folder });
}

export async function createQuarantineFolder(folder: string): Promise<void> {
  await checkQuarantineFolder(folder);
  try {
    await makeFolder(folder);
    if (!(await hasMarker(folder))) await writeFile(fsPath(join(folder, QUARANTINE_MARKER)), MARKER_TEXT);
  } catch (cause) {
    throw unusable(folder, cause);
  }
}

/** Tells whether a path lies in any quarantine, where it could be deleted at any time. */
export function testForQuarantines(): PathTest {
  return anywhereAlong(askedOnce((place) => hasMarker(place).catch(() => false)));
}

/** The files in a quarantine, apart from its own and those at `known` paths. */
export async function unknownFiles(folder: string, known: Set<string>): Promise<string[]> {
  const found: string[][] = [];
  for (const entry of await readdir(fsPath(folder), { encoding: 'buffer', withFileTypes: true }).catch(() => [])) {
    const name = pathFromBytes(entry.name);
    const path = join(folder, name);
    if (isHousekeeping(name) || known.has(path)) continue;
    found.push(entry.isDirectory() ? await unknownFiles(path, known) : [path]);
  }
  return found.flat();
}

async function hasMarker(folder: string): Promise<boolean> {
  return (await entryAt(join(folder, QUARANTINE_MARKER))) !== undefined;
}

function isHousekeeping(name: string): boolean {
  return name === QUARANTINE_MARKER || name === JOURNAL_NAME || LOCK_NAME.test(name) || CLUTTER.has(name);
}

export function unusable(folder: string, cause: unknown): VidtwinError {
  if (cause instanceof VidtwinError) return cause;
  const reason = `cannot be used as a quarantine: ${reasonOf(cause)}`;
  return new VidtwinError('BAD_QUARANTINE', reason, { path: folder, cause });
}
