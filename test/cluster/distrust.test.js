import assert from 'node:assert/strict';
import { statSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { before, test } from 'node:test';
import { hashToText, VERSIONS } from '../../dist/cluster/protocol.js';
import { joinCluster } from '../../dist/cluster/scanner/cluster.js';
import { readContentId } from '../../dist/files/content-id.js';
import { hashSettings } from '../../dist/fingerprint/options.js';
import { hashFiles } from '../../dist/index.js';
import { folderWith, isolated } from '../helpers/samples.js';
import { until } from '../helpers/wrappers.js';
import { mockScan, mockWorker, redisFor, workerFor } from './setup.js';

const settings = hashSettings({});
const UNKNOWN = { verdict: 'unknown', verified: false, reason: 'made here' };
let root, a, b;
before(async () => {
  root = await folderWith({ 'a.mp4': 'a', 'b.mp4': 'b' });
  [a, b] = (await hashFiles([join(root, 'a.mp4'), join(root, 'b.mp4')], isolated())).values();
});

/** A scan that gives the worker every job first, and whose own results can be told from the worker's. */
async function scanWith(server) {
  const warnings = [];
  const cluster = await joinCluster(server.url, {
    hasher: { capacity: 0, hash: async () => 'made here' },
    inspector: { inspect: async () => UNKNOWN },
    onWarning: (message) => warnings.push(message),
  });
  server.closeFirst(cluster.close);
  return { ...cluster, warnings };
}

test('a worker reads nothing outside its roots, and no file but the one that is meant', async (t) => {
  const server = await redisFor(t);
  const [own, outside] = [await folderWith({ 'a.mp4': 'a' }), await folderWith({ 'a.mp4': 'a' })];
  symlinkSync(join(outside, 'a.mp4'), join(own, 'file-link.mp4'));
  symlinkSync(outside, join(own, 'folder-link'));
  symlinkSync('a.mp4', join(own, 'inner-link.mp4'));
  const read = [];
  await workerFor(server, [own], {
    hasher: { hash: async (path) => (read.push(path), a) },
    inspector: { inspect: async (...pair) => (read.push(pair[0].path, pair[1].path), UNKNOWN) },
  });
  const { ask } = await mockScan(server);
  const place = (...names) => ({ root: own, names });
  const job = { kind: 'hash', place: place('a.mp4'), bytes: a.bytes, contentId: a.contentId, settings };
  const side = { place: job.place, hash: hashToText(a), modifiedMs: statSync(join(own, 'a.mp4')).mtimeMs };

  const strayPlaces = [
    ...[place('..', basename(outside), 'a.mp4'), place(`../${basename(outside)}/a.mp4`), place('a.mp4\0'), place()],
    ...[place('file-link.mp4'), place('folder-link', 'a.mp4'), { root: outside, names: ['a.mp4'] }],
  ];
  const unreached = [
    ...strayPlaces.map((stray) => ({ ...job, place: stray })),
    ...strayPlaces.map((stray) => ({ kind: 'look', a: side, b: { ...side, place: stray } })),
    { ...job, bytes: a.bytes + 1 },
    { kind: 'look', a: side, b: { ...side, modifiedMs: side.modifiedMs - 60_000 } },
    { ...job, contentId: b.contentId },
    { kind: 'look', a: { ...side, hash: hashToText(b) }, b: side },
  ];
  for (const data of unreached) assert.equal((await ask(data)).status, 'unreached', JSON.stringify(data.place));
  const malformed = [
    ...[{}, 'text', { ...job, kind: 'verify' }, { ...job, settings: { ...settings, skipSeconds: -1 } }],
    ...[
      { ...job, ffmpeg: 'another' },
      { kind: 'look', a: side, b: { ...side, hash: 'AAAA' } },
    ],
  ];
  for (const data of malformed) assert.equal((await ask(data)).status, 'failed', JSON.stringify(data));
  assert.deepEqual(read, []);

  assert.equal((await ask({ ...job, place: place('inner-link.mp4') })).status, 'done');
  assert.equal((await ask({ kind: 'look', a: side, b: side })).status, 'done');
  assert.deepEqual(read, Array(3).fill(join(own, 'a.mp4')));
});

test('a worker sends no hash of a file that changed while it was read', async (t) => {
  const server = await redisFor(t);
  const own = await folderWith({ 'a.mp4': Buffer.from('before') });
  const path = join(own, 'a.mp4');
  await workerFor(server, [own], { hasher: { hash: async () => (writeFileSync(path, 'and after'), a) } });
  const claim = { bytes: statSync(path).size, contentId: await readContentId(path) };
  const { ask } = await mockScan(server);
  const reply = await ask({ kind: 'hash', place: { root: own, names: ['a.mp4'] }, ...claim, settings });
  assert.deepEqual(reply, { status: 'failed', reason: `${path}: it changed while it was being read` });
});

test('a scan takes no bad result, and does that job itself', async (t) => {
  const server = await redisFor(t);
  let reply;
  await mockWorker(server, { roots: [root] }, () => reply);
  const { hasher, inspector, warnings } = await scanWith(server);
  const done = (result) => ({ status: 'done', result });
  const cutShort = { ...a, fingerprint: a.fingerprint.subarray(0, 100) };
  const badHashes = [hashToText(b), hashToText(a).slice(0, -8), hashToText(cutShort), 7].map(done);
  for (reply of [...badHashes, undefined, 'text', { status: 'failed', reason: 'not a video' }]) {
    assert.equal(await hasher.hash(a.path, settings), 'made here');
  }
  reply = done(hashToText(a));
  assert.equal(await hasher.hash(a.path, { ...settings, parts: true }), 'made here');
  assert.equal((await hasher.hash(a.path, settings)).contentId, a.contentId);

  const different = { verdict: 'different', verified: false, reason: 'made there' };
  const badLooks = [
    { verdict: 'copy', verified: false },
    { ...different, reason: 1 },
    { ...different, verified: true },
  ];
  for (reply of badLooks.map(done)) assert.deepEqual(await inspector.inspect(a, b, 'look'), UNKNOWN);
  reply = done(different);
  assert.deepEqual(await inspector.inspect(a, b, 'look'), different);
  assert.deepEqual(warnings, [
    'worker mock sent a bad result, so this machine does that work: the hash is of another file',
  ]);
});

test('a worker of another version is refused by name, and gets no job', async (t) => {
  const server = await redisFor(t);
  const offers = [
    ...Object.keys(VERSIONS).map((kind) => ({ name: kind, versions: { ...VERSIONS, [kind]: 99 } })),
    { name: 'odd', jobs: -1 },
  ];
  const workers = await Promise.all(offers.map((offer) => mockWorker(server, { ...offer, roots: [root] }, () => {})));
  const { hasher, warnings } = await scanWith(server);
  await until(() => warnings.length === offers.length, 'the refusals');
  const ours = (kind) => `version 99, and this has ${VERSIONS[kind]}; install the same vidtwin on both`;
  assert.deepEqual(warnings.toSorted(), [
    `worker inspection is refused: it has inspection ${ours('inspection')}`,
    `worker method is refused: it has hashing method ${ours('method')}`,
    'worker odd is refused: its answer is malformed',
    `worker protocol is refused: it has protocol ${ours('protocol')}`,
  ]);
  assert.equal(await hasher.hash(a.path, settings), 'made here');
  assert.deepEqual(
    workers.flatMap(({ requests }) => requests),
    [],
  );
});
