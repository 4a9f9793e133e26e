import type { GroupCategory, Tally } from '../../api/index.js';
import { FileTally, type Entry } from './filter.js';
import { savingFrom, type Group, type Summary, type Undecided } from './group.js';

/** A group that passes a filter, with those of its undecided copies that do. */
export interface Selection extends Entry {
  group: Group;
  /** What it was made from. */
  summary: Summary;
  category: GroupCategory;
  undecided: Undecided[];
  /**
   * The sums over `undecided`, which spare a walk through every copy of 50,000 groups for each filter. Absent when a
   * copy is in another group too, and so may have been counted there.
   */
  sums: { spareBytes: number; movableCount: number; movableBytes: number } | undefined;
}

export function isMovable({ assessment }: Undecided): boolean {
  return assessment.standing !== 'look';
}

export function selectionOf(group: Group, undecided = group.summary.undecided): Selection {
  const { id, summary, members, keeper } = group;
  let kinds = summary.additions;
  let bytes = 0;
  let distance = 0;
  for (const member of members) {
    // Moved copies count too, so that a group keeps its place in the order.
    if (member !== keeper) bytes += savingFrom(member, group);
    distance = Math.max(distance, member.listed.distance ?? 0);
    for (const kind of member.listed.differences ?? []) if (!kinds.includes(kind)) kinds = kinds.concat(kind);
  }
  return {
    id,
    files: members.map(({ file }) => file),
    bytes,
    likeness: 1 - distance,
    seconds: keeper.listed.durationSeconds,
    folder: keeper.file.folder,
    kinds,
    group,
    summary,
    category: summary.standing ?? 'done',
    undecided,
    sums: sumsOf(undecided, group),
  };
}

/** How many groups there are, the space that their undecided copies take, and the copies that a bulk move would try. */
export function totalsOf(selections: Selection[]): { tally: Tally; movable: Tally } {
  const [spare, movable] = [new FileTally(), new FileTally()];
  for (const { sums, group, undecided } of selections) {
    if (sums) {
      spare.bytes += sums.spareBytes;
      movable.count += sums.movableCount;
      movable.bytes += sums.movableBytes;
      continue;
    }
    for (const copy of undecided) {
      spare.add(copy.member.file, savingFrom(copy.member, group));
      if (isMovable(copy)) movable.add(copy.member.file, copy.member.listed.bytes);
    }
  }
  return { tally: { count: selections.length, bytes: spare.bytes }, movable };
}

/** The copies that nothing is known to hold back, each in one group only. */
export function movableIn(selections: Selection[]): Pick<Selection, 'group' | 'undecided'>[] {
  const seen = new FileTally();
  return selections
    .map(({ group, undecided }) => ({
      group,
      undecided: undecided.filter((copy) => isMovable(copy) && seen.add(copy.member.file, 0)),
    }))
    .filter(({ undecided }) => undecided.length > 0);
}

function sumsOf(undecided: Undecided[], group: Group): Selection['sums'] {
  const sums = { spareBytes: 0, movableCount: 0, movableBytes: 0 };
  for (const copy of undecided) {
    if (copy.member.file.groups.length > 1) return undefined;
    sums.spareBytes += savingFrom(copy.member, group);
    if (!isMovable(copy)) continue;
    sums.movableCount++;
    sums.movableBytes += copy.member.listed.bytes;
  }
  return sums;
}
