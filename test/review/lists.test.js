import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { progressEstimator } from '../../dist/review/server/tasks.js';
import { commonSegments, passagesOf, positionAt } from '../../dist/review/timing.js';
import { openDatabase } from '../../dist/store/sqlite.js';
import { writeFile } from '../cleanup/trees.js';
import { scratchFolder } from '../helpers/folders.js';
import { check } from '../helpers/properties.js';
import { madeUpReport, SAFE, SUBTITLED } from './made-up.js';
import { act, ask, get, serving } from './serve.js';

/** The ids follow the savings: twin 0, safe 1, subtitled 2, unseen 3. */
function library() {
  const root = scratchFolder();
  const report = madeUpReport(root, [
    [
      ['Photos/b/safe.mp4', { durationSeconds: 600 }],
      ['Backup/2/safe.mp4', { ...SAFE, bytes: 300, distance: 0.2, differences: ['mirrored'] }],
    ],
    [
      ['Photos/a/twin.mp4', { bytes: 400, contentId: 'same' }],
      ['Backup/1/twin.mp4', { bytes: 400, contentId: 'same', distance: 0 }],
    ],
    [
      ['Films/unseen.mp4', { durationSeconds: 6000 }],
      ['Films/unseen 2.mp4', { bytes: 100, distance: 0.1, modifiedMs: 1 }],
    ],
    [
      ['Photos/a/subtitled.mp4', { durationSeconds: 6 }],
      ['Downloads/subtitled.mkv', { ...SUBTITLED, bytes: 150 }],
      ['Backup/1/subtitled.mp4', { ...SAFE, bytes: 50 }],
    ],
  ]);
  return { root, report };
}

const list = (url, query = {}) => get(url, `api/list?${new URLSearchParams(query)}`);
const copyIn = async (url, group, index) => (await get(url, `api/groups/${group}`)).copies[index];
const keepers = async (url) => (await get(url, 'api/groups')).map(({ poster }) => poster.file);

test('groups are sorted by the thought that they need, each kind with a count and a size', async (t) => {
  const { root, report } = library();
  const skipped = [{ path: writeFile(join(root, 'text.mp4'), 'hello'), code: 'NOT_VIDEO', message: 'text' }];
  const { url } = await serving(t, { ...report, skipped });
  const { tallies, movable } = await list(url);
  assert.deepEqual(
    ['all', 'identical', 'safe', 'look', 'unchecked', 'done', 'skipped'].map((name) => Object.values(tallies[name])),
    [
      [4, 1000],
      [1, 400],
      [1, 300],
      [1, 200],
      [1, 100],
      [0, 0],
      [1, 5],
    ],
  );
  assert.deepEqual(movable, { count: 4, bytes: 850 });
  const { staying, unchecked, folders } = await get(url, 'api/bulk');
  assert.deepEqual([staying, unchecked], [{ count: 1, bytes: 150 }, 1]);
  assert.deepEqual(folders.items[0], { folder: join(root, 'Backup', '1'), count: 2, bytes: 450 });
});

test('lists are filtered and sorted', async (t) => {
  const { root, report } = library();
  const { url } = await serving(t, report);
  for (const [query, ids] of [
    [{ isReversed: true }, [3, 2, 1, 0]],
    [{ sort: 'likeness' }, [0, 2, 3, 1]],
    [{ sort: 'length' }, [3, 1, 0, 2]],
    [{ sort: 'folder' }, [3, 0, 2, 1]],
    [{ sort: 'difference' }, [1, 2, 0, 3]],
    [{ category: 'look' }, [2]],
    [{ search: 'SUBTITLED down' }, [2]],
    [{ search: 'photos downloads' }, []],
    [{ search: 'sub.itled (' }, []],
    [{ minBytes: 300 }, [0, 1]],
    [{ minLikeness: 0.95 }, [0, 2]],
    [{ maxLikeness: 0.85 }, [1]],
    [{ minSeconds: 60, maxSeconds: 1200 }, [0, 1]],
    [{ difference: 'subtitles' }, [2]],
    [{ folder: join(root, 'Backup') }, [0, 1, 2]],
    [{ folder: join(root, 'Back') }, []],
    [{ folder: join(root, 'Photos') }, []],
  ]) {
    assert.deepEqual((await list(url, query)).ids, ids, JSON.stringify(query));
  }
  for (const route of ['list?sort=colour', 'list?minBytes=many', 'rows/groups?ids=1,x', 'rows/groups']) {
    assert.equal((await ask(url, `api/${route}`)).status, 400, route);
  }
});

