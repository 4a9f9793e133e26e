// Runs npm and its node-gyp from a script that npm started, on every platform.
import { spawnSync } from 'node:child_process';

/** Prints to stderr only, since `npm pack --json` shares its stdout. Tells whether it succeeded. */
export function runNode(args, options) {
  return spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2], ...options }).status === 0;
}

/** Installs into `folder`, even from inside an `npm install --global`. */
export function npmInstall(folder, flags) {
  const here = ['--global=false', '--location=project', `--prefix=${folder}`];
  return runNode([process.env.npm_execpath, 'install', ...here, '--no-save', '--no-audit', '--no-fund', ...flags]);
}

export function nodeGyp(args, cwd) {
  const script = process.env.npm_config_node_gyp;
  // npm names its own node-gyp. Other package managers put one on PATH.
  if (script?.endsWith('.js')) return runNode([script, ...args], { cwd });
  return spawnSync(`node-gyp ${args.join(' ')}`, { cwd, stdio: 'inherit', shell: true }).status === 0;
}
