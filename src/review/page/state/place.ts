import { useEffect, useState } from 'preact/hooks';
import { LIST_CATEGORIES, type ListRequest } from '../../api/index.js';

export const TABS = [...LIST_CATEGORIES, 'skipped', 'folders', 'quarantine'] as const;
export type Tab = (typeof TABS)[number];

/** Where the user is in the results. */
export interface Place extends Omit<ListRequest, 'category'> {
  tab: Tab;
  /** The row that the user chose. Without one, the list's first is shown. */
  row?: number;
  /** What `pair` is called. */
  pairName?: string;
}

export type Go = (change: Partial<Place>) => void;

export const NO_FILTER = {
  ...{ search: undefined, difference: undefined, folder: undefined, pair: undefined, pairName: undefined },
  ...{ minBytes: undefined, minLikeness: undefined, maxLikeness: undefined },
  ...{ minSeconds: undefined, maxSeconds: undefined },
} satisfies Partial<Place>;

export function isFiltered(place: Place): boolean {
  return Object.keys(NO_FILTER).some((name) => (place[name as keyof Place] ?? '') !== '');
}

/** Kept in the browser's history entry, so that a reload comes back to it. Any change but of the row leaves the row. */
export function usePlace(scan: number, firstTab: Tab): [Place, Go] {
  const [place, setPlace] = useState<Place>(() => {
    const saved = history.state as { scan: number; place: Place } | null;
    if (!saved) return { tab: firstTab, sort: 'saving', isReversed: false };
    return saved.scan === scan ? saved.place : { ...saved.place, row: undefined, pair: undefined, pairName: undefined };
  });
  useEffect(() => {
    // Safari refuses more than a hundred changes in half a minute, which a held key can make.
    const save = (): void => history.replaceState({ scan, place }, '');
    const timer = setTimeout(save, 400);
    addEventListener('beforeunload', save);
    return () => {
      clearTimeout(timer);
      removeEventListener('beforeunload', save);
    };
  }, [place]);
  return [place, (change) => setPlace((earlier) => ({ ...earlier, row: undefined, ...change }))];
}
