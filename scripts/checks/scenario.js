// What a user does with an installed vidtwin: `node scenario.js <the package's folder> <videos>`.
// It needs only Node's own modules, so that any platform's Node.js can run it. It works on a copy of the videos.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [root, source] = process.argv.slice(2).map((path) => resolve(path));
const [ORIGINAL, COPY] = ['original.mp4', 'copy é 日本.mkv'];
const command = join(root, 'bin', 'vidtwin.js');
const home = realpathSync(mkdtempSync(join(tmpdir(), 'vidtwin-user-')));
process.on('exit', () => rmSync(home, { recursive: true, force: true }));
Object.assign(process.env, { XDG_CACHE_HOME: join(home, 'cache'), XDG_DATA_HOME: join(home, 'data') });
const [videos, quarantine, reportFile] = ['videos', 'quarantine', 'report.json'].map((name) => join(home, name));
mkdirSync(videos);
for (const name of readdirSync(source)) copyFileSync(join(source, name), join(videos, name));

const checks = examine();
await cancelScan();
scanTwice();
cleanAndUndo();
const version = (name) => `${name} ${checks[name].split(' ')[0]} from ${/from (\S+?)(\.|$)/.exec(checks[name])[1]}`;
const parts = [checks.kernel, /better-sqlite3 \S+/.exec(checks.cache)[0], version('ffmpeg'), version('ffprobe')];
console.log(`Node.js ${process.versions.node} on ${process.platform} ${process.arch}; ${parts.join('; ')}`);

function examine() {
  const { checks } = JSON.parse(vidtwin('doctor', '--format', 'json'));
  assert.deepEqual(
    checks.filter(({ status }) => status !== 'ok'),
    [],
  );
  return Object.fromEntries(checks.map(({ name, message }) => [name, message]));
}

/** Through the library, and by Ctrl-C where a program can send one. */
async function cancelScan() {
  const { scan } = await import(pathToFileURL(join(root, 'dist', 'index.js')));
  const controller = new AbortController();
  const onProgress = ({ phase, done }) => phase === 'hashing' && done > 0 && controller.abort();
  const options = { cache: false, jobs: 1, signal: controller.signal, onProgress };
  await assert.rejects(scan([videos], options), { code: 'CANCELLED' });
  if (process.platform === 'win32') return;

  const cache = join(home, 'cancelled.sqlite');
  const child = spawn(process.execPath, [command, 'scan', videos, '--cache', cache], { stdio: 'ignore' });
  // By the time that the cache exists, the scan is listening.
  const watch = setInterval(() => existsSync(cache) && child.kill('SIGINT') && clearInterval(watch), 5);
  const ending = await once(child, 'close');
  clearInterval(watch);
  assert.deepEqual(ending, [130, null]);
}

function scanTwice() {
  for (const [hashed, cached] of [
    [3, 0],
    [0, 3],
  ]) {
    vidtwin('scan', videos, '--output', reportFile, '-q');
    const { stats, groups, skipped } = JSON.parse(readFileSync(reportFile, 'utf8'));
    assert.deepEqual([skipped, stats.hashed, stats.cached, stats.kernel], [[], hashed, cached, 'native']);
    assert.deepEqual(
      groups.map(({ files }) => files.map(({ path }) => basename(path))),
      [[ORIGINAL, COPY]],
    );
  }
}

function cleanAndUndo() {
  vidtwin('clean', reportFile, '--quarantine', quarantine, '--apply');
  assert.deepEqual(readdirSync(videos).sort(), [ORIGINAL, 'other.ts']);
  vidtwin('undo', quarantine);
  assert.ok(readFileSync(join(videos, COPY)).equals(readFileSync(join(source, COPY))));
}

function vidtwin(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [command, ...args], { encoding: 'utf8' });
  assert.equal(status, 0, `vidtwin ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout;
}
