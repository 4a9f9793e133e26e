import type { BigIntStats } from 'node:fs';
import { chmod, chown, mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import { ancestorsOf, entryAt, isDiskFault, syncFolder } from '../files/disk.js';
import { statPath } from '../files/file-state.js';
import { fsPath } from '../files/raw-path.js';

/** Times and rights of files and folders. Whatever cannot be given back exactly is left less open, never more. */

export interface Access {
  mode: number;
  uid: number;
  gid: number;
}

export interface FileAttributes extends Access {
  accessedMs: number;
  modifiedMs: number;
}

export const PRIVATE_FILE = 0o600;
export const PRIVATE_FOLDER = 0o700;
const PERMISSION_BITS = 0o777;
/** With the set-group-id and sticky bits, which shared folders need. */
const FOLDER_BITS = 0o3777;
const GROUP_BITS = 0o070;
const SAME_OWNER = -1;
/** Times pass through a float and are then cut to microseconds, which without this can lose one. */
const HALF_MICROSECOND_MS = 0.0005;

export function attributesOf({ atimeNs, mtimeNs, mode, uid, gid }: BigIntStats): FileAttributes {
  return {
    accessedMs: Number(atimeNs / 1000n) / 1000,
    modifiedMs: Number(mtimeNs / 1000n) / 1000,
    mode: Number(mode) & PERMISSION_BITS,
    uid: Number(uid),
    gid: Number(gid),
  };
}

/** As far as the file system and the user's rights allow. The journal keeps the true values for the way back. */
export async function applyAttributes(path: string, attributes: FileAttributes): Promise<void> {
  // A string, because Node takes a negative number to mean "now".
  const seconds = (ms: number): string => String((ms + HALF_MICROSECOND_MS) / 1000);
  const file = await open(fsPath(path), 'r+');
  try {
    await file.utimes(seconds(attributes.accessedMs), seconds(attributes.modifiedMs)).catch(unlessUnsupported);
    await applyAccess(path, attributes);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** The rights of the folders that hold `path`, nearest first. */
export function accessAbove(path: string): Promise<Access[]> {
  return Promise.all(
    ancestorsOf(path).map(async (folder) => {
      const { mode, uid, gid } = await statPath(folder);
      return { mode: Number(mode) & FOLDER_BITS, uid: Number(uid), gid: Number(gid) };
    }),
  );
}

/** Makes `folder` and those above it that are missing, with `rights`, nearest first. Any beyond those are private. */
export async function makeFolder(folder: string, rights: Access[] = []): Promise<void> {
  const missing: [string, Access | undefined][] = [];
  for (const candidate of [folder, ...ancestorsOf(folder)]) {
    if (await entryAt(candidate)) break;
    missing.unshift([candidate, rights[missing.length]]);
  }
  for (const [path, access] of missing) {
    const isMade = (await mkdir(fsPath(path), { recursive: true, mode: PRIVATE_FOLDER })) !== undefined;
    if (isMade && access) await applyAccess(path, { ...access, mode: access.mode | PRIVATE_FOLDER });
    await syncFolder(dirname(path));
  }
}

/** Takes away the rights of all but the owner, if `path` is there and has any. */
export async function makePrivate(path: string): Promise<void> {
  const mode = Number((await entryAt(path))?.mode ?? 0) & PERMISSION_BITS;
  if (mode & ~PRIVATE_FOLDER) await chmod(fsPath(path), mode & PRIVATE_FOLDER).catch(unlessUnsupported);
}

async function applyAccess(path: string, { mode, uid, gid }: Access): Promise<void> {
  await chown(fsPath(path), SAME_OWNER, gid).catch(unlessUnsupported);
  // Another group than the right one gets no more than everybody had.
  const hasGroup = Number((await statPath(path)).gid) === gid;
  await chmod(fsPath(path), hasGroup ? mode : mode & (~GROUP_BITS | (mode << 3))).catch(unlessUnsupported);
  await chown(fsPath(path), uid, gid).catch(unlessUnsupported);
}

function unlessUnsupported(error: unknown): void {
  if (isDiskFault(error)) throw error;
}
