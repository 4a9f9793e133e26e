import { isAbsolute, join } from 'node:path';
import envPaths from 'env-paths';

const NAME = 'vidtwin';

/** For what can be rebuilt. It may not exist yet. */
export function cacheFolder(): string {
  return xdgFolder('XDG_CACHE_HOME') ?? envPaths(NAME, { suffix: '' }).cache;
}

/** For what the user decided, which cannot be rebuilt. It may not exist yet. */
export function dataFolder(): string {
  return xdgFolder('XDG_DATA_HOME') ?? envPaths(NAME, { suffix: '' }).data;
}

/** env-paths reads these on Linux only, but whoever sets one elsewhere means it too. */
function xdgFolder(variable: string): string | undefined {
  const folder = process.env[variable];
  return folder && isAbsolute(folder) ? join(folder, NAME) : undefined;
}
