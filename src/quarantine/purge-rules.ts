import { join } from 'node:path';
import { entryAt, reasonUnlessCancelled } from '../files/disk.js';
import { expiringPlaceAt } from '../files/places-around.js';
import type { JournalEntry } from './journal.js';
import { refuseLinksOnTheWayTo } from './layout.js';
import { testForQuarantines } from './quarantine-folder.js';
import { NOT_IN_QUARANTINE } from './way-back.js';
import { recheck, type RecheckOptions } from './replacement.js';
import { describeChange, readLiveFile, SAME_FILE, type LiveFile } from './snapshot.js';

/** FAT and many shares round a copy's mtime by up to this much. */
const MTIME_ROUNDING_MS = 2000;

/** Resolves to why a quarantined file may not be deleted, or to undefined. */
type PurgeRules = (entry: JournalEntry) => Promise<string | undefined>;

export function purgeRules(folder: string, history: JournalEntry[], options: RecheckOptions): PurgeRules {
  const ctimeAfterLinks = followLinks(history);
  return async (entry) => {
    const path = join(folder, entry.to);
    await refuseLinksOnTheWayTo(path, folder);
    if (!(await entryAt(path))?.isFile()) return NOT_IN_QUARANTINE;
    const file = await readLiveFile(path);
    const change = describeChange({ bytes: entry.bytes, contentId: entry.contentId }, file, 'it was moved');
    if (change) return change;
    // The user accepted that the kept copy has no such sidecar.
    if (entry.sidecarOf !== undefined && !entry.kept) return undefined;
    const keeper = await readKeeper(entry);
    if (typeof keeper === 'string') return keeper;
    if (keeper.identity === file.identity) return SAME_FILE;
    const isUntouched = Math.abs(file.modifiedMs - entry.modifiedMs) <= MTIME_ROUNDING_MS;
    if (isUntouched && keeper.changedNs === ctimeAfterLinks(entry)) return undefined;

    // A new ctime may be a write or a mere chmod, and journal 1 has none. Only the files themselves can tell.
    const shortfall = await recheck([keeper, file], entry.accepted ?? [], options);
    if (shortfall) return shortfall.reason;
    const after = await readKeeper(entry);
    if (typeof after === 'string') return after;
    return after.changedNs === keeper.changedNs ? undefined : 'the kept copy changed while it was being checked';
  };
}

/** The kept copy as it is now, or what is wrong with it. */
async function readKeeper({ keeper: path, kept }: JournalEntry): Promise<LiveFile | string> {
  const fault = (reason: string): string => `its kept copy, ${path}, cannot be counted on: ${reason}`;
  const live = await readLiveFile(path).catch(reasonUnlessCancelled);
  if (typeof live === 'string') return fault(live);
  if (await testForQuarantines()(path)) return fault('it is inside a quarantine folder');
  const expiring = await expiringPlaceAt(path);
  if (expiring) return fault(`it lies in ${expiring}`);
  const change = describeChange(kept ?? {}, live, 'the clean-up');
  return change === undefined ? live : fault(change);
}

/** The ctime that a move's kept copy should have, after the hard links that this quarantine has made to it. */
function followLinks(history: JournalEntry[]): (entry: JournalEntry) => string | undefined {
  const latest = new Map<string, string>();
  const keyOf = (keeper: string, changedNs?: string): string => `${changedNs} ${keeper}`;
  for (const { keeper, kept, completion } of history.toReversed()) {
    const after = completion?.keeperChangedNs;
    if (kept && after) latest.set(keyOf(keeper, kept.changedNs), latest.get(keyOf(keeper, after)) ?? after);
  }
  return ({ keeper, kept }) => latest.get(keyOf(keeper, kept?.changedNs)) ?? kept?.changedNs;
}
