import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { listDecisions } from '../../dist/store/decisions/store.js';
import { heldIn, treeOf, writeFile } from '../cleanup/trees.js';
import { scratchFolder } from '../helpers/folders.js';
import { act, ask, get, idsByName, post, served, waitingServer } from './serve.js';

/** Of the largest copy first. */
const statesOf = ({ group }) =>
  group.copies
    .toSorted((a, b) => b.bytes - a.bytes)
    .map(({ state }) => state)
    .join();

test('only the page itself gets in', async (t) => {
  const { url, root } = await served(t, ['original.mp4', 'small.mp4']);
  const { port, pathname } = new URL(url);
  const before = treeOf(root);
  for (const route of ['', 'page.js', 'api/groups', 'api/list', 'video/0', 'thumbnail/0?at=1']) {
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
    assert.ok([400, 404].includes((await ask(url, route)).status), route);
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
  assert.match(asked.warnings[0].text, /sound|subtitle/);
  assert.equal(
    (await post(url, JSON.stringify({ action: 'quarantine', group: 0, files: [ids['original.mp4']] }))).status,
    409,
  );
  await act(url, { action: 'keep', file: ids['trimmed.mp4'] });
  const refused = await act(url, { action: 'quarantine', files: [ids['original.mp4']], isConfirmed: true });
  assert.match(refused.refusals[0].text, /footage/);
  for (const body of [
    '',
    '{',
    'null',
    '{"action":"delete","group":0,"file":1}',
    '{"action":"keep","group":"length","file":1}',
    '{"action":"quarantine","group":0,"files":[]}',
    '{"action":"quarantine","group":0,"files":[1],"accept":["everything"]}',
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

/** What the first release answered, with each value replaced by its type. Fields may be added, and no more. */
const ROW = {
  id: 'number',
  name: 'string',
  count: 'number',
  spareBytes: 'number',
  isDone: 'boolean',
  poster: { file: 'number', seconds: 'number' },
};
const typed = (type, names) => Object.fromEntries(names.split(' ').map((name) => [name, type]));
const FILE = {
  ...typed('number', 'id bytes durationSeconds width height frameRate bitRate audioTracks subtitleTracks'),
  ...typed('string', 'name folder codec'),
  ...typed('boolean', 'hdr damaged'),
};
const COPY = {
  ...FILE,
  ...typed('number', 'offsetSeconds speed extraSeconds missingSeconds'),
  state: 'string',
  isReference: 'boolean',
  differences: [],
};
const GROUP = { row: ROW, copies: [COPY, { ...COPY, distance: 'number' }] };
const SPAN = typed('number', 'startSeconds endSeconds coverage');
const NOTE = typed('string', 'name text');
const READY = {
  ...typed('string', 'phase quarantine'),
  ...typed('number', 'files groups hosts skipped spareBytes quarantinedBytes'),
};

function assertShape(value, shape, where) {
  if (typeof shape === 'string') return assert.equal(typeof value, shape, where);
  assert.equal(Array.isArray(value), Array.isArray(shape), where);
  for (const [name, part] of Object.entries(shape)) assertShape(value?.[name], part, `${where}.${name}`);
}

test('the released routes keep their fields', async (t) => {
  const waiting = await waitingServer(t);
  waiting.server.showProgress({ phase: 'hashing', done: 1, total: 4, path: '/videos/a.mp4' });
  const { phase, step, done, total, name } = await get(waiting.url, 'api/status');
  assert.deepEqual([phase, step, done, total, name], ['scanning', 'hashing', 1, 4, 'a.mp4']);
  assert.equal((await ask(waiting.url, 'api/groups')).status, 409);
  waiting.server.showFailure('no ffmpeg');
  assert.deepEqual(await get(waiting.url, 'api/status'), { phase: 'failed', message: 'no ffmpeg' });

  const { url, server, report, paths } = await served(t, ['original.mp4', 'small.mp4', 'other.mp4', 'other-small.mp4']);
  const stretch = (path) => ({ path, startSeconds: 0, endSeconds: 10, coverage: 0.5 });
  await server.showReport({
    ...report,
    groups: report.groups.filter(({ files }) => files[0].path === paths[0]),
    overlaps: [{ a: stretch(paths[2]), b: stretch(paths[3]), differences: [] }],
    skipped: [{ path: '/videos/empty.mp4', code: 'NOT_VIDEO', message: 'empty' }],
  });
  for (const [route, shape] of Object.entries({
    status: READY,
    'groups?search=small': [ROW],
    'groups/0': GROUP,
    'hosts?search=other': [ROW],
    'hosts/0': { file: FILE, parts: [{ file: FILE, inHost: SPAN, inPart: SPAN, differences: [] }] },
    'skipped?search=empty': [NOTE],
  })) {
    assertShape(await get(url, `api/${route}`), shape, route);
  }
  const result = {
    message: 'string',
    refusals: [],
    warnings: [],
    group: GROUP,
    status: { ...READY, lastAction: 'string' },
  };
  assertShape(await act(url, { action: 'quarantine', files: [1] }), result, 'quarantine');
  assert.equal(statesOf(await act(url, { action: 'restore', file: 1 })), 'keep,spare');
  assertShape(await act(url, { action: 'ignore', file: 1 }), result, 'ignore');
  assert.equal(statesOf(await act(url, { action: 'restore', file: 1 })), 'keep,spare');
  for (const [route, type] of Object.entries({
    'video/0': 'video/mp4',
    'thumbnail/0?at=1': 'image/jpeg',
    'preview/0?at=0': 'video/mp4',
  })) {
    const { status, headers, body } = await ask(url, route, { method: 'HEAD' });
    assert.deepEqual([status, headers['content-type'], body.length], [200, type, 0], route);
  }
});
