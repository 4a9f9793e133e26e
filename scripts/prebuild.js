// npm's prepack step: fills prebuilds/ with the addon for each platform that this machine can compile for, or for those
// named, and with the SQLite of Node.js 20. A binary built elsewhere from the same sources is kept; any other is removed.
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { RUNS_VERSION_13 } from '../dist/store/sqlite.js';
import { nodeGyp } from './npm.js';
import { packSqlite } from './packed-sqlite.js';
import { COMMON_FLAGS, toolchains } from './toolchains.js';

const HOST = `${process.platform}-${process.arch}`;
const ADDON = 'vidtwin.node';
const STAMP = 'sources.sha256';

const scratch = mkdtempSync(join(tmpdir(), 'vidtwin-prebuild-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
const known = toolchains(scratch);
const sources = readdirSync('native')
  .filter((name) => /\.(cc|h)$/.test(name))
  .sort()
  .map((name) => join('native', name));
const digest = digestOf([...sources, 'scripts/toolchains.js', 'binding.gyp']);

mkdirSync('prebuilds', { recursive: true });
for (const target of readdirSync('prebuilds').filter((name) => !isCurrent(name))) {
  for (const name of [ADDON, STAMP]) rmSync(fileOf(target, name), { force: true });
}
const named = process.argv.slice(2);
for (const target of named.length > 0 ? named : new Set([HOST, ...Object.keys(known)])) {
  if (isCurrent(target) || build(target)) console.error(`prebuilt for ${target}`);
  else console.error(`NOT prebuilt for ${target}: it needs ${known[target]?.compiler ?? "that platform's compiler"}`);
}
if (!named.every(isCurrent)) process.exitCode = 1;
if (!RUNS_VERSION_13 && packSqlite(resolve('node_modules/better-sqlite3'))) {
  console.error(`packed SQLite for Node.js ${process.versions.node} on ${HOST}`);
}

function build(target) {
  const built = compile(known[target]) ?? (target === HOST ? compileWithGyp() : undefined);
  if (!built) return false;
  cpSync(built, fileOf(target, ADDON));
  writeFileSync(fileOf(target, STAMP), digest);
  return true;
}

/** A missing compiler is passed over. One that fails ends the packing. */
function compile(toolchain) {
  if (!toolchain || spawnSync(toolchain.compiler, ['--version']).status !== 0) return undefined;
  const { compiler, flags, before } = toolchain;
  const output = join(scratch, ADDON);
  const units = sources.filter((name) => name.endsWith('.cc'));
  const strictness = process.env.CI ? ['-Werror'] : [];
  for (const [program, ...args] of [
    ...before,
    [compiler, ...COMMON_FLAGS, ...strictness, ...units, ...flags, '-o', output],
  ]) {
    execFileSync(program, args, { stdio: ['ignore', 2, 2] });
  }
  return output;
}

function compileWithGyp() {
  return nodeGyp(['rebuild']) ? join('build', 'Release', ADDON) : undefined;
}

function isCurrent(target) {
  const [addon, stamp] = [fileOf(target, ADDON), fileOf(target, STAMP)];
  return existsSync(addon) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest;
}

function fileOf(target, name) {
  return join('prebuilds', target, name);
}

function digestOf(files) {
  return files.reduce((hash, file) => hash.update(readFileSync(file)), createHash('sha256')).digest('hex');
}
