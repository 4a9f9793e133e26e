import { isWithin } from '../files/paths.js';
import { isExpiringPlace } from '../files/places.js';

export const KEEP_RULES = ['best', 'largest', 'smallest', 'oldest', 'newest'] as const;

/** Which copy of each group stays: by a rule, or the best one below a folder. */
export type KeepRule = (typeof KEEP_RULES)[number] | { folder: string };

/** Every file of a report is one. */
export interface Candidate {
  path: string;
  bytes: number;
  modifiedMs?: number;
  damaged?: boolean;
}

/** What is known of the files beyond their fields. The defaults go by the path alone. */
export interface KeeperTests<T> {
  isReference?: (file: T) => boolean;
  isExpiring?: (file: T) => boolean;
  isBelow?: (file: T, folder: string) => boolean;
}

/** More is better. */
type Score<T> = (file: T) => number;

const SCORES: Record<Exclude<KeepRule, 'best' | object>, Score<Candidate>> = {
  largest: ({ bytes }) => bytes,
  smallest: ({ bytes }) => -bytes,
  oldest: ({ modifiedMs = Infinity }) => -modifiedMs,
  newest: ({ modifiedMs = -Infinity }) => modifiedMs,
};

/** The rules that can decide. `best` leaves no tie, so those after it never do. */
export function explicitRules(keep: KeepRule | KeepRule[]): Exclude<KeepRule, 'best'>[] {
  const rules = [keep].flat();
  return rules.slice(0, [...rules, 'best'].indexOf('best')).filter((rule) => rule !== 'best');
}

/**
 * The files of a group, from the one most worth keeping. They come best first, which settles the ties that the rules
 * leave. A copy that will expire comes last, a reference outranks any rule, and no rule picks a damaged copy.
 */
export function rankKeepers<T extends Candidate>(
  files: T[],
  keep: KeepRule | KeepRule[] = 'best',
  tests: KeeperTests<T> = {},
): T[] {
  const { isReference = () => false, isExpiring = ({ path }) => isExpiringPlace(path) } = tests;
  const byRule = explicitRules(keep).map((rule) => scoreBy(rule, tests));
  const scoresOf = (file: T): number[] => {
    const isRuled = byRule.length > 0 && !isReference(file) && !file.damaged;
    const standing = [!isExpiring(file), isReference(file), isRuled].map(Number);
    return [...standing, ...byRule.map((score) => (isRuled ? score(file) : 0))];
  };
  return files
    .map((file) => ({ file, scores: scoresOf(file) }))
    .sort((a, b) => leadOf(b.scores, a.scores))
    .map(({ file }) => file);
}

/** The copy that a clean-up keeps first. It looks at no disk. */
export function chooseKeeper<T extends Candidate>(
  files: T[],
  keep: KeepRule | KeepRule[] = 'best',
  tests: KeeperTests<T> = {},
): T {
  return rankKeepers(files, keep, tests)[0];
}

/** Whether the user's own rules put `keeper` before `file`, or level with it. A folder chooses only what is in it. */
export function isChosenByRule<T extends Candidate>(
  keeper: T,
  file: T,
  keep: KeepRule[],
  tests: KeeperTests<T>,
): boolean {
  const rules = explicitRules(keep);
  const [kept, own] = [keeper, file].map((copy) => rules.map((rule) => scoreBy(rule, tests)(copy)));
  return rules.some((rule, i) => typeof rule === 'string' || kept[i] > 0) && leadOf(kept, own) >= 0;
}

function scoreBy<T extends Candidate>(rule: Exclude<KeepRule, 'best'>, { isBelow }: KeeperTests<T>): Score<T> {
  if (typeof rule === 'string') return SCORES[rule];
  return (file) => Number(isBelow ? isBelow(file, rule.folder) : isWithin(file.path, rule.folder));
}

/** The first difference between two lists of scores. */
function leadOf(scores: number[], others: number[]): number {
  return scores.map((score, i) => score - others[i]).find(Boolean) ?? 0;
}
