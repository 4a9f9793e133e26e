/** What the page asks for to fill its lists, and what it gets. */
import { STANDINGS } from './files.js';

/** Each group is in one of these, beside being in `all`. */
export const GROUP_CATEGORIES = [...STANDINGS, 'done'] as const;
export type GroupCategory = (typeof GROUP_CATEGORIES)[number];

/** The categories that are lists of rows. */
export const LIST_CATEGORIES = ['all', ...GROUP_CATEGORIES, 'versions', 'parts'] as const;
export type ListCategory = (typeof LIST_CATEGORIES)[number];
export type Category = ListCategory | 'skipped';

export const SORT_KEYS = ['saving', 'likeness', 'length', 'folder', 'difference'] as const;
export type SortKey = (typeof SORT_KEYS)[number];

/** An entry must meet every condition that is given. */
export interface Filter {
  category: ListCategory;
  /** Words that are all in one file's path. */
  search?: string;
  /** A kind of difference, or of thing that a copy adds. */
  difference?: string;
  minBytes?: number;
  minLikeness?: number;
  maxLikeness?: number;
  minSeconds?: number;
  maxSeconds?: number;
  /** Only the spare copies in or below this folder. */
  folder?: string;
  /** Only the spare copies of this pair of folders. */
  pair?: number;
}

export interface ListRequest extends Filter {
  sort: SortKey;
  isReversed: boolean;
}

export interface Tally {
  count: number;
  bytes: number;
}

/** Everything in it is within the filter. */
export interface Listing {
  /** In order. The page fetches the rows that it has room for. */
  ids: number[];
  tallies: Record<Category, Tally>;
  /** The copies that a bulk move would try. */
  movable: Tally;
  /** The kinds of difference that there are to filter by, with or without the filter. */
  differences: string[];
}

/** Spare copies below `from` whose kept copies are below `to`. */
export interface FolderPair extends Tally {
  id: number;
  from: string;
  to: string;
  movable: Tally;
}

/** The first of a list that may be too long to show. */
export interface Excerpt<Item> extends Tally {
  items: Item[];
}

/** What a bulk move would do, as far as is known before the files are read from end to end. */
export interface BulkPreview {
  revision: number;
  movable: Tally;
  /** Those of `movable` that nothing has looked at closely yet. */
  unchecked: number;
  staying: Tally;
  /** Whether keeper rules give up a better picture for some of them. */
  acceptsPicture: boolean;
  folders: Excerpt<Tally & { folder: string }>;
}

export interface QuarantinedFile {
  /** Names it in a request to put it back. */
  id: number;
  name: string;
  folder: string;
  bytes: number;
  movedAt?: string;
  keeper: string;
}

export interface PurgePreview {
  revision: number;
  deletable: Tally;
  staying: Excerpt<{ name: string; text: string }>;
}
