import { dirname, sep } from 'node:path';
import { isWithin } from '../../files/paths.js';
import { paint, type Text } from './colour.js';

export interface ShortPaths {
  show: (path: string) => string;
  /** The paragraph that says where the short paths start. Empty when none is shortened. */
  heading: Text[];
}

export const WHOLE_PATHS: ShortPaths = { show: (path) => path, heading: [] };

/**
 * Shows paths from the deepest folder that holds all of `folders`, which are absolute. There is only ever one such
 * folder, and whatever lies outside it stays absolute, so no two files look alike.
 */
export function shortPaths(folders: string[]): ShortPaths {
  const base = commonFolder(folders);
  if (base === undefined) return WHOLE_PATHS;
  return {
    show: (path) => (path !== base && isWithin(path, base) ? path.slice(base.length + sep.length) : path),
    heading: [paint('faint', `In ${base}${sep}`)],
  };
}

/** The top of a file system or drive does not count, as starting there saves nothing. */
function commonFolder(folders: string[]): string | undefined {
  if (folders.length === 0) return undefined;
  let base = folders[0];
  for (const folder of folders) while (!isWithin(folder, base) && dirname(base) !== base) base = dirname(base);
  return dirname(base) === base ? undefined : base;
}
