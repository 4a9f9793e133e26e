import { createHash } from 'node:crypto';
import { link, lstat, open, rename, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { readAt, readFullDigest, withRegularFile } from '../files/content-id.js';
import { isUnchanged, stateOf } from '../files/file-state.js';
import { fsPath } from '../files/raw-path.js';
import { entryAt, syncFolder, systemCode, unlessMissing } from '../files/disk.js';
import { applyAttributes, makeFolder, PRIVATE_FILE, type Access, type FileAttributes } from './attributes.js';

export interface MoveOptions {
  /** Names the unfinished copy, so that it can be found after a kill. */
  id: string;
  /** Given to a copy. A renamed file keeps its own. */
  attributes: FileAttributes;
  /** For the target's folders, nearest first, should they have to be made. Without them they are private. */
  folders?: Access[];
  /** Other programs may write to the target's folder, as they may anywhere outside a quarantine. */
  isTargetShared: boolean;
  signal?: AbortSignal;
}

const COPY_CHUNK_BYTES = 4 * 1024 * 1024;

/**
 * Moves a file without overwriting. Wherever this stops, the file is whole at `from`, at `to` or at both, and `to`
 * never holds a part of it.
 */
export async function moveFile(from: string, to: string, options: MoveOptions): Promise<void> {
  await makeFolder(dirname(to), options.folders);
  try {
    await renameWithoutOverwriting(from, to, options);
  } catch (error) {
    if (systemCode(error) !== 'EXDEV') throw error;
    await copyThenRemove(from, to, options);
  }
  await syncFolder(dirname(from));
}

export function partialPath(target: string, id: string): string {
  return join(dirname(target), `.vidtwin-${id}.partial`);
}

/**
 * `link` fails on a name that is taken, however late it was taken, and `rename` does not. But only `rename` is safe
 * when the source is replaced meanwhile, and only it exists on FAT and many shares.
 */
async function renameWithoutOverwriting(from: string, to: string, { isTargetShared }: MoveOptions): Promise<void> {
  const isLinked = isTargetShared && (await tryLink(from, to));
  if (!isLinked) {
    if (await entryAt(to)) throw new VidtwinError('MOVE_FAILED', 'another file is in the way', { path: to });
    await rename(fsPath(from), fsPath(to));
  }
  await syncFolder(dirname(to));
  if (isLinked) await unlink(fsPath(from));
}

function tryLink(from: string, to: string): Promise<boolean> {
  return link(fsPath(from), fsPath(to)).then(
    () => true,
    () => false,
  );
}

async function copyThenRemove(from: string, to: string, options: MoveOptions): Promise<void> {
  const failure = (reason: string): Error => new VidtwinError('MOVE_FAILED', reason, { path: from });
  const partial = partialPath(to, options.id);
  const before = await lstat(fsPath(from), { bigint: true });
  await unlessMissing(unlink(fsPath(partial)));
  const digest = await writeCopy(from, partial, options);
  if ((await readFullDigest(partial, options.signal)) !== digest) throw failure('the copy read back differently');
  await applyAttributes(partial, options.attributes);
  const refuseChangedSource = async (copy: string): Promise<void> => {
    const now = await entryAt(from);
    // Of a source that has vanished, the copy is all that is left.
    if (!now || isUnchanged(stateOf(before), stateOf(now))) return;
    await unlink(fsPath(copy));
    throw failure('it changed while it was being copied');
  };
  await refuseChangedSource(partial);
  await renameWithoutOverwriting(partial, to, options);
  if ((await entryAt(to))?.size !== before.size) throw failure('the copy did not arrive');
  await refuseChangedSource(to);
  await unlink(fsPath(from));
}

/** Resolves to the digest of what was read. */
async function writeCopy(from: string, to: string, { signal }: MoveOptions): Promise<string> {
  const digest = createHash('sha256');
  let writeFailure: Error | undefined;
  const copy = await open(fsPath(to), 'wx', PRIVATE_FILE);
  try {
    await withRegularFile(from, async (source, bytes) => {
      for (let at = 0; at < bytes && !writeFailure; at += COPY_CHUNK_BYTES) {
        throwIfCancelled(signal, from);
        const chunk = await readAt(source, at, Math.min(COPY_CHUNK_BYTES, bytes - at));
        digest.update(chunk);
        // Thrown from here, it would be worded as a failure to read the source.
        await copy.appendFile(chunk).catch((error: Error) => (writeFailure = error));
      }
    });
    if (writeFailure) throw writeFailure;
    await copy.sync();
  } finally {
    await copy.close();
  }
  return digest.digest('hex');
}
