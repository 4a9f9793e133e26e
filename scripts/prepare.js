// npm's prepare step: builds dist/ after an install in a checkout, and before packing.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// A global install from git, like `npm ci --omit=dev`, brings no compiler.
if (!existsSync('node_modules/typescript')) {
  const here = ['--global=false', '--location=project', `--prefix=${process.cwd()}`];
  const onlyFetch = ['--include=dev', '--ignore-scripts', '--no-save', '--no-audit', '--no-fund'];
  run([process.env.npm_execpath, 'install', ...here, ...onlyFetch]);
}
run(['node_modules/typescript/bin/tsc']);
run(['scripts/build-page.js']);

/** Prints to stderr only, since `npm pack --json` shares its stdout. */
function run(args) {
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', process.stderr, process.stderr] });
  if (status !== 0) process.exit(status ?? 1);
}
