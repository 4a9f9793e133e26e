import { opendir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileError } from '../util/errors.js';
import { forEachConcurrently } from '../util/concurrency.js';
import { stateOf, statPath, type FoundFile } from './file-state.js';
import { fsPath } from './raw-path.js';
import { remembered } from '../util/remembered.js';

/**
 * - `deleted`: its folder is there, with other things in it.
 * - `folder-gone`: its drive seems to be there, but its folder is missing or empty.
 * - `unreachable`: its drive is not there, or does not answer.
 */
export type Whereabouts = 'present' | 'deleted' | 'folder-gone' | 'unreachable';

interface Ancestor {
  path: string;
  /** Undefined when it cannot be read. */
  device?: bigint;
  isEmpty?: boolean;
}

/** What has become of files that were seen earlier. */
export async function findWhereabouts<T extends FoundFile>(
  files: T[],
  signal?: AbortSignal,
): Promise<Map<T, Whereabouts>> {
  const ancestors = new Map<string, Promise<Ancestor>>();
  const nearest = (path: string): Promise<Ancestor> =>
    remembered(ancestors, path, () =>
      inspect(path).catch((error) => (isMissing(error) && dirname(path) !== path ? nearest(dirname(path)) : { path })),
    );
  const locate = async ({ path, state }: T): Promise<Whereabouts> => {
    const ancestor = await nearest(dirname(path));
    const hasFolder = ancestor.path === dirname(path);
    if (hasFolder) {
      const error: unknown = await statPath(path).then(
        () => undefined,
        (cause: unknown) => cause,
      );
      if (!isMissing(error)) return error ? 'unreachable' : 'present';
    }
    if (ancestor.device !== state.device) return 'unreachable';
    return hasFolder && !ancestor.isEmpty ? 'deleted' : 'folder-gone';
  };
  const found = new Map<T, Whereabouts>();
  await forEachConcurrently(files, { signal }, async (file) => void found.set(file, await locate(file)));
  return found;
}

async function inspect(path: string): Promise<Ancestor> {
  const { device } = stateOf(await statPath(path));
  const folder = await opendir(fsPath(path), { bufferSize: 1 });
  try {
    return { path, device, isEmpty: (await folder.read()) === null };
  } finally {
    await folder.close();
  }
}

function isMissing(error: unknown): boolean {
  return error !== undefined && fileError(error, '').code === 'NOT_FOUND';
}
