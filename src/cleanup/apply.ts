import { checkChoice, checkObject, checkPath, wrongType } from '../util/arguments.js';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { reasonOf } from '../files/disk.js';
import { Surroundings } from '../files/places-around.js';
import { checkHashFilesOptions, warnerOf, type HashFilesOptions } from '../scan/options.js';
import { readJournal } from '../quarantine/journal.js';
import { LINK_KINDS } from '../quarantine/move-record.js';
import { createQuarantineFolder } from '../quarantine/quarantine-folder.js';
import { Quarantine } from '../quarantine/quarantine.js';
import type { RecheckOptions } from '../quarantine/replacement.js';
import { followUp, isUnfinished, resumeFollowUps } from './follow-up.js';
import { LastChecks, Refusal } from './last-checks.js';
import type { CleanupGroup, CleanupPlan, Move } from './types.js';

/** The tools and `onProgress` serve only pairs that were touched after the plan, which are read again. */
export interface ApplyOptions extends RecheckOptions, Pick<HashFilesOptions, 'onWarning'> {
  /** Called with what was done in each group, and on cancellation with what was done so far in the last. */
  onGroup?: (group: CleanupGroup) => void;
}

interface Run {
  plan: CleanupPlan;
  quarantine: Quarantine;
  checks: LastChecks;
  options: ApplyOptions;
}

/**
 * Carries out a plan. Resolves to the plan as it went: `moves` are those that were made, and the rest are among
 * `problems`. One group's failure does not stop the others.
 */
export async function applyCleanup(plan: CleanupPlan, options: ApplyOptions = {}): Promise<CleanupPlan> {
  checkPlan(plan);
  checkHashFilesOptions(options);
  const { signal, onGroup } = options;
  throwIfCancelled(signal);
  const moves = plan.groups.flatMap((group) => group.moves);
  const checks = new LastChecks(
    new Surroundings(moves.flatMap(({ file, keeper }) => [file.path, keeper.path])),
    options,
  );
  let quarantine: Quarantine | undefined;
  if (moves.length > 0 || (await readJournal(plan.quarantine)).some(isUnfinished)) {
    await createQuarantineFolder(plan.quarantine);
    quarantine = await Quarantine.open(plan.quarantine, signal);
  }
  try {
    if (quarantine) await resumeFollowUps(quarantine, warnerOf(options));
    const groups: CleanupGroup[] = [];
    for (const planned of plan.groups) {
      const group = quarantine ? await applyGroup(planned, { plan, quarantine, checks, options }) : planned;
      groups.push(group);
      onGroup?.(group);
      throwIfCancelled(signal);
    }
    return { ...plan, groups };
  } finally {
    await quarantine?.close();
  }
}

function checkPlan(plan: CleanupPlan): void {
  checkObject('plan', plan);
  checkPath('plan.quarantine', plan.quarantine);
  if (!Array.isArray(plan.groups)) throw wrongType('plan.groups', 'an array', plan.groups);
  if (plan.link !== undefined) checkChoice('plan.link', plan.link, LINK_KINDS);
  if (plan.cache !== undefined) checkPath('plan.cache', plan.cache);
}

async function applyGroup(planned: CleanupGroup, run: Run): Promise<CleanupGroup> {
  const group: CleanupGroup = { ...planned, moves: [], problems: [...planned.problems] };
  let path = planned.keeper;
  try {
    // All are checked before the first one moves, so that a group that has changed is left whole.
    const proven: Move[] = [];
    for (const move of planned.moves) {
      path = move.file.path;
      proven.push(await run.checks.prove(move));
    }
    for (const move of proven) {
      path = move.file.path;
      throwIfCancelled(run.options.signal);
      group.moves.push(await makeMove(move, run));
    }
  } catch (error) {
    // Only the cancellation itself goes untold: what fails after Ctrl-C may have left a file in the quarantine.
    const isCancellation = error instanceof VidtwinError && error.code === 'CANCELLED';
    if (!isCancellation)
      group.problems.push(error instanceof Refusal ? error.remark : { path, reason: reasonOf(error) });
  }
  return group;
}

async function makeMove(move: Move, { plan: { link, cache }, quarantine, checks, options }: Run): Promise<Move> {
  const sidecars = link ? [] : await checks.sidecarsToMove(move);
  const kept = await checks.confirm(move);
  const terms = { keeper: kept.path, kept, accepted: move.accepted, link, cache };
  const entry = await quarantine.moveIn(
    move.file,
    sidecars.length > 0 ? { ...terms, sidecars } : terms,
    options.signal,
  );
  await followUp(entry, quarantine, options.onWarning ?? (() => {}));
  if (entry.completion?.keeperChangedNs) checks.noteLink(kept, entry.completion.keeperChangedNs);
  return { ...move, ...(move.sidecars && { sidecars }), quarantinePath: quarantine.pathOf(entry) };
}
