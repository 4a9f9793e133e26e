import { accessSync, constants, statSync, type Stats } from 'node:fs';
import { dirname } from 'node:path';
import { fileError } from '../../util/errors.js';
import { hasVideoExtension } from '../../files/extensions.js';
import { fsPath } from '../../files/raw-path.js';
import { UsageError } from '../usage.js';

/** Quick checks of the paths on a command line, so that a slip costs a moment and not a night's scan. */

export function checkExists(path: string, flag?: string): Stats {
  if (path === '') throw new UsageError('a path is empty');
  return orUsageError(path, flag, () => statSync(fsPath(path)));
}

/** A bare name is left for the search of PATH. */
export function checkProgram(flag: string, path: string | undefined): void {
  if (path === undefined || !/[/\\]/.test(path)) return;
  if (checkExists(path, flag).isDirectory()) throw new UsageError(`${flag} ${path}: a folder, not a program`);
  orUsageError(path, flag, () => accessSync(path, constants.X_OK));
}

/** For a file that vidtwin will write. A flag that lacks its value would otherwise take the next video for it. */
export function checkNotVideoOrFolder(flag: string, path: string): void {
  if (hasVideoExtension(path)) throw new UsageError(`${flag} ${path}: named like a video, so it will not be written`);
  if (statOrNothing(path)?.isDirectory()) throw new UsageError(`${flag} ${path}: a folder, not a file`);
}

export function checkWritable(flag: string, path: string): void {
  checkNotVideoOrFolder(flag, path);
  // The dot makes a file in the folder's place an error.
  const target = statOrNothing(path) ? path : `${dirname(path)}/.`;
  orUsageError(path, flag, () => accessSync(fsPath(target), constants.W_OK));
}

export function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(fsPath(path));
  } catch {
    return undefined;
  }
}

function orUsageError<T>(path: string, flag: string | undefined, check: () => T): T {
  try {
    return check();
  } catch (error) {
    throw new UsageError(`${flag ? `${flag} ` : ''}${fileError(error, path).message}`);
  }
}
