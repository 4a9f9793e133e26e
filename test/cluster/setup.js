import assert from 'node:assert/strict';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue, QueueEvents } from 'bullmq';
import { KEY_PREFIX, newId, queueName, scanChannel, VERSIONS, workersChannel } from '../../dist/cluster/protocol.js';
import { startWorker } from '../../dist/index.js';
import { startRedis } from '../../fixtures/redis.js';
import { startStandIn } from '../../fixtures/stand-in-worker.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { until, wrappedTools } from '../helpers/wrappers.js';

// No test may reach, or log in to, a server of the person who runs it.
for (const name of Object.keys(process.env)) if (name.startsWith('VIDTWIN_REDIS_')) delete process.env[name];

/** A server that lasts for one test. What was given to its `closeFirst` is closed before it. */
export async function redisFor(t, options) {
  const server = await startRedis(scratchFolder(), options);
  const closers = [];
  t.after(async () => {
    for (const close of closers.reverse()) await close();
    await server.stop();
  });
  return Object.assign(server, { closeFirst: (close) => closers.push(close) });
}

export async function assertEmptied(server) {
  const deadline = Date.now() + 60_000;
  while ((await server.call('DBSIZE')) > 0 && Date.now() < deadline) await sleep(100);
  assert.deepEqual(await server.call('KEYS', '*'), []);
}

/** A worker in this process. It lists the jobs that it has `done`. */
export async function workerFor(server, roots, options = {}) {
  const [done, warnings] = [[], []];
  const listeners = { onDone: (job) => done.push(job), onWarning: (message) => warnings.push(message) };
  const worker = await startWorker({ redis: server.url, roots, jobs: 1, name: 'attic', ...listeners, ...options });
  server.closeFirst(worker.close);
  return { ...worker, done, warnings };
}

/** The real command, once it is ready. `log()` gives its stderr so far. */
export async function workerProcess(server, args, options) {
  const child = cliUser().start(['worker', '--jobs', '1', '--name', 'attic', ...args], options);
  server.closeFirst(() => (child.kill('SIGKILL'), child.done));
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  await until(() => log.includes('Ready') || child.exitCode !== null, 'the worker to start');
  assert.match(log, /Ready/);
  return Object.assign(child, { log: () => log });
}

/** Stands for a scanning machine that never finishes a job, so that all results must come from the workers. */
export function idleHere() {
  const wait = async (signal) => {
    if (!signal.aborted) await once(signal, 'abort');
    throw signal.reason;
  };
  return {
    hasher: { capacity: 0, hash: (path, settings, signal) => wait(signal), close: assert.fail },
    inspector: { inspect: (a, b, depth, { signal }) => wait(signal), close: assert.fail },
  };
}

/** An ffmpeg that hangs on each file of `folder` until `open()`, or until the test's files are removed. */
export async function gatedTools(folder) {
  const gate = scratchFolder();
  const [reached, opened] = [join(gate, 'reached'), join(gate, 'opened')];
  const wait = `touch '${reached}'; while [ -d '${gate}' ] && [ ! -e '${opened}' ]; do sleep 0.2; done`;
  const tools = await wrappedTools({ [folder]: wait, 'pipe:0': wait });
  return {
    ...tools,
    reached: () => until(() => existsSync(reached), 'ffmpeg to start on a file'),
    open: () => writeFileSync(opened, ''),
  };
}

/** A stand-in worker, which lists its `requests`. */
export async function mockWorker(server, offer, reply) {
  const requests = [];
  server.closeFirst(await startStandIn(server.client, offer, (data) => (requests.push(data), reply(data))));
  return { requests };
}

/** Speaks the protocol as a scan would. `ask` sends any job to the one worker, and gives its reply. */
export async function mockScan(server) {
  const [commands, subscriber, id] = [server.client(), server.client(), newId()];
  await subscriber.subscribe(scanChannel(0, id));
  const call = () => commands.publish(workersChannel(0), JSON.stringify({ id, name: 'mock', versions: VERSIONS }));
  const [[, text]] = await Promise.all([once(subscriber, 'message'), call()]);
  const [name, options] = [queueName(id, JSON.parse(text).queue), { connection: commands, prefix: KEY_PREFIX }];
  const [queue, events] = [new Queue(name, options), new QueueEvents(name, { ...options, lastEventId: '0' })];
  server.closeFirst(async () => {
    await Promise.all([queue.close(), events.close()]);
    for (const client of [commands, subscriber]) client.disconnect();
  });
  return { ask: async (data) => (await queue.add('job', data)).waitUntilFinished(events) };
}
