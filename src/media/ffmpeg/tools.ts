import { statSync } from 'node:fs';
import { VidtwinError } from '../../util/errors.js';
import { isProgram, makeRunnable, namedCandidate, rankedCandidates, type ToolName } from './locate.js';
import { runForOutput } from './process.js';

export type { ToolName };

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

const VERSION_OUTPUT_BYTES = 64 * 1024;
/** A virus scanner reads all of a large program before its first start. */
const VERSION_STALL_MS = 60_000;

const verified = new Map<string, Omit<Tool, 'source'>>();

export async function findTools({ ffmpeg, ffprobe, signal }: ToolOptions = {}): Promise<Tools> {
  const found = await Promise.all([findTool('ffmpeg', ffmpeg, signal), findTool('ffprobe', ffprobe, signal)]);
  return { ffmpeg: found[0], ffprobe: found[1] };
}

/** The newest binary that runs, in the first rank that has one. One that the user named is never swapped for another. */
export async function findTool(name: ToolName, explicit?: string, signal?: AbortSignal): Promise<Tool> {
  const named = namedCandidate(name, explicit);
  if (named) {
    const { path, source } = named;
    const tool = await verify(name, path, signal);
    if (typeof tool !== 'string') return { ...tool, source };
    throw new VidtwinError('FFMPEG_MISSING', `${tool}. Point ${source} at a working ${name}, or leave it out`, {
      path,
    });
  }
  const problems: string[] = [];
  for (const rank of rankedCandidates(name)) {
    const working: Tool[] = [];
    for (const { path, source } of rank) {
      const tool = makeRunnable(path) ?? (await verify(name, path, signal));
      if (typeof tool === 'string') problems.push(` (${path}: ${tool})`);
      else working.push({ ...tool, source });
    }
    if (working.length > 0) return working.sort(newestFirst)[0];
  }
  const remedy = `Install ffmpeg (apt install ffmpeg, brew install ffmpeg or winget install ffmpeg), or name it with --${name} or VIDTWIN_${name.toUpperCase()}`;
  throw new VidtwinError('FFMPEG_MISSING', `no working ${name} was found${problems.join('')}. ${remedy}`);
}

/**
 * Text that changes whenever `findTools` might give other programs, so that a failure can be remembered against it.
 * It starts no process and never throws. Which candidate wins depends on running them, so it names every one.
 */
export function toolsIdentity(options: ToolOptions = {}): string {
  const candidates = (['ffmpeg', 'ffprobe'] as const).flatMap(
    (name) => namedCandidate(name, options[name]) ?? rankedCandidates(name).flat(),
  );
  return JSON.stringify(candidates.map(({ path }) => [path, ...sizeAndTime(path)]));
}

function sizeAndTime(path: string): number[] {
  try {
    const { size, mtimeMs } = statSync(path);
    return [size, mtimeMs];
  } catch {
    return [];
  }
}

function newestFirst({ libavformat: a }: Tool, { libavformat: b }: Tool): number {
  return b[0] - a[0] || b[1] - a[1];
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
