import { realPath } from '../files/paths.js';
import { ancestorsOf, identityAt, askedOnce } from '../files/disk.js';
import { hasMarker } from '../quarantine/quarantine-folder.js';

export type PathTest = (path: string) => Promise<boolean>;

/**
 * Tells whether a path is one of `roots` or lies below one. It goes by name and by device and inode, so that links,
 * letter case and bind mounts cannot hide it.
 */
export async function testForPlaces(roots: string[]): Promise<PathTest> {
  if (roots.length === 0) return () => Promise.resolve(false);
  const identify = askedOnce(identityAt);
  const names = new Set(roots);
  const identities = new Set(await Promise.all([...names].map(identify)));
  identities.delete(undefined);
  return anywhereAlong(async (place) => names.has(place) || identities.has(await identify(place)));
}

/** Tells whether a path lies in any quarantine, where it could be deleted at any time. */
export function testForQuarantines(): PathTest {
  return anywhereAlong(askedOnce((place) => hasMarker(place).catch(() => false)));
}

function anywhereAlong(isMatch: PathTest): PathTest {
  return async (path) => {
    for (const route of new Set([path, await realPath(path).catch(() => path)])) {
      for (const place of [route, ...ancestorsOf(route)]) if (await isMatch(place)) return true;
    }
    return false;
  };
}
