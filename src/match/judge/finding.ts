import { DEFAULT_SEARCH_TOLERANCE } from '../options.js';

/** The result of one test of a pair. The pair's distance is that of the test it does worst in. */
export interface Finding {
  distance: number;
  /** What to tell the user when this is why the pair does not match. */
  reason: string;
  /** What was tested. */
  name?: string;
  /** The tests that this is the worst of. */
  tests?: Finding[];
}

/** Unrelated signals differ in half of their signs. */
export const UNRELATED = 0.5;

/** The share of signs that differ between two signals whose correlation is `1 - mismatch`. */
export function fromMismatch(name: string, mismatch: number, reason: string): Finding {
  return { name, distance: Math.acos(1 - Math.min(Math.max(mismatch, 0), 1)) / Math.PI, reason };
}

/** For a test that counts: a `ratio` of 1 is the most that the default tolerance accepts. */
export function fromRatio(name: string, ratio: number, reason: string): Finding {
  return { name, distance: Math.min(DEFAULT_SEARCH_TOLERANCE * ratio, UNRELATED), reason };
}

export function worstOf(findings: Finding[]): Finding {
  const { distance, reason } = findings.reduce((a, b) => (b.distance > a.distance ? b : a));
  return { distance, reason, tests: findings.flatMap((finding) => finding.tests ?? [finding]) };
}

export const bestOf = <T extends Finding>(findings: T[]): T =>
  findings.reduce((a, b) => (b.distance < a.distance ? b : a));
