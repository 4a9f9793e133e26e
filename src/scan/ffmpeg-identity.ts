import { statSync } from 'node:fs';
import type { ToolOptions } from '../media/ffmpeg/tools.js';

/** Tells one ffmpeg and ffprobe from another by path, size and mtime, so that no process starts for it. */
export function ffmpegIdentity(options: ToolOptions): string {
  const programs = (['ffmpeg', 'ffprobe'] as const).map((name) => {
    const path = options[name] ?? process.env[`VIDTWIN_${name.toUpperCase()}`];
    const stats = path ? statSync(path, { throwIfNoEntry: false }) : undefined;
    return [path, stats?.size, stats?.mtimeMs];
  });
  return JSON.stringify(programs);
}
