import { stat, type BigIntStats } from 'node:fs';
import { fsPath } from './raw-path.js';

/** What the file system says of a file without reading it. The bigints are signed 64-bit, as SQLite stores them. */
export interface FileState {
  device: bigint;
  inode: bigint;
  bytes: number;
  modifiedNs: bigint;
  /** The ctime. No program can set it, so it gives away a replaced file whose mtime was restored. */
  changedNs: bigint;
}

export interface FoundFile {
  path: string;
  state: FileState;
}

const MILLISECOND_NS = 1_000_000n;
/** How far a file system can have rounded an mtime, by the coarsest unit that the time is a multiple of. */
const ROUNDINGS_NS = [
  { unit: 1000n * MILLISECOND_NS, slack: 2000n * MILLISECOND_NS }, // FAT, and many shares
  { unit: 10n * MILLISECOND_NS, slack: 10n * MILLISECOND_NS }, // exFAT
];

/** Follows links. It wraps the callback form, which is twice as fast as `fs/promises` over 100,000 files. */
export function statPath(path: string): Promise<BigIntStats> {
  return new Promise((resolve, reject) => {
    stat(fsPath(path), { bigint: true }, (error, stats) => (error ? reject(error) : resolve(stats)));
  });
}

export function stateOf({ dev, ino, size, mtimeNs, ctimeNs }: BigIntStats): FileState {
  return {
    device: BigInt.asIntN(64, dev),
    inode: BigInt.asIntN(64, ino),
    bytes: Number(size),
    modifiedNs: BigInt.asIntN(64, mtimeNs),
    changedNs: BigInt.asIntN(64, ctimeNs),
  };
}

/** Device and inode are left out: both can change from one mount of a drive to the next. */
export function isUnchanged(before: FileState, after: FileState): boolean {
  return before.bytes === after.bytes && before.modifiedNs === after.modifiedNs && before.changedNs === after.changedNs;
}

/** The earliest and latest mtime that a file can have had before a move. Many programs copy whole milliseconds only. */
export function timesBeforeMove(modifiedNs: bigint): { earliestNs: bigint; latestNs: bigint } {
  const slack = ROUNDINGS_NS.find(({ unit }) => modifiedNs % unit === 0n)?.slack ?? MILLISECOND_NS;
  return { earliestNs: BigInt.asIntN(64, modifiedNs - slack), latestNs: BigInt.asIntN(64, modifiedNs + slack) };
}

export function modifiedMsOf({ modifiedNs }: FileState): number {
  return Number(modifiedNs / MILLISECOND_NS);
}

/**
 * Equal for two names of one file, or undefined where the file system has no inodes to offer. Some shares repeat
 * inode numbers, so size and times must agree too, unless the file system shows its care by counting hard links.
 */
export function identityOf({ dev, ino, nlink, size, mtimeNs, ctimeNs }: BigIntStats): string | undefined {
  if (!isInode(ino)) return undefined;
  return nlink > 1n ? `${dev}:${ino}` : `${dev}:${ino}:${size}:${mtimeNs}:${ctimeNs}`;
}

/** File systems without inode numbers give every file zero or, on Windows, all ones. */
export function isInode(ino: bigint): boolean {
  return ino !== 0n && BigInt.asIntN(64, ino) !== -1n;
}
