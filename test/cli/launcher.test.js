import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { CLI } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';

/** The real launcher, before a `main` with this body. */
function launcherOf(body) {
  const root = scratchFolder();
  cpSync(dirname(CLI), join(root, 'bin'), { recursive: true });
  mkdirSync(join(root, 'dist/bundle'), { recursive: true });
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(root, 'dist/bundle/main.js'), `export async function main() { ${body} }`);
  return join(root, 'bin/vidtwin.js');
}

test('the command has 16 threads for file calls, unless told otherwise', { skip: process.platform !== 'linux' }, () => {
  const launcher = launcherOf(`console.log((await import('node:fs')).readdirSync('/proc/self/task').length + '')`);
  const threadsWith = (size) =>
    Number(execFileSync(process.execPath, [launcher], { env: { ...process.env, UV_THREADPOOL_SIZE: size } }));
  assert.equal(threadsWith(undefined) - threadsWith('2'), 14);
});

test('a command that throws or never finishes does not exit as a success', () => {
  const bodies = ['', 'process.exitCode = 2', 'throw new Error()', 'await new Promise(() => {})'];
  assert.deepEqual(
    bodies.map((body) => spawnSync(process.execPath, [launcherOf(body)]).status),
    [0, 2, 1, 13],
  );
});
