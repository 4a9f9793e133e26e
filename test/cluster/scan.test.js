import assert from 'node:assert/strict';
import { copyFileSync, cpSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { before, test } from 'node:test';
import { joinCluster } from '../../dist/cluster/scanner/cluster.js';
import { hashFiles, scan } from '../../dist/index.js';
import { createLocalInspector } from '../../dist/verify/local-inspector.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, groupNames, isolated, sample } from '../helpers/samples.js';
import { until, wrappedTools } from '../helpers/wrappers.js';
import { assertEmptied, idleHere, redisFor, workerFor } from './setup.js';

/** One pair needs a closer look. */
const FILES = { 'a.mp4': 'a', 'a-small.mp4': 'a-small', 'more/b.mp4': 'b', 'more/b2.mp4': 'b' };
let folder, expected;
before(async () => {
  folder = await folderWith(FILES);
  expected = await scan([folder], isolated());
  assert.equal(expected.groups.length, 2);
});

const hashedBy = ({ done }, root) =>
  done.flatMap(({ kind, paths }) => (kind === 'hash' ? [relative(root, paths[0])] : [])).sort();

function mirrorOf(source) {
  const mirror = scratchFolder();
  cpSync(source, mirror, { recursive: true, preserveTimestamps: true });
  return mirror;
}

test('a worker with another path to the videos gives the report of a local scan, and fills the cache', async (t) => {
  const server = await redisFor(t);
  const mirror = mirrorOf(folder);
  const worker = await workerFor(server, [{ scanPath: folder, localPath: mirror }]);
  const options = isolated({ redis: server.url });
  assert.deepEqual(await scan([folder], { ...options, ...idleHere() }), expected);
  assert.deepEqual(hashedBy(worker, mirror), Object.keys(FILES).sort());
  assert.equal(worker.done.filter(({ kind }) => kind === 'look').length, 1);
  assert.deepEqual(await server.call('KEYS', '*'), []);

  const [tools, jobsDone] = [await wrappedTools(), worker.done.length];
  const again = await scan([folder], { ...options, ...tools.options });
  assert.deepEqual([again.groups, again.stats.cached], [expected.groups, 4]);
  assert.deepEqual([tools.starts(), worker.done.length, options.warnings], [[], jobsDone, []]);
});

test('each worker gets the files under its roots, and settings and odd names travel', async (t) => {
  const server = await redisFor(t);
  const top = await folderWith({ 'one/-a\n"=:.mp4': 'a', 'one-more/caf\udce9.mp4': 'a' });
  const roots = [join(top, 'one'), join(top, 'one-more')];
  const workers = await Promise.all(roots.map((root) => workerFor(server, [root])));
  const settings = { parts: true, skipSeconds: 0.5, spanSeconds: 3, cropdetect: 'none' };
  const report = await scan([top], isolated({ ...settings, redis: server.url, hasher: idleHere().hasher }));
  assert.deepEqual(report, await scan([top], isolated(settings)));
  assert.deepEqual(
    workers.map((worker, i) => hashedBy(worker, roots[i])),
    [['-a\n"=:.mp4'], ['caf\udce9.mp4']],
  );
});

test('what a worker lacks, has another version of, or cannot decode is done here', async (t) => {
  const server = await redisFor(t);
  const own = await folderWith({ ...FILES, 'a-small.mp4': 'a', 'junk.mp4': Buffer.from('no video') });
  const outside = await folderWith({ 'a3.mp4': 'a' });
  const mirror = mirrorOf(own);
  rmSync(join(mirror, 'a.mp4'));
  copyFileSync(await sample('a'), join(mirror, 'more/b.mp4'));
  const worker = await workerFor(server, [{ scanPath: own, localPath: mirror }], { jobs: 64 });
  const options = isolated({ redis: server.url, jobs: 1 });
  const report = await scan([own, outside], options);
  assert.deepEqual(report, await scan([own, outside], isolated()));
  assert.equal(report.skipped[0].code, 'NOT_VIDEO');
  assert.ok(hashedBy(worker, mirror).every((name) => ['a-small.mp4', 'more/b2.mp4'].includes(name)));
  assert.equal(options.warnings.length, 1);
  assert.match(options.warnings[0], /^worker attic leaves files to other machines, such as .*(differs|no such file)/);
});

test('looks are shared, and an end-to-end check never is', async (t) => {
  const server = await redisFor(t);
  const worker = await workerFor(server, [folder]);
  const [a, b] = (await hashFiles([join(folder, 'a.mp4'), join(folder, 'a-small.mp4')], isolated())).values();
  const local = await createLocalInspector();
  t.after(() => local.close());
  const { hasher, inspector } = idleHere();
  const inspect = (...args) => (args[2] === 'verify' ? local : inspector).inspect(...args);
  const cluster = await joinCluster(server.url, { hasher, inspector: { inspect }, onWarning: assert.fail });
  server.closeFirst(cluster.close);
  const asJson = async (inspection) => JSON.parse(JSON.stringify(await inspection));
  assert.deepEqual(await cluster.inspector.inspect(a, b, 'look'), await asJson(local.inspect(a, b, 'look')));
  assert.equal((await cluster.inspector.inspect(a, b, 'verify')).verified, true);
  assert.deepEqual(worker.done, [{ kind: 'look', paths: [a.path, b.path] }]);
});

test('two scans at once share a worker, and each gets its own results', async (t) => {
  const server = await redisFor(t);
  const other = await folderWith({ 'x.mp4': 'b', 'y.mp4': 'b', 'a.mp4': 'a' });
  const worker = await workerFor(server, [folder, other]);
  const reports = await Promise.all(
    [folder, other].map((path) => scan([path], isolated({ redis: server.url, ...idleHere() }))),
  );
  assert.deepEqual(reports[0], expected);
  assert.deepEqual(groupNames(reports[1], other), [['x.mp4', 'y.mp4']]);
  assert.equal(hashedBy(worker, '/').length, 7);
  await assertEmptied(server);
});

test('with no worker the scan says so and works alone', async (t) => {
  const server = await redisFor(t, { socket: join(scratchFolder(), 'redis') });
  const options = isolated({ redis: server.url });
  assert.deepEqual(await scan([folder], options), expected);
  assert.deepEqual(options.warnings, [`no worker serves ${server.url}; working alone until one joins`]);
  await assertEmptied(server);
});

test('a worker that starts late joins the scan, and one on another database does not', async (t) => {
  const server = await redisFor(t);
  const stranger = await workerFor(server, [folder], { redis: `${server.url}/2` });
  const { hasher, close } = await joinCluster(server.url, { ...idleHere(), onWarning: () => {} });
  const stop = new AbortController();
  server.closeFirst(() => (stop.abort(), close()));
  const settings = { skipSeconds: 0, cropdetect: 'auto', parts: false };
  const [first, second] = ['a.mp4', 'more/b.mp4'].map((name) => hasher.hash(join(folder, name), settings, stop.signal));
  const worker = await workerFor(server, [folder]);
  assert.equal((await second).path, join(folder, 'more/b.mp4'));
  await until(() => worker.done.length === 1, 'the job to be counted');
  assert.deepEqual(stranger.done, []);
  stop.abort();
  await assert.rejects(first, { code: 'CANCELLED' });
});
