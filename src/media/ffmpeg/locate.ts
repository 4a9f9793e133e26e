import { accessSync, chmodSync, constants, existsSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, delimiter, dirname, isAbsolute, join, resolve } from 'node:path';

/** Where ffmpeg and ffprobe may be. Nothing here starts a process. */

export type ToolName = 'ffmpeg' | 'ffprobe';

export interface Candidate {
  path: string;
  /** A flag, a variable, a package or PATH. */
  source: string;
}

const PLATFORM = `${process.platform}-${process.arch}`;
const ENDING = process.platform === 'win32' ? '.exe' : '';
const require = createRequire(import.meta.url);

/** The program that the user chose, by an option or a variable. */
export function namedCandidate(name: ToolName, explicit?: string): Candidate | undefined {
  const variable = `VIDTWIN_${name.toUpperCase()}`;
  const named = explicit ?? (process.env[variable] || undefined);
  if (named === undefined) return undefined;
  const path = (basename(named) === named ? onPath(named) : undefined) ?? resolve(named);
  return { path, source: explicit === undefined ? variable : `--${name}` };
}

/** The programs that exist, in ranks. A later rank holds old builds, and serves only when no earlier one runs. */
export function rankedCandidates(name: ToolName): Candidate[][] {
  const installed = { source: 'PATH', path: onPath(name) };
  const ranks =
    name === 'ffmpeg'
      ? [
          [installed, { source: 'ffmpeg-static', path: optional<string | null>('ffmpeg-static') ?? undefined }],
          [{ source: '@ffmpeg-installer/ffmpeg', path: optional<{ path: string }>('@ffmpeg-installer/ffmpeg')?.path }],
        ]
      : [
          [installed],
          [{ source: '@ffprobe-installer', path: inPackage(`@ffprobe-installer/${PLATFORM}`, name) }],
          [
            {
              source: 'ffprobe-static',
              path: inPackage('ffprobe-static', 'bin', process.platform, process.arch, name),
            },
          ],
        ];
  return ranks.map((rank) =>
    rank.filter((found): found is Candidate => found.path !== undefined && existsSync(found.path)),
  );
}

/** Some packages leave the run bit to an install script, which npm may have blocked. Says what to do if it cannot be set. */
export function makeRunnable(path: string): string | undefined {
  try {
    if (!isProgram(path)) chmodSync(path, 0o755);
    return undefined;
  } catch {
    return 'it may not be run; its owner can mend that with chmod a+rx';
  }
}

export function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function onPath(name: string): string | undefined {
  const file = name.toLowerCase().endsWith(ENDING) ? name : name + ENDING;
  // Windows allows quotes around a folder.
  const folders = (process.env.PATH ?? '').split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, '$1'));
  return folders
    .filter((folder) => isAbsolute(folder))
    .map((folder) => join(folder, file))
    .find(isProgram);
}

/** Optional packages vanish when their install fails, and some throw on a platform they lack. */
function optional<T>(name: string): T | undefined {
  try {
    return require(name) as T;
  } catch {
    return undefined;
  }
}

/** Finds a program without loading its package. On a platform that it lacks, ffprobe-static would end the process. */
function inPackage(name: string, ...file: string[]): string | undefined {
  try {
    return join(dirname(require.resolve(`${name}/package.json`)), ...file) + ENDING;
  } catch {
    return undefined;
  }
}
