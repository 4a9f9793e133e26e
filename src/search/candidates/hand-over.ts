import type { HammingScan } from '../../kernel/kernel.js';
import type { Incremental } from '../../util/incremental.js';
import { remembered } from '../../util/remembered.js';

/**
 * Takes a pair that may match, and says whether that took long enough to be worth a pause. A pair is `isVague` when `a`
 * has a crowd of look-alikes, and nothing but their mean pictures speaks for this one. Those come nearest in length first.
 */
export type Consider = (a: number, b: number, isVague?: boolean) => boolean;

/** How far apart the lengths of a query and an entry are. */
export type Gap = (query: number, entry: number) => number;

/** A video with more candidates than this is one of a fixed camera's, or of many copies. */
export const CROWD = 64;

/** Runs a scan and hands over its pairs. Without `gapOf`, none is called vague. */
export function* handOver(
  scan: HammingScan,
  find: (scan: HammingScan) => Int32Array,
  onPair: Consider,
  gapOf?: Gap,
): Incremental<void> {
  const found = find(scan);
  let moving: Map<number, Set<number>> | undefined;
  for (let from = 0, to = 0; from < found.length; from = to) {
    const query = found[from];
    while (found[to] === query) to += 2;
    if (!gapOf || to - from <= 2 * CROWD) {
      for (let at = from; at < to; at += 2) if (onPair(query, found[at + 1])) yield 0;
      continue;
    }
    moving ??= byQuery(find({ ...scan, still: scan.still.map(() => 0), queryStill: scan.queryStill.map(() => 0) }));
    const alike = moving.get(query);
    // Entries are in order of length, so the gaps fall and then rise.
    let above = from;
    while (above + 2 < to && gapOf(query, found[above + 3]) <= gapOf(query, found[above + 1])) above += 2;
    for (let below = above - 2; below >= from || above < to;) {
      const takesAbove =
        below < from || (above < to && gapOf(query, found[above + 1]) <= gapOf(query, found[below + 1]));
      const entry = found[takesAbove ? (above += 2) - 1 : (below -= 2) + 3];
      if (onPair(query, entry, !alike?.has(entry))) yield 0;
    }
    yield 0;
  }
}

function byQuery(pairs: Int32Array): Map<number, Set<number>> {
  const entries = new Map<number, Set<number>>();
  for (let at = 0; at < pairs.length; at += 2)
    remembered(entries, pairs[at], () => new Set<number>()).add(pairs[at + 1]);
  return entries;
}
