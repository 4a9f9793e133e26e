import { checkObject, checkPath, checkSignal, wrongType } from '../util/arguments.js';
import { throwIfCancelled } from '../util/errors.js';
import { readFullDigest } from '../files/content-id.js';
import { reasonOf } from '../files/disk.js';
import { describeChange, readLiveFile, SAME_FILE, type FileSnapshot, type LiveFile } from '../quarantine/snapshot.js';
import { testForQuarantines } from './places.js';
import type { CleanupGroup, CleanupPlan, Move, Remark } from './plan.js';
import { createQuarantineFolder } from '../quarantine/quarantine-folder.js';
import { Quarantine } from '../quarantine/quarantine.js';

export interface ApplyOptions {
  signal?: AbortSignal;
  /** Called with what was done in each group, and on cancellation with what was done so far in the last. */
  onGroup?: (group: CleanupGroup) => void;
}

/**
 * Carries out a plan. Resolves to the plan as it went: `moves` are those that were made, and the rest are among
 * `problems`. One group's failure does not stop the others.
 */
export async function applyCleanup(plan: CleanupPlan, options: ApplyOptions = {}): Promise<CleanupPlan> {
  checkObject('plan', plan);
  checkPath('plan.quarantine', plan.quarantine);
  if (!Array.isArray(plan.groups)) throw wrongType('plan.groups', 'an array', plan.groups);
  const { signal, onGroup } = options;
  checkSignal(signal);
  throwIfCancelled(signal);
  let quarantine: Quarantine | undefined;
  if (plan.groups.some(({ moves }) => moves.length > 0)) {
    await createQuarantineFolder(plan.quarantine);
    quarantine = await Quarantine.open(plan.quarantine, signal);
  }
  try {
    const groups: CleanupGroup[] = [];
    for (const planned of plan.groups) {
      const group = quarantine ? await applyGroup(planned, quarantine, signal) : planned;
      groups.push(group);
      onGroup?.(group);
      throwIfCancelled(signal);
    }
    return { quarantine: plan.quarantine, groups };
  } finally {
    await quarantine?.close();
  }
}

async function applyGroup(planned: CleanupGroup, quarantine: Quarantine, signal?: AbortSignal): Promise<CleanupGroup> {
  const group: CleanupGroup = { ...planned, moves: [], problems: [...planned.problems] };
  let path = planned.keeper;
  try {
    // All are checked before the first one moves, so that a group that has changed is left whole.
    for (const move of planned.moves.slice(1)) {
      path = move.file.path;
      await checkPair(move);
    }
    for (const move of planned.moves) {
      path = move.file.path;
      group.moves.push({ ...move, quarantinePath: await makeMove(move, quarantine, signal) });
    }
  } catch (error) {
    if (!signal?.aborted)
      group.problems.push(error instanceof Refusal ? error.remark : { path, reason: reasonOf(error) });
  }
  return group;
}

async function makeMove(move: Move, quarantine: Quarantine, signal?: AbortSignal): Promise<string> {
  const { file, keeper } = move;
  throwIfCancelled(signal);
  if (file.contentId === keeper.contentId) await checkEveryByte(move, signal);
  await checkPair(move);
  const entry = await quarantine.moveIn(file, keeper.path, signal);
  // Two mounts of one share pass for two files until one of them moves. And another run may have moved the keeper.
  if (await checkState(keeper).catch(() => undefined)) return quarantine.pathOf(entry);
  const outcome = await quarantine.moveBack(entry).then(
    () => 'so it was put back',
    (error) => `and it could not be put back from ${quarantine.pathOf(entry)}: ${reasonOf(error)}`,
  );
  throw new Refusal(file.path, `the kept copy changed or vanished as this one moved, ${outcome}`);
}

async function checkPair({ file, keeper }: Move): Promise<void> {
  const kept = await checkState(keeper);
  if (await testForQuarantines()(keeper.path)) throw new Refusal(keeper.path, 'it is inside a quarantine folder');
  const spare = await checkState(file);
  if (spare.identity === kept.identity) throw new Refusal(file.path, SAME_FILE);
  if (spare.isSymbolicLink) throw new Refusal(file.path, 'it has become a symbolic link');
}

async function checkState(known: FileSnapshot): Promise<LiveFile> {
  const live = await readLiveFile(known.path).catch((error) => {
    throw new Refusal(known.path, reasonOf(error));
  });
  const change = describeChange(known, live);
  if (change) throw new Refusal(known.path, change);
  return live;
}

/** A content id only samples a file. Twins that differ between the samples may be a sound file and a corrupt one. */
async function checkEveryByte(move: Move, signal?: AbortSignal): Promise<void> {
  await checkPair(move);
  if ((await readFullDigest(move.file.path, signal)) === (await readFullDigest(move.keeper.path, signal))) return;
  throw new Refusal(
    move.file.path,
    'it is the same as the kept copy but for some bytes, so one of them may be corrupt',
  );
}

class Refusal extends Error {
  readonly remark: Remark;

  constructor(path: string, reason: string) {
    super(reason);
    this.remark = { path, reason };
  }
}
