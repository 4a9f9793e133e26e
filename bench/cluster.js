// Scans that share their work through a redis-server on loopback.
import assert from 'node:assert/strict';
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, truncateSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import { hashToText } from '../dist/cluster/protocol.js';
import { hashFiles, scan } from '../dist/index.js';
import { joinCluster } from '../dist/cluster/scanner/cluster.js';
import { hashSettings } from '../dist/fingerprint/options.js';
import { forEachConcurrently } from '../dist/util/concurrency.js';
import { madeUpLibrary } from '../fixtures/made-up.js';
import { startRedis } from '../fixtures/redis.js';
import { startStandIn } from '../fixtures/stand-in-worker.js';
import { makeVideo } from '../fixtures/videos.js';
import { heldMB } from './held-memory.js';
import { CLI, inScratchFolder, median } from './measure.js';

const ROUNDS = 3;
/** A stand-in worker claims this many cores, and answers at once. */
const STAND_IN_JOBS = 64;
/** Large enough for a content id to read all its samples apart, as it does of a real video. */
const STAND_IN_BYTES = 160 * 1024;
const STAND_IN_HASHES = 200;
const STAND_IN = 'stand-in';

export async function cluster(videos = 40, results = 10_000, size = '1280x720') {
  await inScratchFolder(async (folder) => {
    const server = await startRedis(folder);
    try {
      const secondsPerFile = await twoWorkers(server, join(folder, 'videos'), videos, size);
      const rate = await standIns(server, join(folder, 'stand-ins'), results);
      console.log(`  at ${secondsPerFile.toFixed(2)} s a video, that feeds ${Math.round(rate * secondsPerFile)} cores`);
      assert.equal(await server.call('DBSIZE'), 0);
    } finally {
      await server.stop();
    }
  });
}

/** With a capacity of 0 the scan hashes nothing that a worker can, so both sides have two decoders. */
const NOT_HERE = { capacity: 0, hash: (path, settings, signal) => once(signal, 'abort').then(assert.fail) };

async function twoWorkers(server, folder, count, size) {
  mkdirSync(folder);
  const first = await makeVideo(join(folder, '0.mp4'), { seconds: 8, fps: 24, size });
  const paths = Array.from({ length: count }, (_, i) => join(folder, `${i}.mp4`));
  for (const path of paths.slice(1)) copyFileSync(first, path);
  const args = [CLI, 'worker', '--redis', server.url, '--root', folder, '--jobs', '1'];
  const workers = [0, 1].map(() => spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'] }));
  try {
    await Promise.all(workers.map(({ stderr }) => once(stderr, 'data')));
    const time = async (options) => {
      const start = performance.now();
      const { stats } = await scan([folder], { cache: false, decisions: false, onWarning: assert.fail, ...options });
      assert.equal(stats.hashed, count);
      return (performance.now() - start) / 1000;
    };
    const rounds = [];
    while (rounds.length < ROUNDS)
      rounds.push([await time({ jobs: 2 }), await time({ redis: server.url, hasher: NOT_HERE })]);
    const [local, shared] = [0, 1].map((i) => median(rounds.map((round) => round[i])));
    console.log(`Scan of ${count} videos of ${size}, median of ${ROUNDS}`);
    console.log(`  two jobs here: ${local.toFixed(2)} s`);
    console.log(`  two workers of one job: ${shared.toFixed(2)} s, or ${(local / shared).toFixed(2)} of that speed`);
    return (2 * local) / count;
  } finally {
    await Promise.all(workers.map(stop));
  }
}

async function standIns(server, folder, count) {
  mkdirSync(folder);
  const paths = Array.from({ length: count }, (_, i) => join(folder, `${i}.mp4`));
  for (const path of paths) {
    writeFileSync(path, basename(path));
    truncateSync(path, STAND_IN_BYTES);
  }
  const worker = fork(fileURLToPath(import.meta.url), [STAND_IN, server.url, folder]);
  try {
    await once(worker, 'message');
    const { hasher, close } = await joinCluster(server.url, { hasher: NOT_HERE, onWarning: assert.fail });
    const [start, cpu] = [performance.now(), process.cpuUsage()];
    const outcomes = await hashFiles(paths, { hasher, cache: join(folder, 'cache.sqlite') });
    const [seconds, { user, system }] = [(performance.now() - start) / 1000, process.cpuUsage(cpu)];
    assert.ok([...outcomes.values()].every(({ fingerprint }) => fingerprint));
    outcomes.clear();
    console.log(`${count} results from a stand-in worker, each identified, validated and committed to the cache`);
    console.log(`  ${Math.round(count / seconds)} a second, with the worker and Redis on the same machine`);
    console.log(`  ${((user + system) / 1000 / count).toFixed(2)} ms of the scan's processor time each`);
    await memoryOver(paths, hasher, server);
    await close();
    return count / seconds;
  } finally {
    await stop(worker);
  }
}

/** A scan keeps each hash for its search, with or without workers. Here they are let go, to show what else is kept. */
async function memoryOver(paths, hasher, server) {
  const [own, redis] = [[], []];
  for (const quarter of [0, 1, 2, 3]) {
    const some = paths.filter((_, i) => i % 4 === quarter);
    await forEachConcurrently(some, { limit: hasher.capacity }, (path) => hasher.hash(path, hashSettings({})));
    own.push(heldMB().toFixed(1));
    redis.push((/used_memory:(\d+)/.exec(await server.call('INFO', 'memory'))[1] / 2 ** 20).toFixed(1));
  }
  console.log(`  MB held after each quarter of as many more: ${own.join(', ')}; in Redis: ${redis.join(', ')}`);
}

async function stop(child) {
  if (child.kill()) await once(child, 'exit');
}

if (process.argv[2] === STAND_IN) {
  const [url, root] = process.argv.slice(3);
  const { hashes } = madeUpLibrary(STAND_IN_HASHES, 1);
  const reply = ({ place, bytes, contentId }) => {
    const madeUp = hashes[parseInt(place.names[0]) % hashes.length];
    return { status: 'done', result: hashToText({ ...madeUp, bytes, contentId }) };
  };
  const connect = () => new Redis(url, { maxRetriesPerRequest: null });
  await startStandIn(connect, { roots: [root], jobs: STAND_IN_JOBS }, reply);
  process.send('ready');
}