test('folders are paired where their paths part, and a pair is a filter', async (t) => {
  const { root, report } = library();
  const { url } = await serving(t, report);
  const { items } = await get(url, 'api/pairs');
  assert.deepEqual(
    items.map(({ from, to, count, movable }) => [from, to, count, movable.count]),
    [
      ['Backup', 'Photos', 3, 3],
      ['Downloads', 'Photos/a', 1, 0],
      ['Films', 'Films', 1, 1],
    ].map(([from, to, ...counts]) => [join(root, from), join(root, to), ...counts]),
  );
  const { ids, movable } = await list(url, { pair: items[1].id });
  assert.deepEqual([ids, movable.count], [[2], 0]);
});

test('a file that matches several references counts once in the saving', async (t) => {
  const report = madeUpReport(
    scratchFolder(),
    ['a', 'b', 'c'].map((name) => [[`refs/${name}.mp4`], ['new/copy.mp4', SAFE]]),
  );
  for (const group of report.groups) group.reference = group.files[0].path;
  const { url } = await serving(t, report);
  const { tallies, movable } = await list(url);
  assert.deepEqual(
    [tallies.all, movable],
    [
      { count: 3, bytes: 1000 },
      { count: 1, bytes: 1000 },
    ],
  );
  assert.equal((await get(url, 'api/status')).spareBytes, 1000);
  assert.equal((await get(url, 'api/pairs')).bytes, 1000);
});

test('a copy with other hard links wins nothing, and is not called safe', async (t) => {
  const { url } = await serving(
    t,
    madeUpReport(scratchFolder(), [[['a.mp4'], ['b.mp4', { ...SAFE, hardLinked: true }]]]),
  );
  assert.deepEqual((await list(url)).tallies.look, { count: 1, bytes: 0 });
});

test('what lies around a copy is said before any move', async (t) => {
  const root = scratchFolder();
  const report = madeUpReport(root, [
    [['a/film.mp4'], ['b/film.mp4', SAFE], ['Mine.photoslibrary/originals/film.mp4', SAFE], ['.Trash/film.mp4', SAFE]],
  ]);
  for (const name of ['film.mp4', 'film.srt']) writeFile(join(root, 'b', name));
  const { url } = await serving(t, report);
  // On a busy disk, the first answers may come before the folder has been listed.
  for (let tries = 0; tries < 100 && (await copyIn(url, 0, 1)).assessment.standing !== 'look'; tries++);
  assert.match((await copyIn(url, 0, 1)).assessment.additions[0].reason, /film\.srt/);
  assert.match((await copyIn(url, 0, 2)).assessment.obstacles[0], /library/);
  assert.match((await act(url, { action: 'keep', file: 3 })).refusals[0].text, /will delete it/);
});

test("rules apply in order to every group but the user's own, and all choices survive a restart", async (t) => {
  const { root, report } = library();
  const { url, options } = await serving(t, report);
  const idOf = async (group, index) => (await copyIn(url, group, index)).id;
  await act(url, { action: 'keep', group: 2, file: await idOf(2, 1) });
  await act(url, { action: 'keepToo', group: 1, files: [await idOf(1, 1)] });
  await act(url, { action: 'setRules', rules: [{ folder: join(root, 'Backup', '1') }, 'oldest'] });
  const expected = [await idOf(0, 1), await idOf(1, 0), await idOf(2, 1), await idOf(3, 1)];
  assert.deepEqual(await keepers(url), expected);
  // The report says nothing of what its first file adds to another.
  assert.equal((await copyIn(url, 2, 2)).assessment.standing, 'unchecked');
  const refused = await act(url, { action: 'setRules', rules: [{ folder: join(root, 'Bakcup') }] });
  assert.match(refused.refusals[0].text, /no such folder/);

  const restarted = await serving(t, report, options);
  assert.deepEqual(await keepers(restarted.url), expected);
  assert.deepEqual((await get(restarted.url, 'api/status')).work, { done: 1, total: 4 });

  report.groups[0].files[1].contentId = 'another video under the same name';
  assert.equal((await get((await serving(t, report, options)).url, 'api/status')).work.done, 0);
});

