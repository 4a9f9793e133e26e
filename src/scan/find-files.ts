import { absolutePath, isWithin } from '../files/paths.js';
import { walk, type WalkResult } from '../files/walk.js';
import type { Cache } from '../store/cache/cache.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { fileError, VidtwinError } from '../util/errors.js';
import { stateOrError } from './hash-entries.js';
import type { Roots } from './matches.js';
import { warnerOf, type ScanOptions } from './options.js';

export function rootsOf(paths: string[], { refs = [], listed }: ScanOptions): Roots {
  if (paths.length === 0 && !listed) throw new RangeError('paths must name at least one file or folder');
  return { paths: paths.map(absolutePath), refs: refs.map(absolutePath), listed: (listed ?? []).map(absolutePath) };
}

/** A missing root is an error, unless `offline` is set: it may then be an unplugged drive. */
export async function absentRoots({ paths, refs }: Roots, { offline, signal }: ScanOptions): Promise<VidtwinError[]> {
  const absent: VidtwinError[] = [];
  await forEachConcurrently([...paths, ...refs], { signal }, async (root) => {
    const state = await stateOrError(root);
    if (!(state instanceof VidtwinError)) return;
    if (!offline) throw state;
    absent.push(state);
  });
  return absent;
}

export function checkKnownToCache(absent: VidtwinError[], cache: Cache): void {
  const cached = absent.length === 0 ? [] : (cache.read(({ files }) => files.all()) ?? []);
  const unknown = absent.find((root) => !cached.some(({ path }) => isWithin(path, root.path as string)));
  if (!unknown) return;
  const { code, reason, path, cause } = unknown;
  throw new VidtwinError(code, `${reason}, and the cache knows no video there`, { path, cause });
}

export async function findFiles(roots: Roots, absent: VidtwinError[], options: ScanOptions): Promise<WalkResult> {
  const { exclude = [], signal, onProgress } = options;
  const isThere = (root: string): boolean => !absent.some(({ path }) => path === root);
  const [paths, refs] = [roots.paths.filter(isThere), roots.refs.filter(isThere)];
  const onFound = (done: number): void => onProgress?.({ phase: 'walking', done, total: 0 });
  onFound(0);
  const found = await walk({ paths, refs, listed: roots.listed, exclude, signal, onFound, warn: warnerOf(options) });
  // A scan that could enter none of its folders has not found "no duplicates".
  const refusals = new Map(
    found.problems.filter(({ code }) => code === 'UNREADABLE').map((error) => [error.path, error]),
  );
  if (found.files.length === 0 && paths.length > 0 && paths.every((path) => refusals.has(path))) {
    throw fileError(refusals.get(paths[0]), paths[0]);
  }
  return found;
}
