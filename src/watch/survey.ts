import { lstat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { hasVideoExtension } from '../files/extensions.js';
import { fsPath } from '../files/raw-path.js';
import { walk, type WalkedFile } from '../files/walk.js';
import type { Roots } from '../scan/matches.js';
import { forEachConcurrently } from '../util/concurrency.js';
import type { Catalog, KnownFile } from './catalog.js';

export interface Survey {
  found: WalkedFile[];
  /** Known files that lie in the surveyed places, and were not found. */
  missing: KnownFile[];
  /** The places that the walk gave no file for. Some may be second names, as it gives each file once. */
  others: string[];
}

export interface SurveyOptions {
  roots: Roots;
  exclude: string[];
  signal: AbortSignal;
}

/** Walks from the roots to these places and through them, so that every rule of a scan's walk applies. */
export async function survey(places: Set<string> | 'all', catalog: Catalog, options: SurveyOptions): Promise<Survey> {
  const { roots, exclude, signal } = options;
  const tops =
    places === 'all' ? new Set([...roots.paths, ...roots.refs, ...roots.listed]) : await worthWalking(places, catalog);
  if (tops.size === 0) return { found: [], missing: [], others: [] };
  const only = places === 'all' ? () => true : leadsTo(tops);
  // The first scan has given the warnings.
  const { files } = await walk({ ...roots, listed: roots.listed.filter(only), exclude, only, signal, warn: () => {} });
  const paths = new Set(files.map(({ path }) => path));
  const missing = new Set<KnownFile>();
  for (const top of tops) for (const file of catalog.within(top)) if (!paths.has(file.path)) missing.add(file);
  const others = places === 'all' ? [] : [...tops].filter((path) => !paths.has(path) && !catalog.holdsAny(path));
  return { found: files, missing: [...missing], others };
}

/** Most events are about other files than videos, such as the `.part` of a download. */
async function worthWalking(places: Set<string>, catalog: Catalog): Promise<Set<string>> {
  const worth = new Set<string>();
  await forEachConcurrently([...places], {}, async (path) => {
    const stats = await lstat(fsPath(path)).catch(() => undefined);
    if (catalog.holdsAny(path) || (stats && (!stats.isFile() || hasVideoExtension(path)))) worth.add(path);
  });
  return worth;
}

/** Whether a path is one of `places`, or lies above or below one. */
function leadsTo(places: Set<string>): (path: string) => boolean {
  const above = new Set<string>();
  for (let path of places) while (!above.has((path = dirname(path)))) above.add(path);
  const isBelow = (path: string): boolean => places.has(path) || (dirname(path) !== path && isBelow(dirname(path)));
  return (path) => above.has(path) || isBelow(path);
}
