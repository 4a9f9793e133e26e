import { join } from 'node:path';
import { checkObject, checkPath, checkSignal, wrongType } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import { absolutePath } from '../files/paths.js';
import { entryAt, reasonUnlessCancelled } from '../files/disk.js';
import { isOpen, readJournal } from './journal.js';
import { testForOnly, withSidecars } from './list.js';
import { isQuarantine, unknownFiles } from './quarantine-folder.js';
import { Quarantine } from './quarantine.js';
import { checkWayBack } from './way-back.js';

export interface UndoOptions {
  /**
   * Put back only these files, or what was below these folders. A path inside the quarantine names a file too.
   * A video's sidecars come with it.
   */
  only?: string[];
  /** Only say what would be put back. */
  dryRun?: boolean;
  signal?: AbortSignal;
  /** Called as each file is dealt with. */
  onOutcome?: (outcome: UndoOutcome) => void;
}

export interface UndoOutcome {
  /** The file's original place. */
  path: string;
  quarantinePath: string;
  bytes: number;
  /** Why it was not put back. Absent when it was. */
  problem?: string;
}

export interface UndoResult {
  files: UndoOutcome[];
  /** Files in the quarantine that its journal does not know. Looked for unless `only` is given. */
  unknown: string[];
}

/** Puts quarantined files back, newest first, and never overwrites. One file's failure does not stop the others. */
export async function undoCleanup(quarantineFolder: string, options: UndoOptions = {}): Promise<UndoResult> {
  const folder = absolutePath(checkPath('quarantineFolder', quarantineFolder));
  checkObject('options', options);
  const { only, dryRun = false, signal, onOutcome } = options;
  if (typeof dryRun !== 'boolean') throw wrongType('dryRun', 'true or false', dryRun);
  checkSignal(signal);
  const isWanted = testForOnly(only, folder);
  if (!(await isQuarantine(folder))) return { files: [], unknown: [] };

  const quarantine = dryRun ? undefined : await Quarantine.open(folder, signal);
  try {
    const history = quarantine?.history ?? (await readJournal(folder));
    const files: UndoOutcome[] = [];
    /** The ids of the moves whose files are still in the quarantine. */
    const stuck = new Set<string | undefined>();
    for (const entry of withSidecars(history.filter(isOpen).reverse(), isWanted)) {
      throwIfCancelled(signal);
      const outcome: UndoOutcome = { path: entry.from, quarantinePath: join(folder, entry.to), bytes: entry.bytes };
      try {
        if (stuck.has(entry.sidecarOf)) outcome.problem = 'it stays with its video, which could not be put back';
        else await (quarantine?.moveBack(entry, signal) ?? checkWayBack(entry, outcome.quarantinePath));
      } catch (error) {
        outcome.problem = reasonUnlessCancelled(error);
        if (await entryAt(outcome.quarantinePath).catch(() => true)) stuck.add(entry.id);
      }
      files.push(outcome);
      onOutcome?.(outcome);
    }
    const known = new Set(history.filter(isOpen).map(({ to }) => join(folder, to)));
    return { files, unknown: only ? [] : await unknownFiles(folder, known) };
  } finally {
    await quarantine?.close();
  }
}
