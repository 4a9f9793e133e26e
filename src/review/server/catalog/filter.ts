import { sep } from 'node:path';
import { printable } from '../../../util/terminal.js';
import { ancestorsOf } from '../../../files/disk.js';
import type { Excerpt, Filter, Tally } from '../../api/index.js';
import type { KnownFile, KnownFolder } from './group.js';

/** What a filter and a sort go by, for a group, a pair of versions or a host alike. */
export interface Entry {
  id: number;
  files: KnownFile[];
  bytes: number;
  /** Of the least alike of its files, from 0 to 1, where that is known. */
  likeness?: number;
  seconds: number;
  folder: KnownFolder;
  kinds: string[];
}

const NOT_PLAIN = /[^ -~]/;

/** macOS stores accents apart from their letters. */
export function fold(text: string): string {
  // Normalising costs several times as much as finding out that there is no need.
  return (NOT_PLAIN.test(text) ? text.normalize() : text).toLowerCase();
}

/** Every word of the query must be in the text, in any case. */
export function wordMatcher(query = ''): (text: string) => boolean {
  const words = fold(query).split(/\s+/).filter(Boolean);
  // Plain text is matched as it is, which spares making a lower-case copy of 100,000 paths.
  const patterns = words.map(
    (word) =>
      new RegExp(
        word.replace(/[^\w]/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`),
        'i',
      ),
  );
  return (text) => {
    if (!NOT_PLAIN.test(text)) return patterns.every((pattern) => pattern.test(text));
    const folded = fold(text);
    return words.every((word) => folded.includes(word));
  };
}

/** Tells whether a folder is the one that the user typed, as the page shows it, or lies below it. */
export function folderMatcher(typed: string): (folder: KnownFolder) => boolean {
  const ended = (path: string): string => fold(path.endsWith(sep) ? path : path + sep);
  const [wanted, answers] = [ended(typed), new Map<KnownFolder, boolean>()];
  return (folder) => {
    let isBelow = answers.get(folder);
    if (isBelow === undefined) answers.set(folder, (isBelow = ended(printable(folder.path)).startsWith(wanted)));
    return isBelow;
  };
}

/** Tests all but the filter's category, folder and pair, which go by an entry's spare copies. */
export function entryMatcher(filter: Filter): (entry: Entry) => boolean {
  const { search, difference, minBytes = 0, minSeconds = 0, maxSeconds = Infinity } = filter;
  const { minLikeness = 0, maxLikeness = 1 } = filter;
  const hasWords = wordMatcher(search);
  return ({ files, bytes, likeness, seconds, kinds }) =>
    bytes >= minBytes &&
    seconds >= minSeconds &&
    seconds <= maxSeconds &&
    (likeness === undefined || (likeness >= minLikeness && likeness <= maxLikeness)) &&
    (difference === undefined || kinds.includes(difference)) &&
    (!search || files.some((file) => hasWords(file.path)));
}

/** Adds up files. One that is in several groups, as a match of several references is, counts once. */
export class FileTally implements Tally {
  count = 0;
  bytes = 0;
  readonly #shared = new Set<KnownFile>();

  /** Gives whether the file is new to it. */
  add(file: KnownFile, bytes: number): boolean {
    if (file.groups.length > 1) {
      if (this.#shared.has(file)) return false;
      this.#shared.add(file);
    }
    this.count++;
    this.bytes += bytes;
    return true;
  }
}

export function excerptOf<Item extends { bytes: number }>(items: Item[], count: number): Excerpt<Item> {
  return { items: items.slice(0, count), count: items.length, bytes: items.reduce((sum, { bytes }) => sum + bytes, 0) };
}

/** The folders that hold files and those above them, the outermost first. Those above all the files are left out. */
export function foldersOf(direct: Set<string>): string[] {
  const counts = new Map<string, number>();
  for (const folder of direct) {
    for (const place of [folder, ...ancestorsOf(folder)]) counts.set(place, (counts.get(place) ?? 0) + 1);
  }
  const depthOf = (folder: string): number => folder.split(sep).length;
  return [...counts]
    .flatMap(([folder, count]) =>
      count < direct.size || direct.has(folder) ? [{ folder, depth: depthOf(folder) }] : [],
    )
    .sort((a, b) => a.depth - b.depth)
    .map(({ folder }) => folder);
}
