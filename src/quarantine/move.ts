import { createHash } from 'node:crypto';
import type { BigIntStats } from 'node:fs';
import { link, lstat, mkdir, open, rename, unlink } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { throwIfCancelled, VidtwinError } from '../util/errors.js';
import { readAt, readFullDigest, withRegularFile } from '../files/content-id.js';
import { isUnchanged, stateOf } from '../files/file-state.js';
import { fsPath } from '../files/raw-path.js';
import { ancestorsOf, entryAt, isDiskFault, syncFolder, systemCode, unlessMissing } from '../files/disk.js';

export interface FileAttributes {
  accessedMs: number;
  modifiedMs: number;
  mode: number;
  uid: number;
  gid: number;
}

export interface MoveOptions {
  /** Names the unfinished copy, so that it can be found after a kill. */
  id: string;
  /** Given to a copy. A renamed file keeps its own. */
  attributes: FileAttributes;
  /** Other programs may write to the target's folder, as they may anywhere outside a quarantine. */
  isTargetShared: boolean;
  signal?: AbortSignal;
}

const COPY_CHUNK_BYTES = 4 * 1024 * 1024;
const PERMISSION_BITS = 0o777;
/** Times pass through a float and are then cut to microseconds, which without this can lose one. */
const HALF_MICROSECOND_MS = 0.0005;

/**
 * Moves a file without overwriting. Wherever this stops, the file is whole at `from`, at `to` or at both, and `to`
 * never holds a part of it.
 */
export async function moveFile(from: string, to: string, options: MoveOptions): Promise<void> {
  await makeFolder(dirname(to));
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

export function attributesOf({ atimeNs, mtimeNs, mode, uid, gid }: BigIntStats): FileAttributes {
  return {
    accessedMs: Number(atimeNs / 1000n) / 1000,
    modifiedMs: Number(mtimeNs / 1000n) / 1000,
    mode: Number(mode) & PERMISSION_BITS,
    uid: Number(uid),
    gid: Number(gid),
  };
}

export async function makeFolder(folder: string): Promise<void> {
  const missing: string[] = [];
  for (const candidate of [folder, ...ancestorsOf(folder)]) {
    if (await entryAt(candidate)) break;
    missing.unshift(candidate);
  }
  for (const path of missing) {
    await mkdir(fsPath(path), { recursive: true });
    await syncFolder(dirname(path));
  }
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
  await renameWithoutOverwriting(partial, to, options);
  if ((await entryAt(to))?.size !== before.size) throw failure('the copy did not arrive');
  if (!isUnchanged(stateOf(before), stateOf(await lstat(fsPath(from), { bigint: true })))) {
    throw failure('it changed while it was being copied');
  }
  await unlink(fsPath(from));
}

/** Resolves to the digest of what was read. */
async function writeCopy(from: string, to: string, { signal, attributes }: MoveOptions): Promise<string> {
  const digest = createHash('sha256');
  let writeFailure: Error | undefined;
  const copy = await open(fsPath(to), 'wx', attributes.mode | 0o600);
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

/** As far as the file system and the user's rights allow. The journal keeps the true values for the way back. */
async function applyAttributes(path: string, attributes: FileAttributes): Promise<void> {
  // A string, because Node takes a negative number to mean "now".
  const seconds = (ms: number): string => String((ms + HALF_MICROSECOND_MS) / 1000);
  const file = await open(fsPath(path), 'r+');
  try {
    await file.utimes(seconds(attributes.accessedMs), seconds(attributes.modifiedMs)).catch(unlessUnsupported);
    await file.chmod(attributes.mode).catch(unlessUnsupported);
    await file.chown(attributes.uid, attributes.gid).catch(unlessUnsupported);
    await file.sync();
  } finally {
    await file.close();
  }
}

function unlessUnsupported(error: unknown): void {
  if (isDiskFault(error)) throw error;
}
