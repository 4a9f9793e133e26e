import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { inspect } from 'node:util';
import { parseRedisUrl } from '../../dist/cluster/address.js';
import { scan } from '../../dist/index.js';
import { freePort } from '../../fixtures/redis.js';
import { runCli, startProgram } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, isolated } from '../helpers/samples.js';
import { idleHere, redisFor, workerProcess } from './setup.js';

const PASSWORD = 'swordfish/#1';
const withPassword = (url, password) => url.replace('//', `//:${encodeURIComponent(password)}@`);

test('a URL gives the place and the login, and the environment fills the gaps', () => {
  const env = { VIDTWIN_REDIS_PASSWORD: 'from env', VIDTWIN_REDIS_CA: 'ca.pem' };
  assert.deepEqual(parseRedisUrl('redis', 'rediss://me:a%2Fb@[::1]:7000/3', env), {
    ...{ label: 'rediss://[::1]:7000/3', place: { host: '::1', port: 7000 }, database: 3 },
    ...{ username: 'me', password: 'a/b', tls: { authorityFile: 'ca.pem' } },
  });
  const { label, password, tls } = parseRedisUrl('redis', 'redis://nas.example', env);
  assert.deepEqual([label, password, tls], ['redis://nas.example:6379', 'from env', undefined]);
});

test('a bad URL is refused without being quoted, and none stands for a default server', () => {
  const bad = ['', 'redis://', 'secret', 'http://:secret@host', 'redis://:secret/x@host', 'redis://me:1/secret@host'];
  for (const url of [...bad, 'redis://host?password=secret', 'redis://:secret%@host', 'unix://', { url: 'secret' }]) {
    assert.throws(
      () => parseRedisUrl('redis', url),
      (error) => error.message.startsWith('redis must be') && !inspect(error).includes('secret'),
    );
  }
});

test('an unreachable Redis is one clear line, without the password', async () => {
  const url = `redis://127.0.0.1:${await freePort()}`;
  for (const command of [['scan'], ['worker', '--root']]) {
    const { status, stderr } = await runCli([...command, scratchFolder(), '--redis', withPassword(url, PASSWORD)]);
    assert.deepEqual([status, stderr], [1, `vidtwin: cannot use Redis at ${url}: nothing listens there\n`]);
  }
});

test('a server that never answers is given up on', async (t) => {
  const server = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
  t.after(() => server.close());
  await once(server, 'listening');
  const redis = `redis://127.0.0.1:${server.address().port}`;
  await assert.rejects(scan([scratchFolder()], isolated({ redis })), { code: 'REDIS_UNUSABLE', message: /no answer/ });
  const signal = AbortSignal.timeout(100);
  await assert.rejects(scan([scratchFolder()], isolated({ redis, signal })), { code: 'CANCELLED' });
});

test('a missing or wrong password or database is named, and the password is not', async (t) => {
  const { url } = await redisFor(t, { password: PASSWORD });
  const cases = [
    [url, /wants a password/],
    [withPassword(url, 'swordfish-2'), /refused the user name or the password/],
    [`${withPassword(url, PASSWORD)}/99`, /DB index is out of range/],
  ];
  for (const [redis, message] of cases) {
    const error = await scan([scratchFolder()], isolated({ redis })).then(assert.fail, (reason) => reason);
    assert.match(error.message, message);
    assert.doesNotMatch(inspect(error, { depth: 10 }), /swordfish/);
  }
});

test('the command serves over TLS, with its settings from the environment', async (t) => {
  const keys = scratchFolder();
  const tls = { certificate: join(keys, 'certificate.pem'), key: join(keys, 'key.pem') };
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  const files = ['-out', tls.certificate, '-keyout', tls.key];
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, ...files], { stdio: 'ignore' });
  const server = await redisFor(t, { password: PASSWORD, tls });
  const [folder, mirror] = [await folderWith({ 'x=1/a.mp4': 'a' }), await folderWith({ 'y=2/a.mp4': 'a' })];
  const options = isolated({ redis: withPassword(server.url, PASSWORD), ...idleHere() });
  await assert.rejects(scan([folder], options), { message: /self.signed certificate;.* VIDTWIN_REDIS_CA can name/ });

  process.env.VIDTWIN_REDIS_CA = tls.certificate;
  t.after(() => delete process.env.VIDTWIN_REDIS_CA);
  const env = { VIDTWIN_REDIS_URL: server.url, VIDTWIN_REDIS_PASSWORD: PASSWORD };
  const worker = await workerProcess(server, ['--root', `${folder}/x=1=${mirror}/y=2`, '--verbose'], { env });
  assert.equal((await scan([folder], options)).stats.hashed, 1);
  worker.kill('SIGTERM');
  const { status, stderr } = await worker.done;
  assert.equal(status, 130);
  assert.ok(stderr.includes(`Hashed ${mirror}/y=2/a.mp4\n`) && !stderr.includes('swordfish'), stderr);
});

test('the worker names what is wrong with its flags', async () => {
  const folder = scratchFolder();
  mkdirSync(join(folder, 'here'));
  const redis = ['--redis', `redis://127.0.0.1:${await freePort()}`];
  const cases = [
    [['--root', 'here'], /name the Redis server/],
    [redis, /name a folder to serve/],
    [[...redis, '--root', '/nas=missing'], /--root.*missing/],
    [[...redis, '--root', 'nas=here'], /must be absolute/],
    [['--redis', 'nas:6379', '--root', 'here'], /--redis must be redis:/],
  ];
  for (const [args, message] of cases) {
    const { status, stderr } = await runCli(['worker', ...args], { cwd: folder });
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
});

test('a scan without Redis loads none of its libraries', async () => {
  const program = `
    const { scan } = await import(process.argv[1]);
    await scan([process.argv[2]], { cache: false, decisions: false });
    const loaded = () => Object.keys(createRequire(process.argv[1]).cache).some((path) => /bullmq|ioredis/.test(path));
    const before = loaded();
    await import(new URL('cluster/scanner/cluster.js', process.argv[1]));
    console.log(before, loaded());`;
  const source = `import { createRequire } from 'node:module';${program}`;
  const args = ['--input-type=module', '-e', source, import.meta.resolve('../../dist/index.js'), scratchFolder()];
  const { stdout, stderr } = await startProgram(process.execPath, args).done;
  assert.equal(stdout, 'false true\n', stderr);
});
