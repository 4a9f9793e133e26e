// Runs every test/**/*.test.js, or those whose path contains an argument. Node 20's runner takes no globs.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, sep } from 'node:path';

const filters = process.argv.slice(2);
const files = readdirSync('test', { recursive: true })
  .map((name) => name.replaceAll(sep, '/'))
  .filter((name) => name.endsWith('.test.js') && (filters.length === 0 || filters.some((text) => name.includes(text))))
  .map((name) => join('test', name))
  .sort();
if (files.length === 0) throw new Error(`no test file matches ${filters.join(', ')}`);
const flags = ['--test', '--test-reporter=spec', `--test-concurrency=${availableParallelism()}`];
process.exitCode = spawnSync(process.execPath, [...flags, ...files], { stdio: 'inherit' }).status ?? 1;
