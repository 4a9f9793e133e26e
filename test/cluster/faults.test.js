import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { scan } from '../../dist/index.js';
import { cliUser } from '../helpers/cli.js';
import { folderWith, isolated } from '../helpers/samples.js';
import { isRunning, until } from '../helpers/wrappers.js';
import { assertEmptied, gatedTools, idleHere, redisFor, workerFor, workerProcess } from './setup.js';

// Most of each test is a wait, so a few run side by side.
describe('faults', { concurrency: 4 }, () => {
  let folder, expected;
  before(async () => {
    // Exact copies, which need no closer look.
    folder = await folderWith({ 'a.mp4': 'a', 'a2.mp4': 'a', 'b.mp4': 'b', 'b2.mp4': 'b' });
    expected = await scan([folder], isolated());
  });

  /** A scan whose worker is a process, stuck in the middle of a file. */
  async function stuckScan(t) {
    const [server, gate] = await Promise.all([redisFor(t), gatedTools(folder)]);
    const worker = await workerProcess(server, ['--redis', server.url, '--root', folder, ...gate.flags]);
    const hashed = [];
    const onProgress = ({ phase, path }) => phase === 'hashing' && path && hashed.push(path);
    const options = isolated({ redis: server.url, jobs: 1, onProgress });
    const report = scan([folder], options);
    await gate.reached();
    server.closeFirst(gate.open);
    const assertWhole = async () => {
      assert.deepEqual(await report, expected);
      assert.deepEqual([hashed.length, new Set(hashed).size], [4, 4]);
    };
    return { server, gate, worker, options, assertWhole };
  }

  for (const [what, signal] of Object.entries({
    'is killed': 'SIGKILL',
    freezes: 'SIGSTOP',
    'is stopped': 'SIGTERM',
  })) {
    test(`a worker that ${what} mid-file costs no file`, async (t) => {
      const { server, worker, assertWhole } = await stuckScan(t);
      worker.kill(signal);
      await assertWhole();
      await assertEmptied(server);
    });
  }

  test('a worker that answers but never finishes is overtaken, and ends its ffmpeg when the scan is over', async (t) => {
    const { server, gate, worker, assertWhole } = await stuckScan(t);
    await assertWhole();
    await until(() => worker.log().includes('Finished with a scan') && !gate.starts().some(isRunning), 'the worker');
    await assertEmptied(server);
  });

  test('a Redis that goes for good costs only speed', async (t) => {
    const { server, options, assertWhole } = await stuckScan(t);
    await server.stop();
    await assertWhole();
    assert.ok(options.warnings.includes(`lost Redis at ${server.url}; trying to reach it again`));
  });

  test('a Redis that freezes does not hold the scan up', async (t) => {
    const { server, assertWhole } = await stuckScan(t);
    server.signal('SIGSTOP');
    await assertWhole();
    server.signal('SIGCONT');
    await assertEmptied(server);
  });

  for (const isSaved of [false, true]) {
    test(`after a restart of Redis, ${isSaved ? 'with' : 'without'} its data, the worker goes on`, async (t) => {
      const many = await folderWith(Object.fromEntries([...'12345678'].map((name) => [`${name}.mp4`, 'a'])));
      const [server, gate, here] = await Promise.all([redisFor(t), gatedTools(many), gatedTools(many)]);
      const worker = await workerFor(server, [many], gate.options);
      const options = isolated({ redis: server.url, jobs: 1, ...here.options });
      const report = scan([many], options);
      await gate.reached();
      if (isSaved) await server.call('SAVE');
      await server.stop();
      await server.start();
      await until(() => options.warnings.some((text) => text.endsWith('is back')), 'the scan to reconnect');
      gate.open();
      await until(() => worker.done.length > 0, 'the worker to work again');
      here.open();
      const { groups, stats } = await report;
      assert.deepEqual([groups[0].files.length, stats.hashed], [8, 8]);
      await assertEmptied(server);
    });
  }

  test('an interrupted scan keeps what came back, and the next one does the rest', async (t) => {
    const server = await redisFor(t);
    await workerFor(server, [folder]);
    const stop = new AbortController();
    const options = isolated({ redis: server.url, ...idleHere() });
    const onProgress = ({ phase, done }) => phase === 'hashing' && done === 1 && stop.abort();
    await assert.rejects(scan([folder], { ...options, onProgress, signal: stop.signal }), { code: 'CANCELLED' });
    await assertEmptied(server);
    const { groups, stats } = await scan([folder], options);
    assert.deepEqual(groups, expected.groups);
    assert.ok(stats.cached >= 1 && stats.hashed >= 1 && stats.cached + stats.hashed === 4);
  });

  for (const isWorkerKilled of [false, true]) {
    test(`a killed scan's queue is removed by ${isWorkerKilled ? 'whoever comes next' : 'its worker'}`, async (t) => {
      const [server, gate] = await Promise.all([redisFor(t), gatedTools(folder)]);
      const worker = await workerProcess(server, ['--redis', server.url, '--root', folder, ...gate.flags]);
      const child = cliUser().start(['scan', folder, '--redis', server.url, '--jobs', '1', ...gate.flags]);
      server.closeFirst(gate.open);
      await server.call('SET', 'vidtwin:not-a-queue', 'stays');
      while (child.exitCode === null && (await server.call('KEYS', '*:lock')).length === 0) await sleep(100);
      for (const victim of isWorkerKilled ? [worker, child] : [child]) victim.kill('SIGKILL');
      await child.done;
      if (isWorkerKilled) {
        assert.ok((await server.call('DBSIZE')) > 1);
        await workerFor(server, [folder]);
      } else await until(() => worker.log().includes('Finished with a scan'), 'the worker to notice');
      assert.deepEqual(await server.call('KEYS', '*'), ['vidtwin:not-a-queue']);
    });
  }
});
