import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { openDatabase } from '../../dist/store/sqlite.js';
import { seededRandom } from '../../fixtures/random.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, groupNames, skipCodes } from '../helpers/samples.js';
import { isRunning, until, wrappedTools } from '../helpers/wrappers.js';

const folder = await folderWith({ '1.mp4': 'a', '2.mp4': 'a-small', 'odd.mp4': 'b' });
const GROUPS = [['1.mp4', '2.mp4']];

/** An ffmpeg that, for one file, ignores SIGTERM and waits for a child of its own. */
async function hangingTools() {
  const pidFile = join(scratchFolder(), 'pid');
  const tools = await wrappedTools({ 'odd.mp4': `trap "" TERM; sleep 600 & echo $! >> '${pidFile}'; wait` });
  const sleepers = () => (existsSync(pidFile) ? (readFileSync(pidFile, 'utf8').match(/\d+/g) ?? []).map(Number) : []);
  return {
    ...tools,
    sleepers,
    allGone: () => until(() => ![...tools.starts(), ...sleepers()].some(isRunning), 'ffmpeg to end'),
  };
}

/** Calls `count` with the number of files hashed so far, as `--verbose` tells it. */
function onHashed(child, count) {
  let log = '';
  child.stderr.on('data', (text) => count((log += text).match(/Hashing \d+\//g)?.length ?? 0));
}

for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
  test(`${signal} stops the scan, leaves no process, and keeps finished work`, async () => {
    const [user, tools] = [cliUser(), await hangingTools()];
    await user.json([folder, '--exclude', 'odd.mp4', '--exclude', '2.mp4']);
    const child = user.start([folder, '--verbose', '--jobs', '2', ...tools.flags]);
    let hashed = 0;
    onHashed(child, (count) => (hashed = count));
    await until(() => hashed === 1 && tools.sleepers().length > 0, 'one file to finish and one to hang');
    child.kill(signal);
    const { status, stdout, stderr } = await child.done;
    assert.deepEqual([status, stdout], [130, '']);
    assert.doesNotMatch(stderr, /\n +at /);
    await tools.allGone();
    const { stats } = await user.json([folder]);
    assert.deepEqual([stats.cached, stats.hashed], [2, 1]);
  });
}

test('a hung ffmpeg costs one file, and only this time', async () => {
  const [user, tools] = [cliUser(), await hangingTools()];
  const report = await user.json([folder, ...tools.flags], { env: { VIDTWIN_STALL_SECONDS: '2' } });
  assert.deepEqual([skipCodes(report, folder), groupNames(report, folder)], [{ 'odd.mp4': 'TIMEOUT' }, GROUPS]);
  await tools.allGone();
  assert.equal((await user.json([folder])).stats.hashed, 1);
});

test('a slow ffmpeg that makes progress is left to finish', async () => {
  // Twenty single bytes over 4 s, then the rest.
  const trickle = 'for i in $(seq 20); do dd bs=1 count=1 2>/dev/null; sleep 0.2; done; cat';
  const tools = await wrappedTools({ 'odd.mp4': `"$REAL" "$@" | { ${trickle}; }; exit` });
  const { skipped, stats } = await cliUser().json([folder, ...tools.flags], { env: { VIDTWIN_STALL_SECONDS: '2' } });
  assert.deepEqual([skipped, stats.hashed], [[], 3]);
});

test('after 20 kills at random moments the cache opens each time, and the report is the undisturbed one', async () => {
  const names = ['a', 'a-small', 'b', 'c'];
  const videos = await folderWith({
    ...Object.fromEntries(names.map((name) => [`${name}.mp4`, name])),
    'x.mp4': Buffer.from('text'),
  });
  const startMs = performance.now();
  const undisturbed = await cliUser().json([videos]);
  const wholeMs = performance.now() - startMs;
  const findings = (report) => ({ ...report, stats: report.stats.hashed + report.stats.cached });

  const [user, random] = [cliUser(), seededRandom('kills')];
  for (let kills = 0; kills < 20;) {
    const before = countFiles(user.cacheFile);
    const child = user.start([videos, '--verbose']);
    let hashed = 0;
    onHashed(child, (count) => (hashed = count));
    await Promise.race([sleep(random.between(0.05, 0.9) * wholeMs), child.done]);
    child.kill('SIGKILL');
    const { signal, stderr } = await child.done;
    assert.doesNotMatch(stderr, /warning: .*cache/);
    const files = countFiles(user.cacheFile);
    assert.ok(files >= before + hashed, 'finished work was lost');
    if (signal === 'SIGKILL') kills++;
    if (files <= names.length && kills < 20) continue;
    assert.deepEqual(findings(await user.json([videos])), findings(undisturbed));
    // The cache is full, so the next kills get a new scan to interrupt.
    rmSync(dirname(user.cacheFile), { recursive: true });
  }
});

function countFiles(file) {
  if (!existsSync(file)) return 0;
  const database = openDatabase(file);
  try {
    assert.equal(database.pragma('integrity_check', { simple: true }), 'ok');
    const isSetUp = database.pragma('user_version', { simple: true }) > 0;
    return isSetUp ? database.prepare('SELECT count(*) FROM files').pluck().get() : 0;
  } finally {
    database.close();
  }
}
