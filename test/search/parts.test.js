import assert from 'node:assert/strict';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { hashVideo, search, searchParts } from '../../dist/index.js';
import { fastCuts, plain, scene, sequence, slide } from '../../fixtures/scenes.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const footage = fastCuts('host', 6);
const from = (seconds) => (t) => footage(t + seconds);
const hashOf = async (name, options) =>
  hashVideo(await makeVideo(join(folder, name), { size: '160x90', ...options }), { parts: true });
const host = await hashOf('host.mp4', { draw: footage, seconds: 120, size: '320x180' });

/** Each expectation is the start in the host, the start in the other file, and the length. */
function assertOverlaps({ overlaps }, expected) {
  assert.equal(overlaps.length, expected.length, JSON.stringify(overlaps));
  expected.forEach(([aStart, bStart, seconds], i) => {
    const { a, b } = overlaps[i];
    assert.equal(a.path, host.path);
    assertNear(a.startSeconds - b.startSeconds, aStart - bStart, 0.5);
    assertNear(b.startSeconds, bStart, 1.5);
    assertNear(b.endSeconds, bStart + seconds, 1.5);
    assertNear(a.coverage, seconds / 120, 0.02);
  });
}

const EXCERPTS = {
  're-encoded': 'null',
  resized: 'scale=192:108',
  mirrored: 'hflip',
  letterboxed: 'pad=320:240:0:30',
  slower: 'fps=7',
};
for (const [i, [name, filter]] of Object.entries(EXCERPTS).entries()) {
  test(`a ${name} excerpt of 10 s is located, and is no whole duplicate`, async () => {
    const start = 7.25 + 21.1 * i;
    const path = await makeCopy(host.path, join(folder, `${name}.mp4`), {
      filter: `trim=${start}:${start + 10},setpts=PTS-STARTPTS,${filter}`,
    });
    const excerpt = await hashVideo(path, { parts: true });
    const result = searchParts([excerpt, host]);
    assertOverlaps(result, [[start, 0, 10]]);
    assert.deepEqual(result.overlaps[0].differences, name === 'mirrored' ? ['mirrored'] : []);
    assert.deepEqual(search([excerpt, host]), []);
  });
}

test('each excerpt in a compilation is found', async () => {
  const draw = sequence([from(80), 12], [scene('filler'), 9], [from(20), 15], [from(50), 11]);
  assertOverlaps(searchParts([host, await hashOf('compilation.mp4', { draw, seconds: 47 })]), [
    [20, 21, 15],
    [50, 36, 11],
    [80, 0, 12],
  ]);
});

test('two recordings that meet only at their ends overlap there', async () => {
  assertOverlaps(searchParts([host, await hashOf('next.mp4', { draw: from(105), seconds: 60 })]), [[105, 0, 15]]);
});

test('black, still and fixed-camera stretches make no overlap', async () => {
  const draw = (i) => sequence([plain(0), 12], [slide('same'), 12], [scene(i, { backdrop: 'yard', drift: 0 }), 20]);
  const hashes = await Promise.all([0, 1].map((i) => hashOf(`dull ${i}.mp4`, { draw: draw(i), seconds: 44 })));
  assert.deepEqual(searchParts(hashes), { overlaps: [], sharedStretches: [] });
});

test('titles that many videos share are reported once', async () => {
  const draw = (i) => sequence([scene(`cold open ${i}`), 1 + i], [fastCuts('titles'), 12], [scene(i), 12]);
  const episodes = await Promise.all(
    [0, 1, 2, 3, 4].map((i) => hashOf(`episode ${i}.mp4`, { draw: draw(i), seconds: 30 })),
  );
  const { overlaps, sharedStretches } = searchParts(episodes);
  assert.deepEqual([overlaps, sharedStretches.length, sharedStretches[0].files.length], [[], 1, 5]);
  sharedStretches[0].files.forEach(({ startSeconds }, i) => assertNear(startSeconds, 1 + i, 1.5));
});

test('references, whole duplicates and ignored pairs narrow what is reported', async () => {
  const [one, other] = await Promise.all(
    [30, 35].map((start) => hashOf(`${start}.mp4`, { draw: from(start), seconds: 20 })),
  );
  const twin = { ...host, path: `${host.path}.twin.mp4` };
  const pairs = (hashes, options) =>
    searchParts(hashes, options).overlaps.map(({ a, b }) => [a, b].map(({ path }) => basename(path, '.mp4')).join());
  assert.deepEqual(pairs([host, other], { references: [one] }).sort(), ['30,35', '30,host']);
  assert.deepEqual(pairs([host, twin, one], { groups: search([host, twin]) }), ['host,30']);
  assert.deepEqual(pairs([host, one], { keepApart: () => true }), []);
});

test('a hash made without parts is misuse', async () => {
  const { timeline, ...without } = host;
  assert.ok(timeline.length / (120 / 3600) < 1e6);
  assert.throws(() => searchParts([without]), /parts: true/);
});
