export const KEEP_RULES = ['best', 'largest', 'smallest', 'oldest', 'newest'] as const;

/** Which copy of each group stays: by a rule, or the best one below a folder. */
export type KeepRule = (typeof KEEP_RULES)[number] | { folder: string };

export interface Candidate {
  bytes: number;
  modifiedMs: number | undefined;
  isDamaged: boolean;
  isReference: boolean;
  isPreferred: boolean;
}

/** The highest score is kept. */
const SCORES: Record<(typeof KEEP_RULES)[number], (copy: Candidate) => number> = {
  best: () => 0,
  largest: ({ bytes }) => bytes,
  smallest: ({ bytes }) => -bytes,
  oldest: ({ modifiedMs = Infinity }) => -modifiedMs,
  newest: ({ modifiedMs = -Infinity }) => modifiedMs,
};

/** `copies` come best first, which settles ties. A reference outranks any rule, and no rule picks a damaged copy. */
export function chooseKeeper<T extends Candidate>(copies: T[], rule: KeepRule): T {
  const reference = copies.find((copy) => copy.isReference);
  if (reference) return reference;
  const score = typeof rule === 'string' ? SCORES[rule] : (copy: Candidate): number => Number(copy.isPreferred);
  const sound = rule === 'best' ? copies : copies.filter((copy) => !copy.isDamaged);
  return sound.reduce((leader, copy) => (score(copy) > score(leader) ? copy : leader), sound[0] ?? copies[0]);
}
