import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { madeUpCopies, madeUpLibrary } from '../../fixtures/made-up.js';
import { compareHashes, search, searchWithReferences } from '../../dist/index.js';
import { Matcher } from '../../dist/search/matcher.js';
import { searchInBackground } from '../../dist/search/search.js';

const { hashes, planted } = madeUpLibrary(600, 'tests');
const copies = madeUpCopies(12);
const pool = [...planted.slice(0, 8).flat(), ...copies.slice(0, 4), ...hashes.slice(0, 10)].filter(
  (hash, i, all) => all.indexOf(hash) === i,
);
const byPath = new Map(pool.map((hash) => [hash.path, hash]));
const pathsOf = (groups) => groups.map(({ files }) => files.map(({ path }) => path));
const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: 1, numRuns });
const some = fc.shuffledSubarray(pool);

test('the search finds the planted copies that a direct comparison finds, and nothing else', () => {
  const expected = planted
    .filter(([a, b]) => compareHashes(a, b).matches)
    .map((pair) => pair.map(({ path }) => path).sort());
  assert.ok(expected.length >= 0.9 * planted.length);
  assert.deepEqual(
    pathsOf(search(hashes))
      .map((paths) => paths.sort())
      .sort(),
    expected.sort(),
  );
});

test('the order of the input changes nothing', () =>
  check(15, some, async (chosen) => assert.deepEqual(search(chosen), search(chosen.toReversed()))));

test('at any tolerance, each member matches the first file directly and is in one group', () =>
  check(15, some, fc.nat(50), async (chosen, percent) => {
    const groups = search(chosen, percent / 100);
    for (const {
      files: [keeper, ...members],
    } of groups) {
      for (const { path, distance } of members) {
        const direct = compareHashes(byPath.get(keeper.path), byPath.get(path), percent / 100);
        assert.deepEqual([direct.matches, direct.distance], [true, distance]);
      }
    }
    assert.equal(new Set(pathsOf(groups).flat()).size, pathsOf(groups).flat().length);
  }));

test('raising the tolerance never loses a pair', () =>
  check(40, fc.constantFrom(...planted), fc.nat(100), fc.nat(100), async (pair, one, other) => {
    const [low, high] = [Math.min(one, other), Math.max(one, other)].map(
      (percent) => search(pair, percent / 100).length,
    );
    assert.ok(high >= low);
  }));

test('tolerance 0 pairs only identical hashes, and 1 any two of similar length', () => {
  const twin = { ...copies[0], path: '/twin.mp4' };
  assert.deepEqual(pathsOf(search([...copies, twin], 0)), [['/twin.mp4', copies[0].path]]);
  const unrelated = hashes.find(({ durationSeconds }) => Math.abs(durationSeconds - 30) < 2);
  assert.deepEqual(
    [0.25, 1].map((tolerance) => search([unrelated, twin], tolerance).length),
    [0, 1],
  );
});

test('a file listed twice, or as its own reference, is not its own duplicate', () => {
  assert.deepEqual([search([copies[0], copies[0]]), searchWithReferences([copies[0]], [copies[0]])], [[], []]);
});

test('each matched reference gets a group, and neither list is compared with itself', () => {
  const [[a, aCopy], [b, bCopy]] = planted;
  const groups = searchWithReferences([copies[0], copies[1], a, aCopy], [copies[2], b, bCopy]);
  assert.deepEqual(
    pathsOf(groups),
    [0, 1].map((i) => [copies[i].path, copies[2].path]),
  );
  assert.deepEqual(
    groups.map(({ reference }) => reference),
    [copies[0].path, copies[1].path],
  );
});

test('videos to keep apart never share a group, even as lesser copies', () => {
  const [a, b, c] = copies;
  const keepApart = (...pair) => pair.includes(a) && pair.includes(b);
  const [group, ...rest] = pathsOf(search([a, b, { ...c, width: 4000 }], { keepApart }));
  assert.deepEqual([group.length, group[0], rest], [2, c.path, []]);
});

test('the copy to keep is chosen by damage, then resolution, then frame and bit rate, with near ties passed on', () => {
  const keeps = (better, worse) => {
    const pair = [
      { ...copies[0], path: '/b/better.mp4', ...better },
      { ...copies[0], path: '/a.mp4', ...worse },
    ];
    assert.equal(search(pair)[0].files[0].path, '/b/better.mp4');
  };
  keeps({ width: 320 }, { damaged: true });
  keeps({ width: 1280, height: 720, frameRate: 15 }, { frameRate: 60, bitRate: 1e8, durationSeconds: 30.2 });
  keeps({ frameRate: 60, bitRate: 1e5 }, { bitRate: 1e7 });
  keeps({ frameRate: 29.97, bitRate: 2e6, width: 636 }, { bitRate: 1e6 });
  keeps({ bitRate: 1e6, audioTracks: 2 }, { bitRate: 1.05e6 });
});

test('the snapshot of any earlier search changes no result', () =>
  check(15, some, some, fc.boolean(), async (earlier, chosen, hasReferences) => {
    const split = (list) => (hasReferences ? [list.slice(5), { references: list.slice(0, 5) }] : [list, {}]);
    const { snapshot } = await searchInBackground(...split(earlier));
    const [videos, options] = split(chosen);
    assert.deepEqual(
      (await searchInBackground(videos, { ...options, snapshot })).groups,
      (await searchInBackground(videos, options)).groups,
    );
  }));

test('an unchanged library is not judged again, and spoilt snapshot is ignored', async () => {
  const first = await searchInBackground(pool);
  assert.equal((await searchInBackground(pool, { snapshot: first.snapshot })).snapshot, first.snapshot);
  for (const snapshot of [new Uint8Array(2), Uint8Array.from(first.snapshot).fill(9, 40, 90)]) {
    assert.deepEqual((await searchInBackground(pool, { snapshot })).groups, first.groups);
  }
});

test('many copies of one video cost one judgement each to link', (t) => {
  const linking = t.mock.method(Matcher.prototype, 'distance');
  assert.equal(search(madeUpCopies(150))[0].files.length, 150);
  assert.equal(linking.mock.callCount(), 149);
});

test('a search in the background lets the event loop run, and can be cancelled from it', async () => {
  const controller = new AbortController();
  setImmediate(() => controller.abort());
  await assert.rejects(searchInBackground(madeUpCopies(1500), { signal: controller.signal }), { code: 'CANCELLED' });
});

test('misuse is a TypeError or a RangeError', () => {
  for (const args of [['x'], [[{}]], [[], '0.3'], [[], null]]) assert.throws(() => search(...args), TypeError);
  for (const options of [1.5, NaN, { durationTolerancePercent: -1 }])
    assert.throws(() => search([], options), RangeError);
});
