import { VidtwinError } from '../../../util/errors.js';
import { printable } from '../../../util/terminal.js';
import { formatBytes, formatCount } from '../../../util/units.js';
import { ADDITION_KINDS, type AdditionKind } from '../../../match/types.js';
import { applyCleanup, type CleanupGroup, type CleanupPlan, type Move } from '../../../cleanup/index.js';
import type { Note } from '../../api/index.js';
import { acceptedFor, assess } from '../catalog/assess.js';
import { describeFiles, noteOf } from '../notes.js';
import type { Review } from '../review.js';
import type { Result, TaskContext } from '../tasks.js';
import { planMoves, type Candidates } from './plan-moves.js';

/** What `isConfirmed` accepts. A client that names no kinds has never been able to give up footage. */
const CONFIRMABLE = ADDITION_KINDS.filter((kind) => kind !== 'footage');

/** Moves the copies that a clean-up would, as one step of the history. What it did before a cancellation stands. */
export async function moveCopies(
  review: Review,
  candidates: Candidates[],
  accept: AdditionKind[],
  context: TaskContext,
): Promise<Result> {
  const shown = new Map<string, AdditionKind[]>();
  for (const { group, members } of candidates) {
    for (const member of members) {
      const kinds = assess(member, group).additions.map(({ kind }) => kind);
      shown.set(member.file.path, [...kinds.filter((kind) => accept.includes(kind)), ...acceptedFor(member, group)]);
    }
  }
  const planned = await planMoves(review, candidates, accept, context);
  // A plan accepts a kind of loss for all its files, but the user accepted it only for those that it was shown for.
  const isAgreed = ({ file, accepted = [] }: Move): boolean =>
    accepted.every((kind) => shown.get(file.path)!.includes(kind));
  const groups = planned.groups.map((group) => {
    const held = group.moves.filter((move) => !isAgreed(move));
    const stays = held.map(({ file, warnings }) => ({ path: file.path, reason: warnings.join('; ') }));
    return { ...group, moves: group.moves.filter(isAgreed), stays: [...group.stays, ...stays] };
  });
  return carryOut(review, { ...planned, groups }, context);
}

/** For a client that asks first and confirms afterwards: while there are warnings, nothing moves. */
export async function moveUnlessWarned(
  review: Review,
  candidates: Candidates,
  isConfirmed: boolean,
  context: TaskContext,
): Promise<Result> {
  const planned = await planMoves(review, [candidates], CONFIRMABLE, context);
  const warnings = planned.groups
    .flatMap(({ moves }) => moves)
    .flatMap(({ file, warnings }) => warnings.map((reason) => noteOf({ path: file.path, reason })));
  return warnings.length > 0 && !isConfirmed ? { warnings } : carryOut(review, planned, context);
}

/** A dry run, whose findings the page then shows. */
export async function checkCopies(review: Review, candidates: Candidates, context: TaskContext): Promise<Result> {
  const { groups } = await planMoves(review, [candidates], [], context);
  const safe = groups.flatMap(({ moves }) => moves).length;
  const message = `Checked ${describeFiles(candidates.members.map(({ file }) => file.path))}: ${safe || 'none'} can move.`;
  return { message, refusals: groups.flatMap(({ problems }) => problems.map(noteOf)) };
}

async function carryOut(review: Review, planned: CleanupPlan, context: TaskContext): Promise<Result> {
  const total = planned.groups.reduce((sum, { moves }) => sum + moves.length, 0);
  const moved: Move[] = [];
  const refusals: Note[] = [];
  const onGroup = ({ moves, stays, problems }: CleanupGroup): void => {
    for (const move of moves) moved.push(move);
    for (const remark of [...problems, ...stays]) refusals.push(noteOf(remark));
    context.onProgress({ phase: 'moving', done: moved.length, total });
  };
  let isCancelled = false;
  try {
    await applyCleanup(planned, { ...review.options, ...context, onGroup });
  } catch (error) {
    if (!(error instanceof VidtwinError)) throw error;
    if (error.code === 'CANCELLED') isCancelled = true;
    else refusals.unshift({ name: 'The move stopped', text: printable(error.message) });
  } finally {
    review.history.addMove(moved.map(({ quarantinePath }) => quarantinePath!));
    if (moved.length > 0) await review.quarantine.refresh();
  }
  const bytes = formatBytes(moved.reduce((sum, { file }) => sum + file.bytes, 0));
  const sentences = [
    isCancelled && 'Cancelled.',
    moved.length > 0 && `Moved ${describeFiles(moved.map(({ file }) => file.path))} (${bytes}) to the quarantine.`,
    moved.length > 0 && refusals.length > 0 && `${formatCount(refusals.length, 'file')} stayed.`,
  ];
  return { message: sentences.filter(Boolean).join(' ') || undefined, refusals };
}
