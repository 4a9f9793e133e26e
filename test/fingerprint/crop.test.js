import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { betweenBars } from '../../dist/fingerprint/crop/bars.js';
import { findRegions } from '../../dist/fingerprint/crop/regions.js';
import { FRAME_SIDE as SIDE } from '../../dist/fingerprint/footage.js';
import { seededRandom } from '../../fixtures/random.js';

const WHOLE = [0, 0, SIDE, SIDE];
const FRAMES = 10;

/** Lit, textured and moving everywhere. */
const footage = (x, y, t) => 140 + 45 * Math.sin(x / 2 + t) + 45 * Math.cos(y / 3 - 2 * t);
const black = () => 0;

/** Frames that show `inside` within the rectangle and `outside` around it. An edge may fall inside a pixel. */
function frames([left, top, right, bottom], outside, inside = footage) {
  const cover = (at, from, to) => Math.max(Math.min(at + 1, to) - Math.max(at, from), 0);
  return Array.from({ length: FRAMES }, (_, t) =>
    new Uint8Array(SIDE * SIDE).map((_, at) => {
      const [x, y] = [at % SIDE, Math.floor(at / SIDE)];
      const share = cover(x, left, right) * cover(y, top, bottom);
      return Math.round(share * inside(x, y, t) + (1 - share) * outside(x, y, t));
    }),
  );
}

function assertRegion(regions, kind, expected, within = 0.5) {
  const { left, top, right, bottom } = regions.find((region) => region.kind === kind)?.rect ?? {};
  const found = [left, top, right, bottom];
  assert.ok(
    found.every((edge, i) => Math.abs(edge - expected[i]) <= within),
    `${kind} is ${found}, not ${expected}`,
  );
}

test('a picture that fills the frame has one region', () => {
  const regions = findRegions(frames(WHOLE, black), 'auto');
  assert.equal(regions.length, 1);
  assertRegion(regions, 'main', WHOLE, 0);
});

test('bars of any depth and of any dark shade are found to a part of a pixel', () => {
  const depth = fc.oneof(
    fc.constant(0),
    fc.integer({ min: 8, max: 100 }).map((quarters) => quarters / 4),
  );
  const property = fc.property(depth, depth, fc.nat(40), (across, down, shade) => {
    const picture = [across, down, SIDE - across, SIDE - down];
    assertRegion(
      findRegions(
        frames(picture, () => shade),
        'letterbox',
      ),
      'main',
      picture,
    );
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('subtitles in a bar do not hide it, and `none` leaves it', () => {
  const picture = [0, 20, SIDE, 108];
  const subtitled = frames(picture, (x, y) => (y > 113 && y < 119 && x > 40 && x < 88 && x % 3 === 0 ? 255 : 0));
  assertRegion(findRegions(subtitled, 'auto'), 'main', picture);
  assertRegion(findRegions(subtitled, 'none'), 'main', WHOLE, 0);
});

test('a bright border, and the black around a small subject, are not bars', () => {
  assertRegion(
    findRegions(
      frames([0, 20, SIDE, 108], () => 200),
      'letterbox',
    ),
    'main',
    WHOLE,
    0,
  );
  const subject = [44, 40, 84, 88];
  const regions = findRegions(frames(subject, black), 'auto');
  assertRegion(regions, 'main', WHOLE, 0);
  assertRegion(regions, 'margins', subject);
});

test('a picture between blurred panels is a further region', () => {
  const picture = [44, 0, 84, SIDE];
  const regions = findRegions(
    frames(picture, (x, y, t) => 90 + 20 * Math.sin(x / 40 + y / 30 + t)),
    'auto',
  );
  assertRegion(regions, 'main', WHOLE, 0);
  assertRegion(regions, 'panels', picture);
});

test('a picture in a still frame is a further region, and the main one with `motion`', () => {
  const random = seededRandom('desktop');
  const desktop = Array.from({ length: SIDE * SIDE }, () => random.between(60, 70));
  const picture = [14, 30, 90, 100];
  const shown = frames(picture, (x, y) => desktop[y * SIDE + x]);
  assertRegion(findRegions(shown, 'auto'), 'main', WHOLE, 0);
  assertRegion(findRegions(shown, 'auto'), 'framed', picture, 1);
  assertRegion(findRegions(shown, 'motion'), 'main', picture, 1);
});

test("a timeline's bars are found from the mean shades of lines", () => {
  const lines = (...runs) => runs.flatMap(([count, shade]) => Array(count).fill(shade));
  assert.deepEqual(betweenBars(lines([10, 0], [1, 25], [70, 100], [15, 3])), [10.75, 81]);
  for (const plain of [lines([96, 100]), lines([1, 0], [95, 2]), lines([45, 0], [6, 200], [45, 0])]) {
    assert.deepEqual(betweenBars(plain), [0, 96]);
  }
});
