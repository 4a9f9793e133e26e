import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { WHOLE } from '../../dist/match/space/plane.js';
import { edgeGap, register } from '../../dist/match/space/register.js';
import { seededRandom } from '../../fixtures/random.js';

/** A quarter of a pixel of the usual picture, as a share of its side. */
const PRECISION = 0.01;

/** A scene of soft blobs, which can be drawn exactly through any window. */
function scene(seed) {
  const { between } = seededRandom(seed);
  const blobs = Array.from({ length: 40 }, () => [between(0, 1), between(0, 1), between(0.05, 0.12), between(-50, 50)]);
  return (x, y) =>
    blobs.reduce((sum, [u, v, size, shade]) => sum + shade * Math.exp(-((x - u) ** 2 + (y - v) ** 2) / size ** 2), 128);
}

function plane(shadeAt, { left, top, width, height } = WHOLE, side = 24) {
  const values = Float32Array.from({ length: side * side }, (_, at) =>
    shadeAt(left + (width * ((at % side) + 0.5)) / side, top + (height * (Math.floor(at / side) + 0.5)) / side),
  );
  return { side, values };
}

const centred = (zoom) => ({ left: (1 - zoom) / 2, top: (1 - zoom) / 2, width: zoom, height: zoom });

function assertFraming(framing, a, b) {
  assert.ok(Math.max(edgeGap(framing.a, a), edgeGap(framing.b, b)) <= PRECISION, JSON.stringify({ framing, a, b }));
}

test('the same picture is framed whole, whatever its brightness, contrast and size', () => {
  const shadeAt = scene('same');
  for (const other of [plane((x, y) => 0.6 * shadeAt(x, y) + 40), plane(shadeAt, WHOLE, 48)]) {
    assert.deepEqual(register(plane(shadeAt), other, 1, false), { a: WHOLE, b: WHOLE });
  }
});

test('an off-centre crop is found from a centred guess, in either order', () => {
  const cut = fc.integer({ min: 2, max: 8 }).map((percent) => percent / 100);
  const property = fc.property(fc.nat(), cut, cut, cut, cut, (seed, left, top, right, bottom) => {
    const area = { left, top, width: 1 - left - right, height: 1 - top - bottom };
    const [whole, part] = [plane(scene(seed)), plane(scene(seed), area)];
    assertFraming(register(whole, part, 0.86, false), area, WHOLE);
    assertFraming(register(part, whole, 1 / 0.86, false), WHOLE, area);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test('of two shifted pictures, each gives the part that the other has', () => {
  const shadeAt = scene('shifted');
  const framing = register(plane(shadeAt), plane(shadeAt, { ...WHOLE, left: 0.04 }), 1, false);
  assertFraming(framing, { ...WHOLE, left: 0.04, width: 0.96 }, { ...WHOLE, width: 0.96 });
});

test('a logo in one picture does not pull the fit', () => {
  const [shadeAt, area] = [scene('logo'), { left: 0.03, top: 0.06, width: 0.92, height: 0.92 }];
  const marked = (x, y) => shadeAt(x, y) + (x > 0.75 && x < 0.88 && y > 0.12 && y < 0.22 ? 60 : 0);
  assertFraming(register(plane(shadeAt), plane(marked, area), 0.93, false), area, WHOLE);
});

test('with nothing in common to go by, the guess stands', () => {
  for (const other of [plane(scene('other')), plane(() => 128)]) {
    assertFraming(register(plane(scene('one')), other, 0.8, true), centred(0.8), WHOLE);
  }
});
