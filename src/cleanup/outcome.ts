import { SAME_FILE } from '../quarantine/snapshot.js';
import { hashOf, type Copy } from './copies.js';
import { explicitRules, type KeepRule } from './keeper.js';
import type { Fate } from './rounds.js';
import type { CleanupGroup, PlannedFile, Remark } from './types.js';

/** A group of the report on its way through planning. */
export interface PlanningGroup {
  /** In the report's order. */
  copies: Copy[];
  keeper: Copy;
  keepReason: string;
  problems: Remark[];
  /** In the order of keeping. None when the group is left alone. */
  fates: Fate[];
}

/** Any of these leaves the whole group alone. */
export function problemsOf(copies: Copy[], keeper: Copy): Remark[] {
  return copies.flatMap((copy) => {
    const isKeeperAgain = copy !== keeper && copy.live && copy.live.identity === keeper.live?.identity;
    const isLostKeeper = copy === keeper && copy.isQuarantined;
    const reason = isKeeperAgain ? SAME_FILE : isLostKeeper ? 'it is already in the quarantine' : copy.problem;
    return reason ? [{ path: copy.path, reason }] : [];
  });
}

/** `reported` is the report's own reason for its first file. */
export function keepReasonOf(keeper: Copy, copies: Copy[], rules: KeepRule[], reported: string | undefined): string {
  if (keeper.isReference) return 'it is a reference';
  const rule = explicitRules(rules).find(
    (each) => typeof each === 'string' || keeper.preferredFolders.includes(each.folder),
  );
  const isAnyLeftOut = copies.some(({ damaged, expiringPlace }) => damaged || expiringPlace);
  if (typeof rule === 'string') return `it is the ${rule}${isAnyLeftOut ? ' of the copies that can be kept' : ''}`;
  if (rule) return `it is below ${rule.folder}`;
  if (keeper === copies[0]) return reported ?? 'it comes first in the report';
  return copies[0].expiringPlace ? `the first copy lies in ${copies[0].expiringPlace}` : 'the first copy is damaged';
}

export function describeGroup({ copies, keeper, keepReason, problems, fates }: PlanningGroup): CleanupGroup {
  const files = copies.map(factsOf);
  const group: CleanupGroup = { keeper: keeper.path, keepReason, files, moves: [], stays: [], problems };
  const fateOf = new Map(fates.slice(1).map((fate) => [fate.copy, fate]));
  for (const fate of copies.flatMap((copy) => fateOf.get(copy) ?? [])) {
    // The report claims only that each file matches the first.
    const isReportedMatch = keeper === copies[0] || fate.copy === copies[0];
    const isProblem =
      fate.objections.get(keeper)?.isProblem && (isReportedMatch || !hashOf(fate.copy) || !hashOf(keeper));
    if (fate.move) group.moves.push(fate.move);
    else group[isProblem && !fate.protection ? 'problems' : 'stays'].push(remarkOn(fate));
  }
  return group;
}

/** Says why the first keeper does not replace the copy, and what it would take for some keeper to. */
function remarkOn({ copy: { path }, protection, objections }: Fate): Remark {
  if (protection !== undefined) return { path, reason: protection };
  const [first] = objections.values();
  const [keeper, nearest] = [...objections].find(([, { kinds }]) => kinds) ?? [];
  if (!keeper || !nearest) return { path, reason: first.reason };
  const reason = nearest === first ? first.reason : `${first.reason}; compared with ${keeper.path}, ${nearest.reason}`;
  return { path, reason, kinds: nearest.kinds };
}

function factsOf(copy: Copy): PlannedFile {
  const [{ path, bytes }, hash] = [copy, hashOf(copy)];
  if (!hash) return { path, bytes };
  const { width, height, durationSeconds, codec } = hash;
  return { path, bytes, width, height, durationSeconds, codec };
}
