import { realpath as realpathByWalking, realpathSync } from 'node:fs';
import { lstat, readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { fsPath, pathFromBytes } from './raw-path.js';

/** `path.resolve`, but right also when the working folder's name is not UTF-8. */
export function absolutePath(path: string): string {
  if (process.platform === 'win32') return resolve(withoutNamespace(path));
  if (isAbsolute(path) || !process.cwd().includes('\ufffd')) return resolve(path);
  return resolve(pathFromBytes(realpathSync.native('.', 'buffer')), path);
}

/** A Windows path less its long-path prefix. Node.js adds that by itself, and takes the root of such a path for a device. */
export function withoutNamespace(path: string): string {
  return path.replace(/^\\\\\?\\(?:(UNC\\)|(?=[a-z]:\\))/i, (_, share?: string) => (share ? '\\\\' : ''));
}

/** With every symbolic link followed. */
export async function realPath(path: string): Promise<string> {
  try {
    return pathFromBytes(await realpath(fsPath(path), 'buffer'));
  } catch {
    // Windows cannot name the files of some RAM disks and cloud drives. If the path itself is at fault, this says how.
    await stat(fsPath(path));
    return pathFromBytes(await promisify(realpathByWalking)(fsPath(path), 'buffer'));
  }
}

/**
 * The real path with each name as its folder lists it, so that on a caseless disk every way to type a folder gives
 * one path. It may list every folder above, so it is for the few paths that a walk starts from.
 */
export async function listedPath(path: string): Promise<string> {
  return respelled(await realPath(path));
}

async function respelled(path: string): Promise<string> {
  if (dirname(path) === path) return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
  const folder = await respelled(dirname(path));
  return join(folder, await listedName(folder, basename(path)));
}

async function listedName(folder: string, name: string): Promise<string> {
  const spellings = [name.toLowerCase(), name.toUpperCase(), name.normalize('NFC'), name.normalize('NFD')];
  const other = spellings.find((spelling) => spelling !== name);
  if (other === undefined) return name;
  try {
    // Where spelling matters this fails, and spares the listing.
    await lstat(fsPath(join(folder, other)));
    const names = (await readdir(fsPath(folder), 'buffer')).map(pathFromBytes);
    const folded = (text: string): string => text.normalize().toLowerCase();
    return names.includes(name) ? name : (names.find((listed) => folded(listed) === folded(name)) ?? name);
  } catch {
    return name;
  }
}

/** Whether `path` is `folder` or lies below it. Both are absolute. */
export function isWithin(path: string, folder: string): boolean {
  return (
    path.startsWith(folder) && (path.length === folder.length || folder.endsWith(sep) || path[folder.length] === sep)
  );
}

/** An order that is the same in every locale. */
export function byPath(a: { path: string }, b: { path: string }): number {
  return a.path < b.path ? -1 : a.path > b.path ? 1 : 0;
}
