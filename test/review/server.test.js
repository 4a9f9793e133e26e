import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { listDecisions } from '../../dist/store/decisions/store.js';
import { fsPath } from '../../dist/files/raw-path.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { plain } from '../../fixtures/scenes.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { heldIn, treeOf, writeFile } from '../cleanup/trees.js';
import { videoFolder } from '../cleanup/videos.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { served, waitingServer } from './serve.js';

/** Unlike `fetch`, this sends the path and the headers exactly as given. */
async function ask(url, route, { body, path = new URL(url).pathname + route, ...options } = {}) {
  const [response] = await once(request(url, { ...options, path }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

const get = async (url, route) => JSON.parse((await ask(url, route)).body);
const post = (url, body, headers = { Origin: new URL(url).origin }) =>
  ask(url, 'api/actions', { method: 'POST', headers, body });
const act = async (url, action) => JSON.parse((await post(url, JSON.stringify({ group: 0, ...action }))).body);
/** Of the largest copy first. */
const statesOf = ({ group }) =>
  group.copies
    .toSorted((a, b) => b.bytes - a.bytes)
    .map(({ state }) => state)
    .join();

async function idsByName(url) {
  return Object.fromEntries((await get(url, 'api/groups/0')).copies.map(({ name, id }) => [name, id]));
}

test('only the page itself gets in', async (t) => {
  const { url, root } = await served(t, ['original.mp4', 'small.mp4']);
  const { port, pathname } = new URL(url);
  const before = treeOf(root);
  for (const route of ['', 'api/groups', 'video/0', 'thumbnail/0?at=1']) {
    assert.equal((await ask(url, route)).status, 200);
    assert.equal((await ask(url, route, { headers: { Host: `localhost:${port}` } })).status, 200);
    const strangers = [
      { path: `/${route}` },
      { path: `/${'0'.repeat(32)}/${route}` },
      { path: `${pathname.slice(0, -2)}/${route}` },
      { headers: { Host: `other.example:${port}` } },
      { headers: { Origin: 'http://other.example' } },
    ];
    for (const stranger of strangers)
      assert.equal((await ask(url, route, stranger)).status, 403, JSON.stringify(stranger));
  }
  const action = JSON.stringify({ action: 'quarantine', group: 0, files: [1] });
  for (const headers of [{}, { Origin: 'null' }, { Origin: `http://127.0.0.1:${Number(port) + 1}` }]) {
    assert.equal((await post(url, action, headers)).status, 403);
  }
  assert.deepEqual(treeOf(root), before);
  assert.match((await ask(url, '')).headers['content-security-policy'], /^default-src 'none'/);
  assert.equal((await ask(url, '', { path: pathname.slice(0, -1) })).headers.location, pathname);
  assert.notEqual(new URL((await waitingServer(t)).url).pathname, pathname);
});

test('it serves scanned files by id, and nothing else', async (t) => {
  const { url, paths } = await served(t, ['original.mp4', 'small.mp4']);
  for (const route of [
    'video/2',
    'video/-1',
    `video/${paths[0]}`,
    '../server.js',
    '%2e%2e/server.js',
    'api/groups/1',
  ]) {
    assert.equal((await ask(url, route)).status, 404, route);
  }
  for (const at of ['', '?at=-1', '?at=NaN', '?at=999', '?at=1,null'])
    assert.equal((await ask(url, `thumbnail/0${at}`)).status, 400);
  const impostor = writeFile(join(scratchFolder(), 'private'), Buffer.alloc(fs.statSync(paths[1]).size));
  fs.rmSync(paths[1]);
  fs.symlinkSync(impostor, paths[1]);
  for (const route of ['video/1', 'thumbnail/1?at=1', 'preview/1?at=0'])
    assert.equal((await ask(url, route)).status, 409);
});

test('videos come whole or by range', async (t) => {
  const { url, paths } = await served(t, ['original.mp4', 'small.mp4']);
  const bytes = fs.readFileSync(paths[0]);
  const range = (Range) => ask(url, 'video/0', { headers: { Range } });
  assert.deepEqual((await ask(url, 'video/0')).body, bytes);
  for (const [asked, start, end] of [
    ['10-19', 10, 20],
    ['100-', 100, bytes.length],
    ['-5', bytes.length - 5, bytes.length],
  ]) {
    const { status, headers, body } = await range(`bytes=${asked}`);
    assert.deepEqual([status, headers['content-range']], [206, `bytes ${start}-${end - 1}/${bytes.length}`]);
    assert.deepEqual(body, bytes.subarray(start, end));
  }
  assert.equal((await range(`bytes=${bytes.length}-`)).status, 416);
  assert.equal((await range('nonsense')).status, 200);
});

test('thumbnails and previews show the moment asked for, whatever the name', async (t) => {
  const { root, paths, url, server, rescan } = await served(t, ['original.mp4', 'old.avi']);
  const name = process.platform === 'linux' ? '-concat:%d \udcff.avi' : '-%d.avi';
  fs.renameSync(paths[1], fsPath(join(root, name)));
  server.showReport(await rescan());
  const pixels = (path, ...seek) =>
    ffmpeg(seek, '-i', path, '-frames:v', 1, '-s', '32x18', '-pix_fmt', 'gray', '-f', 'rawvideo', '-');
  const moments = [0, 8, 16];
  const truths = await Promise.all(moments.map((seconds) => pixels(paths[0], '-ss', seconds)));
  for (const [kind, extension, moment] of [
    ['thumbnail', 'jpg', 0],
    ['thumbnail', 'jpg', 2],
    ['preview', 'mp4', 1],
  ]) {
    const { body } = await ask(url, `${kind}/1?at=${moments[moment]}`);
    const shown = await pixels(writeFile(join(scratchFolder(), `shown.${extension}`), body));
    const gaps = truths.map((truth) => truth.reduce((sum, value, i) => sum + Math.abs(value - shown[i]), 0));
    assert.equal(gaps.indexOf(Math.min(...gaps)), moment, kind);
  }
  const { durationSeconds } = (await get(url, 'api/groups/0')).copies[0];
  assert.equal((await ask(url, `thumbnail/0?at=${durationSeconds}`)).status, 200);
});

const SPARSE = {
  'a slide show': ['slides.mp4', { fps: 0.1 }],
  'a transport stream with few key frames': ['tv.ts', { fps: 12, codec: [...h264(), '-g', 120, '-sc_threshold', 0] }],
};
for (const [kind, [name, options]] of Object.entries(SPARSE)) {
  test(`${kind} gives the picture on show, not a later one`, async (t) => {
    const { root, url, server, rescan } = await served(t, []);
    const draw = (seconds) => plain(40 + 80 * Math.floor(seconds / 10))();
    fs.copyFileSync(await makeVideo(join(root, name), { draw, seconds: 30, ...options }), join(root, `copy ${name}`));
    server.showReport(await rescan());
    for (const [route, shade] of [
      ['thumbnail/0?at=3', 40],
      ['thumbnail/0?at=19', 120],
      ['thumbnail/0?at=27', 200],
      ['preview/0?at=16', 120],
    ]) {
      const picture = writeFile(join(scratchFolder(), 'picture'), (await ask(url, route)).body);
      const [shown] = await ffmpeg('-i', picture, '-frames:v', 1, '-pix_fmt', 'gray', '-f', 'rawvideo', '-');
      assert.ok(Math.abs(shown - shade) < 25, `${route} has shade ${shown}`);
    }
  });
}

test('groups come largest saving first, and can be filtered', async (t) => {
  const { url } = await served(t, ['other.mp4', 'other-small.mp4', 'original.mp4', ['medium.mp4', 'Été/medium.mp4']]);
  const names = async (query = '') =>
    (await get(url, `api/groups?search=${encodeURIComponent(query)}`)).map(({ name }) => name);
  assert.deepEqual(await names(), ['original.mp4', 'other.mp4']);
  assert.deepEqual(await names('MEDIUM e\u0301te\u0301'), ['original.mp4']);
});

test('actions obey the rules of clean', async (t) => {
  const { url, root } = await served(t, ['original.mp4', 'trimmed.mp4', 'tracks.mkv']);
  const [before, ids] = [treeOf(root), await idsByName(url)];
  const asked = await act(url, { action: 'quarantine', files: [ids['trimmed.mp4'], ids['tracks.mkv']] });
  assert.match(asked.warnings[0].text, /audio track/);
  assert.equal(
    (await post(url, JSON.stringify({ action: 'quarantine', group: 0, files: [ids['original.mp4']] }))).status,
    409,
  );
  await act(url, { action: 'keep', file: ids['trimmed.mp4'] });
  const refused = await act(url, { action: 'quarantine', files: [ids['original.mp4']], isConfirmed: true });
  assert.match(refused.refusals[0].text, /trimmed version/);
  for (const body of [
    '',
    '{',
    'null',
    '{"action":"delete","group":0,"file":1}',
    '{"action":"keep","group":"length","file":1}',
  ]) {
    assert.equal((await post(url, body)).status, 400, body);
  }
  assert.deepEqual(treeOf(root), before);
});

test('a reference stays the copy to keep', async (t) => {
  const { url } = await served(t, ['original.mp4', 'small.mp4'], ({ paths }) => ({ refs: [paths[1]] }));
  const result = await act(url, { action: 'keep', file: (await idsByName(url))['original.mp4'] });
  assert.match(result.refusals[0].text, /reference/);
  assert.equal(statesOf(result), 'spare,keep');
});

test('actions from two windows at once cannot move both copies', async (t) => {
  const { url, root } = await served(t, ['original.mp4', 'small.mp4']);
  const actions = [
    { action: 'quarantine', files: [1] },
    { action: 'keep', file: 1 },
    { action: 'quarantine', files: [0] },
  ];
  await Promise.all(actions.map((action) => post(url, JSON.stringify({ group: 0, isConfirmed: true, ...action }))));
  assert.equal(Object.keys(treeOf(root)).length, 1);
});

test('"not a duplicate" parts a copy from the whole group, and undo takes back steps in order', async (t) => {
  const { url, paths, options, quarantine, rescan } = await served(t, ['original.mp4', 'medium.mp4', 'small.mp4']);
  const ids = await idsByName(url);
  await act(url, { action: 'ignore', file: ids['small.mp4'] });
  assert.deepEqual(
    (await rescan()).groups.map(({ files }) => files.map(({ path }) => path)),
    [paths.slice(0, 2)],
  );
  await act(url, { action: 'quarantine', files: [ids['medium.mp4']] });
  assert.deepEqual(heldIn(quarantine), [quarantine + paths[1]]);
  assert.equal((await ask(url, `video/${ids['medium.mp4']}`)).status, 200);
  assert.equal(statesOf(await act(url, { action: 'undo' })), 'keep,spare,ignored');
  assert.equal(statesOf(await act(url, { action: 'undo' })), 'keep,spare,spare');
  assert.deepEqual([heldIn(quarantine), await listDecisions({ file: options.decisions })], [[], []]);
  assert.match((await act(url, { action: 'undo' })).message, /nothing to undo/);
});

test('undo does not claim to have put back a file from a quarantine that was emptied', async (t) => {
  const { url, quarantine } = await served(t, ['original.mp4', 'small.mp4']);
  await act(url, { action: 'quarantine', files: [1] });
  fs.rmSync(quarantine, { recursive: true });
  fs.mkdirSync(quarantine);
  const result = await act(url, { action: 'undo' });
  assert.deepEqual([result.message, statesOf(result)], [undefined, 'keep,quarantined']);
  assert.match(result.refusals[0].text, /no longer in the quarantine/);
});

test('the command prints its address, shares a quarantine with undo, and stops on Ctrl-C', async (t) => {
  const [user, { root, paths }] = [cliUser(), await videoFolder('original.mp4', 'small.mp4')];
  const child = user.start(['review', root]);
  t.after(() => child.kill());
  const [line] = await Promise.race([once(child.stdout, 'data'), child.done.then(({ stderr }) => [stderr])]);
  assert.match(line, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/\n$/);
  const url = line.trim();
  while ((await get(url, 'api/status')).phase === 'scanning') await new Promise((resolve) => setTimeout(resolve, 50));
  assert.match((await user.run(['review', root, '--port', new URL(url).port])).stderr, /already in use/);

  await act(url, { action: 'quarantine', files: [1] });
  assert.equal(fs.existsSync(paths[1]), false);
  assert.equal((await user.run(['undo', join(root, 'vidtwin-quarantine')])).status, 0);
  assert.equal(fs.existsSync(paths[1]), true);
  assert.equal(statesOf(await act(url, { action: 'undo' })), 'keep,spare');
  child.kill('SIGINT');
  assert.equal((await child.done).status, 130);
});
