import type { AdditionKind } from '../../../match/types.js';
import { planCleanup, type CleanupGroup, type CleanupPlan } from '../../../cleanup/index.js';
import { assess } from '../catalog/assess.js';
import type { Group, Member } from '../catalog/group.js';
import type { Review } from '../review.js';
import type { TaskContext } from '../tasks.js';

/** Some spare copies of one group. */
export interface Candidates {
  group: Group;
  members: Member[];
}

/** Asks `planCleanup` about just these copies, and tells the catalog what it found. */
export async function planMoves(
  review: Review,
  candidates: Candidates[],
  accept: AdditionKind[],
  context: TaskContext,
): Promise<CleanupPlan> {
  const { catalog, options } = review;
  let whole: CleanupPlan = { quarantine: options.quarantine, groups: [] };
  // Keeper rules go to the plan too, where they accept a lesser picture. They must not overrule the user's own choice.
  for (const isOwnChoice of [false, true]) {
    const some = candidates.filter(({ group }) => (group.chosenBy === 'user') === isOwnChoice);
    if (some.length === 0) continue;
    const groups = some.map(({ group, members }) => ({
      reference: group.reference,
      files: [group.keeper, ...members].map(({ listed }) => listed),
    }));
    // A file can be in several groups. Listed alone where it is kept, it is safe from this move.
    const keptElsewhere = some
      .flatMap(({ members }) => members)
      .filter(({ file }) => file.groups.some(({ keeper }) => keeper.file === file))
      .map(({ listed }) => ({ files: [listed] }));
    const report = { ...catalog.report, groups: [...groups, ...keptElsewhere] };
    const keep = isOwnChoice ? [] : catalog.rules;
    const planned = await planCleanup(report, { ...options, ...context, accept, keep });
    const kept = planned.groups.map((group, i) => withKeeperOf(some[i].group, group));
    for (const [i, group] of kept.entries()) noteFindings(some[i], group);
    whole = { ...planned, groups: [...whole.groups, ...kept] };
  }
  return whole;
}

/** The plan sees more than the catalog, such as where links lead. The copy that the page shows as kept never moves. */
function withKeeperOf({ keeper }: Group, planned: CleanupGroup): CleanupGroup {
  if (planned.keeper === keeper.file.path) return planned;
  const reason = `a clean-up would keep ${planned.keeper}, as ${planned.keepReason}; choose that copy`;
  return { ...planned, moves: [], stays: [], problems: [{ path: keeper.file.path, reason }] };
}

function noteFindings({ group, members }: Candidates, { moves, stays, problems }: CleanupGroup): void {
  const { keeper } = group;
  const moveOf = new Map(moves.map((move) => [move.file.path, move]));
  const remarkOn = new Map([...stays, ...problems].map((remark) => [remark.path, remark]));
  for (const member of members) {
    const [move, remark] = [moveOf.get(member.file.path), remarkOn.get(member.file.path)];
    if (move && move.keeper.path !== keeper.file.path) continue;
    if (move) {
      const additions = (move.accepted ?? []).map((kind) => ({ kind, reason: move.warnings.join('; ') }));
      member.finding = { keeper, additions, obstacles: [], isVerified: move.verified === true };
    } else if (remark?.kinds) {
      // A plan names only what it stopped at, and not what was accepted or what it did not get to.
      const earlier = assess(member, group).additions.filter(({ kind }) => !remark.kinds!.includes(kind));
      const additions = [...earlier, ...remark.kinds.map((kind) => ({ kind, reason: remark.reason }))];
      member.finding = { keeper, additions, obstacles: [], isVerified: false };
    } else {
      const reason = remark?.reason ?? `${problems[0].path}: ${problems[0].reason}`;
      member.finding = { keeper, additions: [], obstacles: [reason], isVerified: false };
    }
  }
  group.changed();
}
