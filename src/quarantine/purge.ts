import { checkNumber, checkObject, checkPath, checkSignal, wrongType } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import { entryAt, reasonUnlessCancelled } from '../files/disk.js';
import { absolutePath } from '../files/paths.js';
import { readJournal, type JournalEntry } from './journal.js';
import { describeEntries, testForOnly, withSidecars, type QuarantinedFile } from './list.js';
import { purgeRules } from './purge-rules.js';
import { isQuarantine } from './quarantine-folder.js';
import { Quarantine } from './quarantine.js';
import type { RecheckOptions } from './replacement.js';

export interface PurgeOptions extends RecheckOptions {
  /** Delete the files. Without it, nothing changes. */
  apply?: boolean;
  /** Only the files that were moved at least this long ago. */
  olderThanMs?: number;
  /** Only these files, named as for `undoCleanup`. A video's sidecars go with it. */
  only?: string[];
  /** Called as each file is dealt with. */
  onOutcome?: (outcome: PurgeOutcome) => void;
}

export interface PurgeOutcome extends QuarantinedFile {
  /** Why it is not deleted. Absent when it was, or would be. */
  problem?: string;
}

export interface PurgeResult {
  applied: boolean;
  files: PurgeOutcome[];
  /** The space that was won, or would be. A file that has other hard links wins none. */
  freedBytes: number;
}

/**
 * Deletes quarantined files for good, with `apply`: only those that the journal lists, and whose kept copy is still
 * there, unchanged and outside any quarantine. One file's failure does not stop the others.
 */
export async function purgeQuarantine(quarantineFolder: string, options: PurgeOptions = {}): Promise<PurgeResult> {
  const folder = absolutePath(checkPath('quarantineFolder', quarantineFolder));
  checkObject('options', options);
  const { apply = false, olderThanMs, signal, onOutcome } = options;
  if (typeof apply !== 'boolean') throw wrongType('apply', 'true or false', apply);
  const latestMs = olderThanMs === undefined ? undefined : Date.now() - checkNumber('olderThanMs', olderThanMs, 0);
  checkSignal(signal);
  const isNamed = testForOnly(options.only, folder);
  const isWanted = (entry: JournalEntry): boolean =>
    isNamed(entry) && (latestMs === undefined || Date.parse(entry.at) <= latestMs);
  const result: PurgeResult = { applied: apply, files: [], freedBytes: 0 };
  if (!(await isQuarantine(folder))) return result;

  const quarantine = apply ? await Quarantine.open(folder, signal) : undefined;
  try {
    const history = quarantine?.history ?? (await readJournal(folder));
    const files = await describeEntries(folder, history);
    const objectionTo = purgeRules(folder, history, options);
    const purged = new Set(history.filter(({ event }) => event === 'purged').map(({ id }) => id));
    for (const entry of withSidecars([...files.keys()], isWanted)) {
      throwIfCancelled(signal);
      const outcome: PurgeOutcome = files.get(entry)!;
      try {
        const isLeftWithVideo = entry.sidecarOf !== undefined && !purged.has(entry.sidecarOf);
        const hasOtherNames = Number((await entryAt(outcome.quarantinePath))?.nlink) > 1;
        const problem = isLeftWithVideo ? 'its video is not deleted' : await objectionTo(entry);
        if (problem !== undefined) outcome.problem = problem;
        else {
          await quarantine?.purge(entry);
          purged.add(entry.id);
          if (!hasOtherNames) result.freedBytes += entry.bytes;
        }
      } catch (error) {
        outcome.problem = reasonUnlessCancelled(error);
      }
      result.files.push(outcome);
      onOutcome?.(outcome);
    }
    return result;
  } finally {
    await quarantine?.close();
  }
}
