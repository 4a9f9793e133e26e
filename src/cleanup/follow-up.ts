import { basename } from 'node:path';
import { entryAt, reasonOf } from '../files/disk.js';
import { isOpen, type JournalEntry } from '../quarantine/journal.js';
import { isLinkInPlace } from '../quarantine/link.js';
import type { Quarantine } from '../quarantine/quarantine.js';
import { checkState, Refusal } from './last-checks.js';

/** What follows a video's move: the last look at its kept copy, then its sidecars or its link. */

export function isUnfinished(entry: JournalEntry): boolean {
  return isOpen(entry) && Boolean(entry.link ?? entry.sidecars) && !entry.completion;
}

/** Finishes a move, or takes it back whole and throws a `Refusal`. Ctrl-C stops neither halfway. */
export async function followUp(
  entry: JournalEntry,
  quarantine: Quarantine,
  warn: (message: string) => void,
): Promise<void> {
  try {
    // Two mounts of one share pass for two files until one of them moves. And another run may have moved the keeper.
    const kept = entry.kept && (await checkState(entry.kept).catch(() => undefined));
    if (!kept || kept.changedNs !== entry.kept?.changedNs) {
      throw new Refusal(entry.from, 'the kept copy changed or vanished as this one moved');
    }
    for (const { keptAs, ...sidecar } of entry.sidecars ?? []) {
      if (!(await entryAt(sidecar.path))) continue;
      const terms = { keeper: keptAs?.path ?? entry.keeper, kept: keptAs, sidecarOf: entry.id };
      await checkState(sidecar)
        .then((live) => quarantine.moveIn(live, terms))
        .catch((error) => {
          throw new Refusal(entry.from, `${basename(sidecar.path)} could not go with it: ${wordsFor(error)}`);
        });
    }
    if (isUnfinished(entry)) await quarantine.complete(entry);
  } catch (error) {
    const reason = wordsFor(error);
    // Between drives this takes long, and a second Ctrl-C must not leave it untold.
    warn(`${entry.from}: ${reason}; putting it back from ${quarantine.pathOf(entry)}`);
    throw new Refusal(entry.from, `${reason}, ${await putBack(entry, quarantine)}`);
  }
}

/** Finishes the moves that a kill left without their link or their sidecars. */
export async function resumeFollowUps(quarantine: Quarantine, warn: (message: string) => void): Promise<void> {
  for (const entry of quarantine.entries.filter(isUnfinished)) {
    try {
      if (entry.event !== 'moved') continue;
      // What lies beside a new file of the old name is that file's.
      if (await entryAt(entry.from)) {
        if (await isLinkInPlace(entry)) await quarantine.complete(entry);
      } else await followUp(entry, quarantine, () => {});
    } catch (error) {
      warn(`${entry.from}: ${wordsFor(error)}`);
    }
  }
}

async function putBack(video: JournalEntry, quarantine: Quarantine): Promise<string> {
  for (const entry of [video, ...quarantine.entries.filter(({ sidecarOf }) => sidecarOf === video.id)]) {
    const failure = await quarantine.moveBack(entry).catch(reasonOf);
    const what = entry === video ? 'it' : entry.from;
    if (failure) return `and ${what} could not be put back from ${quarantine.pathOf(entry)}: ${failure}`;
  }
  return 'so it was put back';
}

function wordsFor(error: unknown): string {
  return error instanceof Refusal ? error.message : reasonOf(error);
}
