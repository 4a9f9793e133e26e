// `npm run build:sqlite`: gets a SQLite that loads, where the install left none. It works in an installed package too.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { driverName, RUNS_VERSION_13 } from '../dist/store/sqlite.js';
import { nodeGyp, npmInstall } from './npm.js';
import { packSqlite } from './packed-sqlite.js';

if (!loads() && !(RUNS_VERSION_13 ? compileVersion13() : installVersion12())) {
  console.error('vidtwin: SQLite could not be built, so there is no cache. It needs a C++ compiler, make and Python.');
  process.exitCode = 1;
}

function loads() {
  try {
    console.error(`vidtwin: ${driverName()} works`);
    return true;
  } catch {
    return false;
  }
}

function compileVersion13() {
  const folder = dirname(createRequire(import.meta.url).resolve('better-sqlite3-13/package.json'));
  return nodeGyp(['rebuild', '--release', '--force_build=1'], folder);
}

/** In a project of its own, whose one install script is allowed. That script downloads a binary, or else compiles one. */
function installVersion12() {
  const range = JSON.parse(readFileSync('package.json', 'utf8')).optionalDependencies['better-sqlite3'];
  const project = mkdtempSync(join(tmpdir(), 'vidtwin-sqlite-'));
  const manifest = { dependencies: { 'better-sqlite3': range }, allowScripts: { 'better-sqlite3': true } };
  try {
    writeFileSync(join(project, 'package.json'), JSON.stringify(manifest));
    return npmInstall(project, ['--ignore-scripts=false']) && packSqlite(join(project, 'node_modules/better-sqlite3'));
  } finally {
    rmSync(project, { recursive: true, force: true });
  }
}
