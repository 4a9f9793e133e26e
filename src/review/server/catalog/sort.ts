import type { ListRequest, SortKey } from '../../api/index.js';
import type { Entry } from './filter.js';

/** The lowest comes first. */
const SORT_VALUES: Record<SortKey, (entry: Entry) => number | string> = {
  saving: ({ bytes }) => -bytes,
  likeness: ({ likeness = 0 }) => -likeness,
  length: ({ seconds }) => -seconds,
  folder: ({ folder }) => folder.path,
  // Those with no difference come last.
  difference: ({ kinds }) => kinds.join() || '\uffff',
};
const collator = new Intl.Collator('en', { numeric: true });

/** Ties keep the order of the ids. */
export function sortedIds(entries: Entry[], { sort, isReversed }: ListRequest): number[] {
  const values = entries.map(SORT_VALUES[sort]);
  // Collating is slow, and there are far fewer texts than entries.
  const texts = [...new Set(values.filter((value) => typeof value === 'string'))].sort(collator.compare);
  const ranks = new Map(texts.map((text, rank) => [text, rank]));
  const direction = isReversed ? -1 : 1;
  const keys = values.map((value) => direction * (typeof value === 'string' ? ranks.get(value)! : value));
  return keys
    .map((_, i) => i)
    .sort((a, b) => keys[a] - keys[b])
    .map((i) => entries[i].id);
}
