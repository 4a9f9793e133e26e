import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { scratchFolder } from './folders.js';

/**
 * Shell scripts that stand in front of the real ffmpeg and ffprobe and log each start.
 * `actions` maps a piece of ffmpeg's arguments to shell code that runs first; there `$REAL` is the real ffmpeg.
 */
export async function wrappedTools(actions = {}) {
  const folder = scratchFolder();
  const log = join(folder, 'starts');
  const tools = await findTools();
  const wrap = (name, cases) => {
    const lines = Object.entries(cases).map(([piece, code]) => `case "$*" in *${piece}*) ${code} ;; esac`);
    const script = ['#!/bin/sh', `REAL='${tools[name].path}'`, `echo $$ >> '${log}'`, ...lines, 'exec "$REAL" "$@"'];
    writeFileSync(join(folder, name), `${script.join('\n')}\n`, { mode: 0o755 });
    return join(folder, name);
  };
  const options = { ffmpeg: wrap('ffmpeg', actions), ffprobe: wrap('ffprobe', {}) };
  return {
    options,
    flags: ['--ffmpeg', options.ffmpeg, '--ffprobe', options.ffprobe],
    /** The ids of the processes started so far. */
    starts: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n').map(Number) : []),
  };
}

/** A process that has ended but is not yet reaped does not count. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}

export async function until(condition, what) {
  for (const deadline = Date.now() + 60_000; !condition(); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`);
  }
}
