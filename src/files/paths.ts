import { realpathSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { isAbsolute, resolve, sep } from 'node:path';
import { fsPath, pathFromBytes } from './raw-path.js';

/** `path.resolve`, but right also when the working folder's name is not UTF-8. */
export function absolutePath(path: string): string {
  if (isAbsolute(path) || !process.cwd().includes('\ufffd')) return resolve(path);
  return resolve(pathFromBytes(realpathSync.native('.', 'buffer')), path);
}

/** With every symbolic link followed. */
export async function realPath(path: string): Promise<string> {
  return pathFromBytes(await realpath(fsPath(path), 'buffer'));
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
