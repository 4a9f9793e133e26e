// Installs the package outside the checkout in the three ways people do, and scans natively with each.
// The git installs take the last commit. Run it after `npm ci`, with `npm run check:package`.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeCopy, makeVideo } from '../fixtures/videos.js';

const CONSUMER = `
import { hashVideo, scan, search, DEFAULT_SEARCH_TOLERANCE, type MatchGroup, type Report } from 'vidtwin';

const report: Report = await scan(['../videos'], { cache: false });
const hashes = await Promise.all(report.groups[0].files.map(({ path }) => hashVideo(path)));
const groups: MatchGroup[] = search(hashes, DEFAULT_SEARCH_TOLERANCE);
console.log(report.stats.kernel, groups.length);
`;

const work = mkdtempSync(join(tmpdir(), 'vidtwin-package-'));
process.on('exit', () => rmSync(work, { recursive: true, force: true }));
const env = {
  // As from a user's shell, not from inside `npm run`.
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name)),
  ),
  XDG_CACHE_HOME: join(work, 'cache'),
  XDG_DATA_HOME: join(work, 'data'),
  npm_config_better_sqlite3_local_prebuilds: offerBuiltSqlite(),
};

const videos = folder('videos');
await makeCopy(await makeVideo(join(videos, 'original.mp4')), join(videos, 'copy.mkv'), { filter: 'scale=160:-2' });
await makeVideo(join(videos, 'other.mp4'), { seed: 2 });

const [{ filename }] = JSON.parse(run('npm', ['pack', '--json', '--pack-destination', work], '.'));
const gitUrl = `git+${pathToFileURL(resolve('.')).href}`;

const fromTarball = installLocally('from-tarball', join(work, filename));
checkCommand('npm pack', join(fromTarball, 'node_modules/.bin/vidtwin'));
checkLibrary(fromTarball);
checkCommand('a git URL', join(installLocally('from-git', gitUrl), 'node_modules/.bin/vidtwin'));
run('npm', ['install', '--global', '--prefix', folder('global'), gitUrl], work);
checkCommand('a git URL, globally', join(work, 'global/bin/vidtwin'));

function installLocally(name, source) {
  const project = folder(name);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ private: true, type: 'module' }));
  run('npm', ['install', source], project);
  return project;
}

function checkCommand(source, command) {
  const { groups, stats } = JSON.parse(run(command, ['scan', videos, '--no-cache', '--format', 'json', '-q'], work));
  assert.deepEqual(stats, { files: 3, hashed: 3, cached: 0, kernel: 'native' });
  const paths = groups.map(({ files }) => files.map(({ path }) => path));
  assert.deepEqual(paths, [[join(videos, 'original.mp4'), join(videos, 'copy.mkv')]]);
  assert.match(run(command, ['doctor'], work), /cache +ok/);
  console.log(`installed from ${source}: scans natively`);
}

/** Compiles a strict TypeScript program against the published types, and runs it. */
function checkLibrary(project) {
  writeFileSync(join(project, 'use.ts'), CONSUMER);
  const types = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
  run(
    resolve('node_modules/.bin/tsc'),
    ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types, 'use.ts'],
    project,
  );
  assert.equal(run(process.execPath, ['use.js'], project), 'native 1\n');
  console.log('imported as a typed library');
}

/** better-sqlite3 takes minutes to compile, so its installer is offered the checkout's binary as a prebuilt one. */
function offerBuiltSqlite() {
  const source = 'node_modules/better-sqlite3';
  const { version } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  const prebuilds = folder('prebuilds');
  execFileSync('tar', ['-czf', join(prebuilds, name), '-C', source, 'build/Release/better_sqlite3.node']);
  return prebuilds;
}

function folder(name) {
  mkdirSync(join(work, name));
  return join(work, name);
}

function run(program, args, cwd) {
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}