test('"not a duplicate" holds for a saved report, and can be taken back after a restart', async (t) => {
  const { report } = library();
  const { url, options } = await serving(t, report);
  const action = { group: 1, file: (await copyIn(url, 1, 1)).id };
  await act(url, { action: 'ignore', ...action });
  const restarted = await serving(t, report, options);
  assert.equal((await copyIn(restarted.url, 1, 1)).state, 'ignored');
  await act(restarted.url, { action: 'restore', ...action });
  assert.equal((await copyIn((await serving(t, report, options)).url, 1, 1)).state, 'spare');
});

test('a store that is newer, or no store at all, is left as it is, and the review goes on', async (t) => {
  const { report } = library();
  const { url, options } = await serving(t, report);
  await act(url, { action: 'setRules', rules: ['smallest'] });
  const database = openDatabase(options.choices);
  assert.equal(database.pragma('user_version', { simple: true }), 1);
  database.exec('PRAGMA user_version = 2').close();
  for (const [choices, cause] of [
    [options.choices, /upgrade vidtwin/],
    [writeFile(join(scratchFolder(), 'review.sqlite')), /not a database/],
  ]) {
    const [before, warnings] = [fs.readFileSync(choices), []];
    const later = await serving(t, report, { choices, onWarning: (text) => warnings.push(text) });
    const { refusals, status } = await act(later.url, { action: 'setRules', rules: ['oldest'] });
    for (const text of [warnings[0], refusals[0].text]) assert.match(text, cause);
    assert.deepEqual([status.rules, fs.readFileSync(choices)], [['oldest'], before]);
  }
});

test('the estimate goes by the rate since the step began', () => {
  let ms = 0;
  const estimate = progressEstimator(() => ms);
  const at = (time, progress) => ((ms = time), estimate({ phase: 'verifying', done: 0, total: 2, ...progress }));
  at(0, { phase: 'checking' });
  assert.equal(at(50_000, { share: 0.5 }).secondsLeft, undefined);
  assert.equal(at(60_000, { share: 0.625 }).secondsLeft, 30);
});

const span = (startSeconds, endSeconds) => ({ startSeconds, endSeconds });

test('the shared timeline plays every second of both videos once, and the common ones together', () => {
  const seconds = (min) => fc.integer({ min, max: 9 });
  const pieces = fc.array(fc.record({ a: seconds(0), b: seconds(0), common: seconds(1) }), { maxLength: 6 });
  check(
    fc.property(pieces, seconds(0), seconds(0), (layout, tailA, tailB) => {
      const end = { a: 0, b: 0 };
      const next = (side, piece) => span((end[side] += piece[side]), (end[side] += piece.common));
      const segments = layout.map((piece) => ({ a: next('a', piece), b: next('b', piece) }));
      const durations = { a: end.a + tailA, b: end.b + tailB };
      const passages = passagesOf(segments, durations);
      const ticks = (length) => Array.from({ length }, (_, i) => i + 0.5);
      const played = ticks(passages.at(-1)?.endSeconds ?? 0).map((t) =>
        ['a', 'b'].map((side) => positionAt(passages, side, t)?.seconds),
      );
      assert.deepEqual(
        played.flatMap(([a]) => a ?? []),
        ticks(durations.a),
      );
      assert.deepEqual(
        played.flatMap(([, b]) => b ?? []),
        ticks(durations.b),
      );
      for (const { a, b } of segments)
        assert.equal(played.find(([t]) => t === a.startSeconds + 0.5)[1], b.startSeconds + 0.5);
    }),
  );
});

test('two copies line up through the first, at any speed', () => {
  const [trimmed, fast] = [
    { a: span(4, 20), b: span(0, 16) },
    { a: span(0, 16), b: span(0, 8) },
  ];
  const passages = passagesOf(commonSegments([trimmed], [fast]), { a: 16, b: 8 });
  assert.deepEqual(
    ['a', 'b'].map((side) => positionAt(passages, side, 6)),
    [
      { seconds: 4, rate: 1 },
      { seconds: 4, rate: 0.5 },
    ],
  );
});
