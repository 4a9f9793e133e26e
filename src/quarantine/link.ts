import { link, readlink, symlink } from 'node:fs/promises';
import { dirname } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { ancestorsOf, entryAt, identityAt, reasonOf, syncFolder, systemCode } from '../files/disk.js';
import { statPath } from '../files/file-state.js';
import { isWithin, realPath } from '../files/paths.js';
import { fsPath, pathFromBytes } from '../files/raw-path.js';
import type { LinkKind, MoveRecord } from './move-record.js';

/** The link to the kept copy that stands where a moved file was. */

const ACROSS_FILE_SYSTEMS = 'it and the kept copy are on different file systems';

/** The bits that let a group, and everybody, read a file and pass through a folder. */
const [READ_BITS, PASS_BITS] = [0o044, 0o011];

/** Why the file at `path` may not become a hard link to `keeper`. Both exist. */
export async function objectionToHardLink(path: string, keeper: string): Promise<string | undefined> {
  const [own, kept] = [await realPath(path), await realPath(keeper)];
  const [{ dev }, { dev: keptDevice, mode }] = [await statPath(own), await statPath(kept)];
  if (dev !== keptDevice) return `a hard link cannot be made: ${ACROSS_FILE_SYSTEMS}`;
  const readers = (Number(mode) & READ_BITS) >> 2;
  const isOpened = readers & (await passersTo(own, kept)) & ~(await passersTo(kept, own));
  return isOpened ? 'a hard link would let others read the kept copy, which lies in a private folder' : undefined;
}

/** Never overwrites, and never makes one kind for the other. */
export async function makeLink({ link: kind, from, keeper }: MoveRecord): Promise<void> {
  try {
    if (kind === 'soft') await symlink(fsPath(keeper), fsPath(from), 'file');
    else await link(fsPath(await realPath(keeper)), fsPath(from));
  } catch (cause) {
    const why = whyNot(kind, cause);
    throw new VidtwinError('MOVE_FAILED', `a ${kind} link cannot be made: ${why}`, { path: from, cause });
  }
  await syncFolder(dirname(from));
}

/** Whether the move's link is at the old path. A hard link that has become its video's only name no longer counts. */
export async function isLinkInPlace({ link: kind, from, keeper }: MoveRecord): Promise<boolean> {
  const stats = kind && (await entryAt(from));
  if (!stats) return false;
  if (kind === 'soft')
    return stats.isSymbolicLink() && pathFromBytes(await readlink(fsPath(from), 'buffer')) === keeper;
  if (!stats.isFile() || stats.nlink < 2n || (await identityAt(from)) !== (await identityAt(keeper))) return false;
  return (await realPath(from)) !== (await realPath(keeper));
}

function whyNot(kind: LinkKind | undefined, cause: unknown): string {
  const code = systemCode(cause);
  if (code === 'EXDEV') return ACROSS_FILE_SYSTEMS;
  if (code === 'EPERM' && kind === 'soft' && process.platform === 'win32') return 'Windows allows it in Developer Mode';
  const isRefused = ['EPERM', 'EISDIR', 'EINVAL', 'ENOTSUP', 'ENOSYS'].includes(code);
  return isRefused ? 'the file system does not allow it' : reasonOf(cause);
}

/** Who can pass through the folders that hold `path` and not `other`. */
async function passersTo(path: string, other: string): Promise<number> {
  const folders = await Promise.all(
    ancestorsOf(path)
      .filter((folder) => !isWithin(other, folder))
      .map(statPath),
  );
  return folders.reduce((bits, { mode }) => bits & Number(mode), PASS_BITS);
}
