import { join } from 'node:path';
import { checkPath, checkPaths } from '../util/arguments.js';
import { ancestorsOf, entryAt } from '../files/disk.js';
import { absolutePath } from '../files/paths.js';
import { isOpen, readJournal, type JournalEntry } from './journal.js';
import type { LinkKind } from './move-record.js';
import { isQuarantine, unknownFiles } from './quarantine-folder.js';

export interface QuarantinedFile {
  /** The file's original place. */
  path: string;
  quarantinePath: string;
  bytes: number;
  /** The copy that was kept. */
  keeper: string;
  /** In ISO 8601 form. */
  movedAt: string;
  /** The kind of link that was left in its place. */
  link?: LinkKind;
  /** For a sidecar: the original place of its video. */
  sidecarOf?: string;
  /** The journal lists it, but someone has taken it away. */
  missing?: true;
}

export interface QuarantineListing {
  /** Oldest first. */
  files: QuarantinedFile[];
  /** Files in the quarantine that its journal does not know. */
  unknown: string[];
}

/** Says what is in a quarantine. It changes nothing, and works while another run does. */
export async function listQuarantine(quarantineFolder: string): Promise<QuarantineListing> {
  const folder = absolutePath(checkPath('quarantineFolder', quarantineFolder));
  if (!(await isQuarantine(folder))) return { files: [], unknown: [] };
  const files = [...(await describeEntries(folder, await readJournal(folder))).values()];
  return { files, unknown: await unknownFiles(folder, new Set(files.map(({ quarantinePath }) => quarantinePath))) };
}

/** The open moves of a journal, less those that were cut short with the file outside the quarantine. */
export async function describeEntries(
  folder: string,
  history: JournalEntry[],
): Promise<Map<JournalEntry, QuarantinedFile>> {
  const origins = new Map(history.map(({ id, from }) => [id, from]));
  const files = new Map<JournalEntry, QuarantinedFile>();
  for (const entry of history.filter(isOpen)) {
    const { from: path, bytes, keeper, at: movedAt, link, sidecarOf } = entry;
    const quarantinePath = join(folder, entry.to);
    const isMissing = await entryAt(quarantinePath).then(
      (stats) => !stats,
      () => false,
    );
    if (isMissing && entry.event !== 'moved') continue;
    files.set(entry, {
      ...{ path, quarantinePath, bytes, keeper, movedAt },
      ...(link && { link }),
      ...(sidecarOf !== undefined && { sidecarOf: origins.get(sidecarOf) }),
      ...(isMissing && { missing: true }),
    });
  }
  return files;
}

/** Tells whether the option `only` names a file: by its old place, a folder above that, or its place in `folder`. */
export function testForOnly(only: string[] | undefined, folder: string): (entry: JournalEntry) => boolean {
  if (only === undefined) return () => true;
  checkPaths('only', only);
  const paths = new Set(only.map(absolutePath));
  return ({ from, to }) => [join(folder, to), from, ...ancestorsOf(from)].some((path) => paths.has(path));
}

/** The wanted entries in their order, but with each video followed by all its sidecars, wanted or not. */
export function withSidecars(entries: JournalEntry[], isWanted: (entry: JournalEntry) => boolean): JournalEntry[] {
  const sets = new Map(entries.filter(isWanted).map((entry) => [entry.id, [entry]]));
  for (const entry of entries) if (sets.get(entry.sidecarOf ?? '')?.push(entry)) sets.delete(entry.id);
  return [...sets.values()].flat();
}
