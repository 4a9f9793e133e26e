import { spawnSync } from 'node:child_process';
import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const CLI = fileURLToPath(new URL('../bin/vidtwin.js', import.meta.url));

export const RUNS = Number(process.env.RUNS ?? 5);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const peakMB = () => Math.round(process.resourceUsage().maxRSS / 1024);

/** What `work` gave, and how long it took. */
export function timed(work) {
  const start = performance.now();
  const result = work();
  return { result, seconds: (performance.now() - start) / 1000 };
}

const PRINT_USAGE = fileURLToPath(new URL('print-usage.cjs', import.meta.url));

/** Runs Node to the end, and gives its time, its output, its peak memory and its main thread's share of the work. */
export function timeNode(args, env = {}, { isBare = false } = {}) {
  const options = { env: { ...process.env, ...env }, encoding: 'utf8', maxBuffer: 2 ** 30 };
  const { result, seconds } = timed(() =>
    spawnSync(process.execPath, isBare ? args : ['--require', PRINT_USAGE, ...args], options),
  );
  if (result.status !== 0) throw new Error(`node ${args.join(' ')} failed: ${result.stderr}`);
  return { seconds, stdout: result.stdout, ...(!isBare && JSON.parse(result.stderr.trim().split('\n').at(-1))) };
}

export async function inScratchFolder(work) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'vidtwin-bench-')));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
