import { forEachConcurrently } from '../util/concurrency.js';
import type { Copy } from './copies.js';
import { unfitnessOf } from './safety-rules.js';
import type { Judge, Objection, Trial } from './trials.js';
import type { Move } from './types.js';

/**
 * A copy is tried against this many of the copies that stay, and against one with its own content id. That covers a
 * source, a subtitled copy and two dubs, and keeps the work linear in a group where nothing replaces anything.
 */
export const MOST_KEEPERS_TRIED = 4;

/** What becomes of one copy. It is undecided while it has no `move` and is not staying. */
export interface Fate {
  copy: Copy;
  move?: Move;
  isStaying: boolean;
  /** Why it stays, whichever copy is kept. */
  protection?: string;
  /** Why each of the keepers that were tried does not replace it. */
  objections: Map<Copy, Objection>;
}

/**
 * Decides every fate. Each group comes in the order of keeping, with its first copy staying. A copy that no earlier
 * keeper replaces stays, and is a keeper for those after it. All groups share each round of checks, so they run together.
 */
export async function decideFates(
  groups: Fate[][],
  judge: Pick<Judge, 'prepare' | 'decide'>,
  keptIdentities: Iterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  const ledger = new Ledger(keptIdentities);
  for (let open = groups; open.length > 0; open = open.filter((fates) => fates.some(isUndecided))) {
    const byGroup = new Array<[Fate, Trial][]>(open.length);
    await forEachConcurrently([...open.keys()], { signal }, async (i) => {
      byGroup[i] = await nextTrials(open[i], judge, ledger);
    });
    const round = byGroup.flat();
    const verdicts = await judge.decide(round.map(([, trial]) => trial));
    for (const [i, [fate, { keeper }]] of round.entries()) ledger.record(fate, keeper, verdicts[i]);
  }
}

function isUndecided({ move, isStaying }: Fate): boolean {
  return !move && !isStaying;
}

/** At most one for each undecided copy. The first of those either gets one or stays, so every round gains ground. */
async function nextTrials(fates: Fate[], judge: Pick<Judge, 'prepare'>, ledger: Ledger): Promise<[Fate, Trial][]> {
  const trials: [Fate, Trial][] = [];
  const keepers: Copy[] = [];
  const twins = new Map<string | undefined, Copy>();
  /** The content ids of the undecided copies so far, any of which may yet be a keeper. */
  const awaited = new Set<string | undefined>();
  for (const fate of fates) {
    const { copy } = fate;
    const contentId = copy.live?.contentId;
    for (const keeper of isUndecided(fate) ? [keepers[0], twins.get(contentId), ...keepers.slice(1)] : []) {
      if (!keeper || fate.objections.has(keeper) || ledger.holdsBack(fate)) continue;
      const prepared = await judge.prepare(copy, keeper);
      if ('reason' in prepared) fate.objections.set(keeper, prepared);
      else if (trials.push([fate, prepared])) break;
    }
    const isWaiting = awaited.has(contentId) || (awaited.size > 0 && keepers.length < MOST_KEEPERS_TRIED);
    if (isUndecided(fate) && trials.at(-1)?.[0] !== fate && !isWaiting) fate.isStaying = true;
    if (isUndecided(fate)) awaited.add(contentId);
    else if (fate.isStaying && (fate === fates[0] || unfitnessOf(copy) === undefined)) {
      if (keepers.length < MOST_KEEPERS_TRIED) keepers.push(copy);
      if (!twins.has(contentId)) twins.set(contentId, copy);
    }
  }
  return trials;
}

/** One file can be in many groups. This keeps it from moving twice, and from moving while a move relies on it. */
class Ledger {
  readonly #kept: Set<string>;
  readonly #moved = new Set<string>();

  constructor(kept: Iterable<string>) {
    this.#kept = new Set(kept);
  }

  /** Also decides the fate, if it does. */
  holdsBack(fate: Fate): boolean {
    const { identity } = fate.copy.live!;
    if (this.#kept.has(identity)) fate.protection = 'it is the copy that another group keeps';
    else if (this.#moved.has(identity)) fate.protection = 'it is listed more than once, and moves only once';
    return (fate.isStaying = fate.protection !== undefined);
  }

  record(fate: Fate, keeper: Copy, verdict: Move | Objection): void {
    if (this.holdsBack(fate)) return;
    if ('reason' in verdict) fate.objections.set(keeper, verdict);
    else if (this.#moved.has(keeper.live!.identity)) fate.objections.set(keeper, { reason: 'the kept copy moves too' });
    else {
      fate.move = verdict;
      this.#moved.add(fate.copy.live!.identity);
      this.#kept.add(keeper.live!.identity);
    }
  }
}
