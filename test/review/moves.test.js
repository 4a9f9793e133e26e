import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { VidtwinError } from '../../dist/util/errors.js';
import { heldIn, treeOf } from '../cleanup/trees.js';
import { act, get, idsByName, post, served, serving } from './serve.js';

/** One twin, one smaller copy, and one copy with tracks of its own. */
const LIBRARY = [
  'original.mp4',
  ['small.mp4', 'old/small.mp4'],
  ['tracks.mkv', 'old/tracks.mkv'],
  'other.mp4',
  ['other.mp4', 'backup/other.mp4'],
];

const statusOf = async (url, action) => (await post(url, JSON.stringify(action))).status;
const gone = (paths) => paths.flatMap((path, i) => (fs.existsSync(path) ? [] : i));

async function moveSafe(url, filter = {}) {
  const { revision } = await get(url, `api/bulk?${new URLSearchParams(filter)}`);
  return act(url, { action: 'moveSafe', filter, revision });
}

test('a bulk move takes the safe copies in the filter, and is undone in one step even after a restart', async (t) => {
  const { url, root, paths, options, report, rescan } = await served(t, LIBRARY);
  const before = treeOf(root);
  const { revision } = await get(url, 'api/bulk');
  await moveSafe(url, { folder: join(root, 'backup') });
  assert.deepEqual(gone(paths), [4]);
  await act(url, { action: 'undo' });
  assert.equal(await statusOf(url, { action: 'moveSafe', filter: {}, revision }), 409);

  assert.match((await moveSafe(url)).message, /^Moved 2 copies/);
  assert.deepEqual(gone(paths), [1, 4]);
  for (const results of [report, await rescan()]) {
    const { work, quarantinedFiles } = await get((await serving(t, results, options)).url, 'api/status');
    assert.deepEqual([work, quarantinedFiles], [{ done: 1, total: 2 }, 2]);
  }
  await act((await serving(t, await rescan(), options)).url, { action: 'undo' });
  assert.deepEqual(treeOf(root), before);
});

test('a report that calls a copy safe is not believed, and the page learns why', async (t) => {
  const { url, server, report, paths } = await served(t, ['original.mp4', 'tracks.mkv']);
  Object.assign(report.groups[0].files[1], { adds: [], additions: [] });
  await server.showReport(report);
  assert.equal((await get(url, 'api/groups/0')).row.standing, 'safe');
  assert.match((await moveSafe(url)).refusals[0].text, /subtitle/);
  const { standing, kinds } = (await get(url, 'api/groups/0')).row;
  assert.deepEqual([standing, kinds.toSorted()], ['look', ['sound', 'subtitles']]);

  const { group } = await act(url, { action: 'quarantine', files: [1], accept: ['sound'] });
  assert.deepEqual([group.row.kinds.toSorted(), gone(paths)], [['sound', 'subtitles'], []]);
  await act(url, { action: 'quarantine', files: [1], accept: kinds });
  assert.deepEqual(gone(paths), [1]);
});

test('a loss that was accepted for one copy is not accepted for another', async (t) => {
  const { url, server, report, paths } = await served(t, [
    'original.mp4',
    ['original.mp4', 'backup/original copy.mp4'],
    ['small.mp4', 'c/small.mp4'],
  ]);
  for (const path of paths.slice(1)) fs.writeFileSync(path.replace('.mp4', '.srt'), path);
  Object.assign(report.groups[0].files[2], { adds: ['sidecars'], additions: undefined });
  await server.showReport(report);
  const { refusals } = await act(url, { action: 'quarantine', files: [1, 2], accept: ['sidecars'] });
  assert.deepEqual(gone(paths), [2]);
  assert.match(refusals[0].text, /copy\.srt/);
});

