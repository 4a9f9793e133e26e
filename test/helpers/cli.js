import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from './folders.js';

export const CLI = fileURLToPath(new URL('../../bin/vidtwin.js', import.meta.url));

/**
 * A user with cache and data folders of their own. Each method takes the command's arguments, then
 * `{ env, cwd, input, via }`, where `via` is a program with arguments that runs the command.
 * - `start` gives the child process, with a promise `done` of `{ status, signal, stdout, stderr }`.
 * - `run` gives that promise.
 * - `json` adds `--format json`, insists on status 0, and gives the parsed output.
 */
export function cliUser(baseEnv = {}) {
  const home = scratchFolder();
  const folders = { XDG_CACHE_HOME: join(home, 'cache'), XDG_DATA_HOME: join(home, 'data') };
  // The test runner sets FORCE_COLOR when it writes to a terminal.
  const env = { ...process.env, FORCE_COLOR: undefined, ...folders, ...baseEnv };
  const start = (args, { via = [], ...options } = {}) => {
    const [program, ...rest] = [...via, process.execPath, CLI, ...args];
    return startProgram(program, rest, { ...options, env: { ...env, ...options.env } });
  };
  const run = (args, options) => start(args, options).done;
  const json = async (args, options) => {
    const { status, stdout, stderr } = await run([...args, '--format', 'json'], options);
    assert.equal(status, 0, stderr);
    return JSON.parse(stdout);
  };
  return { home, env, cacheFile: join(home, 'cache', 'vidtwin', 'cache.sqlite'), start, run, json };
}

/** Runs the command once, as a new user. */
export function runCli(args, options) {
  return cliUser().run(args, options);
}

export function startProgram(program, args, { input = '', ...options } = {}) {
  const child = spawn(program, args, options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  // A command that exits without reading its input is not a fault of the test.
  child.stdin.on('error', () => {}).end(input);
  child.done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  return child;
}
