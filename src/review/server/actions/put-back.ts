/** Taking files out of the quarantine: back to their places, or for good. */
import { VidtwinError } from '../../../util/errors.js';
import { formatBytes, formatCount } from '../../../util/units.js';
import { entryAt } from '../../../files/disk.js';
import { NOT_IN_QUARANTINE } from '../../../quarantine/quarantine.js';
import { purgeQuarantine, undoCleanup, type PurgeOutcome, type UndoOutcome } from '../../../cleanup/index.js';
import type { Note, PurgePreview } from '../../api/index.js';
import { excerptOf } from '../catalog/filter.js';
import { describeFiles, noteOf } from '../notes.js';
import type { Review } from '../review.js';
import type { Result, TaskContext } from '../tasks.js';

/** As many as fit in a dialog. */
const REASONS_SHOWN = 5;

/** `only` are places in the quarantine. */
export async function putBack(review: Review, only: string[], { signal, onProgress }: TaskContext): Promise<Result> {
  const { quarantine, history, catalog, options } = review;
  const outcomes = new Map<string, UndoOutcome>();
  const onOutcome = (outcome: UndoOutcome): void => {
    outcomes.set(outcome.quarantinePath, outcome);
    onProgress({ phase: 'restoring', done: Math.min(outcomes.size, only.length), total: only.length });
  };
  const isCancelled = await endsCancelled(review, undoCleanup(options.quarantine, { only, signal, onOutcome }));
  const [refusals, back]: [Note[], string[]] = [[], []];
  const [asked, tried] = [new Set(only), new Set([...outcomes.keys(), ...(isCancelled ? [] : only)])];
  for (const place of tried) {
    const [outcome, path] = [outcomes.get(place), quarantine.originOf(place)];
    // One that the journal no longer lists was put back by `vidtwin undo`, or deleted along with the journal.
    const reason = outcome ? outcome.problem : (await entryAt(path)) ? undefined : NOT_IN_QUARANTINE;
    if (reason) refusals.push(noteOf({ path, reason }));
    else if (asked.has(place)) back.push(path);
  }
  // A file that could not be put back leaves the history too, or it would block every earlier step.
  history.keepMoves((place) => !tried.has(place));
  const groups = new Set(only.map((place) => catalog.find(quarantine.originOf(place))?.groups.at(0)?.id));
  const sentences = [
    isCancelled && 'Cancelled.',
    back.length > 0 && `Put back ${describeFiles(back)}.`,
    back.length > 0 && groups.has(undefined) && 'Rescan to see all that came back.',
  ];
  const group = groups.size === 1 ? [...groups][0] : undefined;
  return { message: sentences.filter(Boolean).join(' ') || undefined, refusals, group };
}

/** A dry run. Only the files that it finds deletable may then be purged. */
export async function previewPurge(review: Review, revision: number, signal: AbortSignal): Promise<PurgePreview> {
  const { files } = await purgeQuarantine(review.options.quarantine, { ...review.options, signal });
  const deletable = files.filter(({ problem }) => problem === undefined);
  review.purgeable = { revision, paths: deletable.map(({ quarantinePath }) => quarantinePath) };
  const staying = files.flatMap(({ path, bytes, problem }) => {
    return problem === undefined ? [] : { ...noteOf({ path, reason: problem }), bytes };
  });
  const { count, bytes } = excerptOf(deletable, 0);
  return { revision, deletable: { count, bytes }, staying: excerptOf(staying, REASONS_SHOWN) };
}

export async function purge(review: Review, only: string[], context: TaskContext): Promise<Result> {
  const { options, history, quarantine } = review;
  const refusals: Note[] = [];
  let [count, bytes] = [0, 0];
  const onOutcome = ({ path, problem, ...file }: PurgeOutcome): void => {
    if (problem === undefined) [count, bytes] = [count + 1, bytes + file.bytes];
    else refusals.push(noteOf({ path, reason: problem }));
    context.onProgress({ phase: 'purging', done: count + refusals.length, total: only.length });
  };
  const purging = purgeQuarantine(options.quarantine, { ...options, ...context, apply: true, only, onOutcome });
  const isCancelled = await endsCancelled(review, purging);
  history.keepMoves((place) => quarantine.held.has(place));
  const deleted = `Deleted ${formatCount(count, 'file')} (${formatBytes(bytes)}) for good.`;
  return { message: isCancelled ? `Cancelled. ${deleted}` : deleted, refusals };
}

/** However the work ends, the catalog learns what it did. */
async function endsCancelled({ quarantine }: Review, work: Promise<unknown>): Promise<boolean> {
  try {
    await work;
    return false;
  } catch (error) {
    if (error instanceof VidtwinError && error.code === 'CANCELLED') return true;
    throw error;
  } finally {
    await quarantine.refresh();
  }
}
