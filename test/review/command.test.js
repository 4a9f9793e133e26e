import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { isOwnHost, shownHost } from '../../dist/review/address.js';
import { videoFolder } from '../cleanup/videos.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { act, ask, get, post } from './serve.js';

const TWINS = ['original.mp4', ['original.mp4', 'original (1).mp4']];
const SECOND_LOOPBACK = { skip: process.platform === 'darwin' && 'macOS has no 127.0.0.2 until one is added' };

/** Gives the address that the command prints, and the way to stop it. */
async function start(t, user, args) {
  const child = user.start(['review', ...args]);
  t.after(() => child.kill());
  const [line] = await Promise.race([once(child.stdout, 'data'), child.done.then(({ stderr }) => [stderr])]);
  assert.match(line, /^http:\/\/[^/]+\/[0-9a-f]{32}\/\n$/);
  return { url: line.trim(), stop: () => (child.kill('SIGINT'), child.done) };
}

async function ready(url) {
  while ((await get(url, 'api/status')).phase === 'scanning') await sleep(100);
}

test('the command prints its address, shares a quarantine with undo, and stops on Ctrl-C', async (t) => {
  const [user, { root, paths }] = [cliUser(), await videoFolder(...TWINS)];
  const { url, stop } = await start(t, user, [root]);
  assert.equal(new URL(url).hostname, '127.0.0.1');
  await ready(url);
  assert.match((await user.run(['review', root, '--port', new URL(url).port])).stderr, /already in use/);

  await act(url, { action: 'quarantine', files: [1] });
  assert.equal(fs.existsSync(paths[1]), false);
  assert.equal((await user.run(['undo', join(root, 'vidtwin-quarantine')])).status, 0);
  assert.equal(fs.existsSync(paths[1]), true);
  assert.equal((await act(url, { action: 'undo' })).group.copies[1].state, 'spare');
  const { status, stderr } = await stop();
  if (process.platform !== 'win32') assert.equal(status, 130);
  assert.doesNotMatch(stderr, /warning/);
});

test('a saved report opens without a scan, keeps choices, and can be scanned again', async (t) => {
  const [user, { root, paths }] = [cliUser(), await videoFolder(...TWINS, ['original.mp4', 'original (2).mp4'])];
  const file = join(scratchFolder(), 'report.json');
  fs.writeFileSync(file, JSON.stringify(await user.json(['scan', root])));
  fs.rmSync(paths[2]);
  const { url } = await start(t, user, [file]);
  await ready(url);
  assert.equal((await act(url, { action: 'keep', file: 1 })).group.copies.length, 3);
  assert.ok(fs.existsSync(join(user.home, 'data', 'vidtwin', 'review.sqlite')));

  const { status } = await act(url, { action: 'rescan' });
  assert.deepEqual([status.scan, status.skipped, status.quarantine], [2, 0, join(file, '..', 'vidtwin-quarantine')]);
  const { copies } = await get(url, 'api/groups/0');
  assert.deepEqual(
    copies.map(({ name, state }) => [name, state]),
    [
      ['original.mp4', 'spare'],
      ['original (1).mp4', 'keep'],
    ],
  );

  const refused = await user.run(['review', file, '--parts']);
  assert.deepEqual([refused.status, /--parts .* saved report/.test(refused.stderr)], [2, true]);
});

test('--host listens elsewhere, with a warning, behind the token and the Host check', SECOND_LOOPBACK, async (t) => {
  const args = [scratchFolder(), '--host', '127.0.0.2', '--allow-host', 'NAS.local'];
  const { url: printed, stop } = await start(t, cliUser(), args);
  const { hostname, port, pathname } = new URL(printed);
  assert.equal(hostname, 'nas.local');
  // Names go in the Host header only. Every request is made to the second loopback address.
  const url = `http://127.0.0.2:${port}${pathname}`;
  await ready(url);
  const statusAs = async (Host, path) => (await ask(url, '', { headers: { Host }, path })).status;
  for (const host of [`127.0.0.2:${port}`, `nas.local:${port}`, 'nas.local:9000'])
    assert.equal(await statusAs(host), 200);
  for (const host of [`nas.local.other.example:${port}`, `other.example:${port}`])
    assert.equal(await statusAs(host), 403);
  assert.equal(await statusAs(`nas.local:${port}`, '/'), 403);
  const undoFrom = async (Origin) => (await post(url, '{"action":"undo"}', { Host: 'nas.local:9000', Origin })).status;
  assert.deepEqual([await undoFrom('http://nas.local:9000'), await undoFrom('http://nas.local:5000')], [200, 403]);
  assert.match((await stop()).stderr, /warning: listening on 127\.0\.0\.2 without encryption/);
});

test('a malformed address is a usage error', async () => {
  for (const flags of [
    ['--host', '127.0.0.2:80'],
    ['--allow-host', 'http://nas.local/'],
  ]) {
    const { status, stderr } = await cliUser().run(['review', scratchFolder(), ...flags]);
    assert.deepEqual([status, stderr.includes(`${flags[0]} must be`)], [2, true]);
  }
});

test('a server on every address prints one that opens, and answers only to its own and the allowed names', () => {
  assert.equal(shownHost({ host: '0.0.0.0' }, 8400), '127.0.0.1:8400');
  assert.equal(shownHost({ host: '::1' }, 8400), '[::1]:8400');
  assert.equal(shownHost({ host: '::', allowedHosts: ['nas', 'other'] }, 8400), 'nas:8400');
  assert.equal(shownHost({ host: '0.0.0.0', allowedHosts: ['nas:80'] }, 8400), 'nas');
  const socket = { localAddress: '::ffff:192.0.2.7', localPort: 8400 };
  const answersTo = (host) => isOwnHost(host, socket, { host: '::', allowedHosts: ['nas:9000'] });
  const own = ['192.0.2.7:8400', 'localhost:8400', 'nas', 'NAS:9000'];
  const others = ['192.0.2.8:8400', '192.0.2.7:8401', '[::]:8400', 'nas.example', 'other@nas', 'nas/', ''];
  assert.deepEqual([...own, ...others].filter(answersTo), own);
});
