import { readContentId } from '../files/content-id.js';
import { entryAt } from '../files/disk.js';
import { isUnchanged, stateOf, statPath, type FileState } from '../files/file-state.js';
import type { FileTable } from '../store/cache/file-table.js';
import type { MoveRecord } from './move-record.js';

type Note = (files: FileTable) => void;

/**
 * Tells caches of the changes that a quarantine makes. A move or a hard link changes a file's ctime, and a scan takes
 * a new ctime at an old path for a write, and decodes the file again. A lost note costs only that.
 */
export class CacheNotes {
  readonly #byCache = new Map<string, Note[]>();

  /** The file is back, and is believed as far as any moved file is: by its samples and its mtime. */
  async noteReturn({ cache, from: path }: MoveRecord): Promise<void> {
    const state = cache === undefined ? undefined : await stateAt(path);
    const contentId = state && (await readContentId(path).catch(() => undefined));
    if (!state || !contentId) return;
    this.#add(cache, (files) => {
      const content = files.contentLike(contentId, state);
      if (content) files.link({ path, state }, content);
    });
  }

  /** Runs `change`, which adds or removes a name of the kept copy. Resolves to the copy's state afterwards. */
  async aroundLink({ cache, keeper: path }: MoveRecord, change: () => Promise<void>): Promise<FileState | undefined> {
    const before = await stateAt(path);
    await change();
    const state = await stateAt(path);
    this.#add(cache, (files) => {
      const known = files.at(path);
      const isSame = known && before && isUnchanged(known.state, before) && before.modifiedNs === state?.modifiedNs;
      if (isSame) files.link({ path, state }, known.content);
    });
    return state;
  }

  async save(): Promise<void> {
    for (const [file, notes] of this.#byCache) {
      if (!(await entryAt(file).catch(() => undefined))) continue;
      const { withCache } = await import('../store/cache/cache.js');
      await withCache(
        { cache: file },
        () => {},
        (cache) => Promise.resolve(cache.write(({ files }) => notes.forEach((note) => note(files)))),
      );
    }
  }

  #add(cache: string | undefined, note: Note): void {
    if (cache !== undefined && !this.#byCache.get(cache)?.push(note)) this.#byCache.set(cache, [note]);
  }
}

function stateAt(path: string): Promise<FileState | undefined> {
  return statPath(path).then(stateOf, () => undefined);
}