test("a rule gives up the better picture, as in clean, but the user's own pick asks first", async (t) => {
  const { url, paths } = await served(t, ['original.mp4', 'small.mp4']);
  const ids = await idsByName(url);
  await act(url, { action: 'setRules', rules: ['smallest'] });
  assert.equal((await get(url, 'api/bulk')).acceptsPicture, true);
  await moveSafe(url);
  assert.deepEqual(gone(paths), [0]);
  await act(url, { action: 'undo' });

  await act(url, { action: 'setRules', rules: [] });
  await act(url, { action: 'keep', file: ids['small.mp4'] });
  const { group } = await act(url, { action: 'check', files: [ids['original.mp4']] });
  assert.deepEqual([group.row.standing, group.row.kinds], ['look', ['picture']]);
  await moveSafe(url);
  assert.deepEqual(gone(paths), []);
});

test('a file that matches two references moves once, and both groups know', async (t) => {
  const entries = [['original.mp4', 'refs/a.mp4'], ['medium.mp4', 'refs/b.mp4'], 'small.mp4'];
  const { url, paths } = await served(t, entries, ({ root }) => ({ refs: [join(root, 'refs')] }));
  const { status, refusals } = await moveSafe(url);
  assert.deepEqual([gone(paths), refusals, status.work], [[2], [], { done: 2, total: 2 }]);
});

test('a purge deletes only what was shown, and never the last copy', async (t) => {
  const entries = [...LIBRARY.slice(3), 'original.mp4', ['original.mp4', 'backup/original.mp4']];
  const { url, paths, quarantine, options, report } = await served(t, entries);
  const { status } = await moveSafe(url);
  assert.equal(await statusOf(url, { action: 'purge', revision: status.revision }), 409);
  fs.rmSync(paths[0]);
  const { revision, deletable, staying } = await get(url, 'api/purge');
  assert.deepEqual([deletable.count, staying.items[0].name, heldIn(quarantine).length], [1, 'other.mp4', 2]);
  assert.match((await act(url, { action: 'purge', revision })).message, /^Deleted 1 file/);

  const restarted = (await serving(t, report, options)).url;
  const [{ id: group }] = await get(restarted, 'api/groups?search=original');
  assert.equal((await get(restarted, `api/groups/${group}`)).copies[1].unavailable, 'deleted');
  const { items } = await get(restarted, 'api/quarantine');
  assert.deepEqual(
    items.map(({ name, keeper }) => [name, keeper]),
    [['other.mp4', paths[0]]],
  );
  const result = await act(restarted, { action: 'putBack', files: [items[0].id] });
  assert.deepEqual([gone(paths), heldIn(quarantine), result.status.lastAction], [[0, 3], [], undefined]);
});

test('a rescan that is cancelled or fails leaves the results, and ids of an earlier scan are refused', async (t) => {
  const { report } = await served(t, LIBRARY.slice(3));
  const scans = [
    ({ signal }) =>
      new Promise((_, reject) =>
        signal.addEventListener('abort', () => reject(new VidtwinError('CANCELLED', 'cancelled'))),
      ),
    () => Promise.reject(new VidtwinError('NOT_FOUND', 'the drive has gone')),
    () => Promise.resolve(report),
  ];
  const { url } = await serving(t, report, { source: { kind: 'scan', scan: (run) => scans.shift()(run) } });
  const send = (route, action = {}) => post(url, JSON.stringify(action), undefined, `api/${route}`);
  const statusAfter = async (...request) => JSON.parse((await send(...request)).body);
  assert.equal((await statusAfter('tasks?scan=1', { action: 'rescan' })).phase, 'scanning');
  assert.equal((await send('tasks?scan=1', { action: 'undo' })).status, 409);
  assert.equal((await statusAfter('cancel')).groups, 1);
  assert.equal(await statusOf(url, { action: 'rescan' }), 422);
  assert.match((await get(url, 'api/status')).outcomes.at(-1).refusals[0].text, /drive has gone/);
  await act(url, { action: 'rescan' });
  assert.equal((await send('tasks?scan=1', { action: 'quarantine', group: 0, files: [1], accept: [] })).status, 409);
});
