import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { checkObject, checkPath, checkPaths, checkSignal } from '../util/arguments.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { absolutePath, isWithin } from '../files/paths.js';
import { fsPath, pathFromBytes } from '../files/raw-path.js';
import { reasonOf } from '../files/disk.js';
import { isHousekeeping, kindOfFolder } from './quarantine-folder.js';
import { Quarantine } from './quarantine.js';

export interface UndoOptions {
  /** Put back only these files, or what was below these folders. A path inside the quarantine names a file too. */
  only?: string[];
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
  const { signal, onOutcome } = options;
  checkSignal(signal);
  if (options.only !== undefined) checkPaths('only', options.only);
  const only = options.only?.map(absolutePath);

  const kind = await kindOfFolder(folder);
  if (kind === 'empty') return { files: [], unknown: [] };
  if (kind === 'missing') throw new VidtwinError('NOT_FOUND', 'no such folder', { path: folder });
  if (kind === 'other')
    throw new VidtwinError('BAD_QUARANTINE', 'not a quarantine: it has no journal', { path: folder });

  const quarantine = await Quarantine.open(folder, signal);
  try {
    const files: UndoOutcome[] = [];
    for (const entry of quarantine.entries.reverse()) {
      const outcome: UndoOutcome = { path: entry.from, quarantinePath: quarantine.pathOf(entry), bytes: entry.bytes };
      if (only && !only.some((path) => isWithin(outcome.path, path) || outcome.quarantinePath === path)) continue;
      throwIfCancelled(signal);
      try {
        await quarantine.moveBack(entry, signal);
      } catch (error) {
        throwIfCancelled(signal);
        outcome.problem = reasonOf(error);
      }
      files.push(outcome);
      onOutcome?.(outcome);
    }
    const known = new Set(quarantine.entries.map((entry) => quarantine.pathOf(entry)));
    return { files, unknown: only ? [] : (await filesBelow(folder)).filter((path) => !known.has(path)) };
  } finally {
    await quarantine.close();
  }
}

async function filesBelow(folder: string): Promise<string[]> {
  const found: string[][] = [];
  for (const entry of await readdir(fsPath(folder), { encoding: 'buffer', withFileTypes: true }).catch(() => [])) {
    const name = pathFromBytes(entry.name);
    if (isHousekeeping(name)) continue;
    found.push(entry.isDirectory() ? await filesBelow(join(folder, name)) : [join(folder, name)]);
  }
  return found.flat();
}
