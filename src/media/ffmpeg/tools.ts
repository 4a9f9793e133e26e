import { accessSync, constants, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, isAbsolute, join, resolve, sep } from 'node:path';
import { VidtwinError } from '../../util/errors.js';
import { runForOutput } from './process.js';

export type ToolName = 'ffmpeg' | 'ffprobe';

export interface Tool {
  path: string;
  version: string;
  /** Where it was found: a flag, a variable, a package or PATH. */
  source: string;
  /** The major and minor version of libavformat, as 59.27 for ffmpeg 5.1. Builds from git have no other number. */
  libavformat: [number, number];
}

export interface Tools {
  ffmpeg: Tool;
  ffprobe: Tool;
}

export interface ToolOptions {
  ffmpeg?: string;
  ffprobe?: string;
  signal?: AbortSignal;
}

type Source = [name: string, locate: () => string | null | undefined];

const VERSION_OUTPUT_BYTES = 64 * 1024;
const VERSION_STALL_MS = 20_000;
const require = createRequire(import.meta.url);

const SOURCES: Record<ToolName, Source[]> = {
  ffmpeg: [
    ['ffmpeg-static', () => optional<string | null>('ffmpeg-static')],
    ['PATH', () => onPath('ffmpeg')],
    ['@ffmpeg-installer/ffmpeg', () => optional<{ path: string }>('@ffmpeg-installer/ffmpeg')?.path],
  ],
  ffprobe: [
    ['PATH', () => onPath('ffprobe')],
    ['ffprobe-static', () => (hasStaticFfprobe() ? optional<{ path: string }>('ffprobe-static')?.path : undefined)],
  ],
};

const verified = new Map<string, Omit<Tool, 'source'>>();

export async function findTools({ ffmpeg, ffprobe, signal }: ToolOptions = {}): Promise<Tools> {
  const found = await Promise.all([findTool('ffmpeg', ffmpeg, signal), findTool('ffprobe', ffprobe, signal)]);
  return { ffmpeg: found[0], ffprobe: found[1] };
}

/** The first binary that runs. One that the user named is never swapped for another. */
export async function findTool(name: ToolName, explicit?: string, signal?: AbortSignal): Promise<Tool> {
  const variable = `VIDTWIN_${name.toUpperCase()}`;
  const named = explicit ?? (process.env[variable] || undefined);
  if (named !== undefined) {
    const source = explicit === undefined ? variable : `--${name}`;
    const path = (named.includes(sep) ? undefined : onPath(named)) ?? resolve(named);
    const tool = await verify(name, path, signal);
    if (typeof tool !== 'string') return { ...tool, source };
    throw new VidtwinError('FFMPEG_MISSING', `${tool}. Point ${source} at a working ${name}, or leave it out`, {
      path,
    });
  }
  const problems: string[] = [];
  for (const [source, locate] of SOURCES[name]) {
    const path = locate();
    if (!path || !isProgram(path)) continue;
    const tool = await verify(name, path, signal);
    if (typeof tool !== 'string') return { ...tool, source };
    problems.push(` (${path}: ${tool})`);
  }
  const remedy = `Install ffmpeg (apt install ffmpeg, brew install ffmpeg or winget install ffmpeg), or name it with --${name} or ${variable}`;
  throw new VidtwinError('FFMPEG_MISSING', `no working ${name} was found${problems.join('')}. ${remedy}`);
}

/** The tool at `path`, or what is wrong with it. */
async function verify(name: ToolName, path: string, signal?: AbortSignal): Promise<Omit<Tool, 'source'> | string> {
  if (!isProgram(path)) return 'there is no program at this path';
  const known = verified.get(`${name} ${path}`);
  if (known) return known;
  try {
    const limits = { maxBytes: VERSION_OUTPUT_BYTES, stallMs: VERSION_STALL_MS };
    const text = (await runForOutput(path, ['-version'], { signal, ...limits })).stdout.toString();
    const version = new RegExp(`^${name} version (\\S+)`, 'm').exec(text)?.[1];
    if (version === undefined) return `it does not answer -version as ${name} does`;
    const [, major = 0, minor = 0] = /^libavformat\s+(\d+)\.\s*(\d+)/m.exec(text) ?? [];
    const tool = { path, version, libavformat: [Number(major), Number(minor)] satisfies Tool['libavformat'] };
    verified.set(`${name} ${path}`, tool);
    return tool;
  } catch (error) {
    if (!(error instanceof VidtwinError) || error.code === 'CANCELLED') throw error;
    return error.reason;
  }
}

function onPath(name: string): string | undefined {
  const file = process.platform === 'win32' && !name.endsWith('.exe') ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  return folders.map((folder) => join(folder, file)).find(isProgram);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Optional packages vanish when their install fails, and some throw on a platform they lack. */
function optional<T>(name: string): T | undefined {
  try {
    return require(name) as T;
  } catch {
    return undefined;
  }
}

/** On any other platform, loading ffprobe-static ends the process. */
function hasStaticFfprobe(): boolean {
  return process.platform === 'darwin'
    ? ['x64', 'arm64'].includes(process.arch)
    : ['linux', 'win32'].includes(process.platform);
}
