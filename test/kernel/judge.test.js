import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { seededRandom } from '../../fixtures/random.js';
import { between, check, filled, inEveryKernel, natives } from './kernels.js';

const BINS = 64;
const signed = (Type, length, random) => Type.from({ length }, () => 200 * random() - 100);
const sumOver = (count, term) => Array.from({ length: count }, (_, i) => term(i)).reduce((sum, next) => sum + next, 0);
const anyOf = (count, random) => Math.floor(random() * count);
const clamp = (place, side) => Math.min(Math.max(place, 0), side - 1);

function assertNear(actual, expected) {
  assert.ok(Math.abs(actual - expected) <= 0.01 + 1e-5 * Math.abs(expected), `${actual} is not ${expected}`);
}

test('resampling a slope gives the slope at the new places, and its edge beyond them', () => {
  check(between(2, 40), between(1, 40), fc.nat(), (side, outSide, seed) => {
    const random = seededRandom(seed);
    const area = { left: random() - 0.5, top: random() - 0.5, width: 3 * random() - 1, height: 2 * random() };
    const noise = signed(Float32Array, side * side, random);
    inEveryKernel((kernel) => kernel.resample(noise, side, area, outSide));
    const slope = noise.map((_, i) => (i % side) + 3 * Math.floor(i / side));
    const place = (start, length, i) => clamp((start + ((i + 0.5) * length) / outSide) * side - 0.5, side);
    inEveryKernel((kernel) => kernel.resample(slope, side, area, outSide)).forEach((value, i) =>
      assertNear(
        value,
        place(area.left, area.width, i % outSide) + 3 * place(area.top, area.height, (i / outSide) | 0),
      ),
    );
  });
});

test('a large picture is resampled like a small one', () => {
  const values = signed(Float32Array, 400 * 400, seededRandom(1));
  const whole = { left: 0, top: 0, width: 1, height: 1 };
  const larger = inEveryKernel((kernel) => kernel.resample(values, 400, whole, 1200));
  assertNear(larger[(3 * 300 + 1) * 1200 + 3 * 350 + 1], values[300 * 400 + 350]);
});

test('an area that is no number is sampled at the corner', () => {
  const area = { left: NaN, top: -Infinity, width: 1, height: Infinity };
  const values = inEveryKernel((kernel) => kernel.resample(Float32Array.of(7, 1, 2, 3), 2, area, 2));
  assert.deepEqual([...values], [7, 7, 7, 7]);
});

test('edges are a picture less its broad blur', () => {
  check(between(1, 20), fc.boolean(), fc.nat(), (side, soften, seed) => {
    const values = signed(Float32Array, side * side, seededRandom(seed));
    const blur = (from, reach) =>
      from.map((_, i) =>
        sumOver(9, (tap) => {
          const [across, down] = [(tap % 3) - 1, Math.floor(tap / 3) - 1];
          const [x, y] = [(i % side) + across * reach, Math.floor(i / side) + down * reach];
          return from[clamp(y, side) * side + clamp(x, side)] / (across ? 4 : 2) / (down ? 4 : 2);
        }),
      );
    const soft = blur(values, 1);
    const broad = blur(soft, 2);
    inEveryKernel((kernel) => kernel.edges(values, side, soften)).forEach((value, i) =>
      assertNear(value, (soften ? soft : values)[i] - broad[i]),
    );
  });
});

test('a transform applies one matrix across each square and the other down it', () => {
  check(between(1, 24), between(1, 3), fc.nat(), (side, count, seed) => {
    const random = seededRandom(seed);
    const squares = signed(Float32Array, count * side * side, random);
    const [across, down] = [0, 1].map(() => filled(Float32Array, 8 * side, 1, random));
    const spectra = inEveryKernel((kernel) => kernel.transform(squares, side, across, down));
    const [square, u, v] = [count, 8, 8].map((limit) => anyOf(limit, random));
    const term = (i) =>
      squares[square * side * side + i] * across[u * side + (i % side)] * down[v * side + ((i / side) | 0)];
    assert.equal(spectra.length, count * BINS);
    assertNear(spectra[square * BINS + v * 8 + u], sumOver(side * side, term));
  });
});

test('dots gives a row for each spectrum of the first', () => {
  check(between(0, 5), between(0, 40), fc.nat(), (rows, columns, seed) => {
    const random = seededRandom(seed);
    const [a, b] = [rows, columns].map((count) => signed(Float32Array, count * BINS, random));
    const dot = (i) => sumOver(BINS, (bin) => a[Math.floor(i / columns) * BINS + bin] * b[(i % columns) * BINS + bin]);
    assert.deepEqual(
      inEveryKernel((kernel) => kernel.dots(a, b)),
      Float64Array.from({ length: rows * columns }, (_, i) => dot(i)),
    );
  });
});

test('each blend is the weighted sum of its terms, and the rest of the room is left alone', () => {
  check(between(1, 9), fc.array(between(0, 4), { maxLength: 6 }), fc.nat(), (count, sizes, seed) => {
    const random = seededRandom(seed);
    const spectra = signed(Float32Array, count * BINS, random);
    const ends = Int32Array.from(sizes, (_, i) => sumOver(i + 1, (k) => sizes[k]));
    const [rows, weights] = [filled(Int32Array, 30, count, random), signed(Float64Array, 30, random)];
    const out = inEveryKernel((kernel) => {
      const room = new Float32Array((sizes.length + 1) * BINS).fill(5);
      kernel.blend(spectra, { ends, rows, weights }, sizes.length, room);
      return room;
    });
    out.forEach((value, at) => {
      const [i, bin] = [Math.floor(at / BINS), at % BINS];
      const term = (k) => weights[ends[i] - 1 - k] * spectra[rows[ends[i] - 1 - k] * BINS + bin];
      assertNear(value, i < sizes.length ? sumOver(sizes[i], term) : 5);
    });
  });
});

test('sums of products take only the rows that are asked for', () => {
  check(between(1, 9), between(0, 12), fc.nat(), (spectra, count, seed) => {
    const random = seededRandom(seed);
    const [x, y] = [0, 1].map(() => signed(Float32Array, spectra * BINS, random));
    const rows = filled(Int32Array, 12, spectra, random);
    const out = inEveryKernel((kernel) => {
      const room = new Float64Array(5 * BINS).fill(5);
      kernel.sumProducts(x, y, rows, count, room);
      return room;
    });
    const terms = [(at) => x[at], (at) => y[at], (at) => x[at] ** 2, (at) => y[at] ** 2, (at) => x[at] * y[at]];
    out.forEach((value, at) =>
      assertNear(
        value,
        sumOver(count, (i) => terms[Math.floor(at / BINS)](rows[i] * BINS + (at % BINS))),
      ),
    );
  });
});

test('a timing is scored by the moments that it gives a partner', () => {
  const votes = {
    likeness: Float32Array.of(1, 2, 4, 8, 16, 32),
    partners: Int16Array.of(0, -1, 1),
    times: Float64Array.of(0, 1, 2),
  };
  const scores = inEveryKernel((kernel) => kernel.scoreTimings(votes, Float64Array.of(0, 1, -0.5, 0.5, 3, 0, NaN, 1)));
  assert.deepEqual([...scores], [33 / Math.sqrt(3), 20 / Math.sqrt(3), 0, 0]);
  check(between(1, 9), between(1, 9), fc.nat(), (first, second, seed) => {
    const random = seededRandom(seed);
    const drawn = {
      likeness: signed(Float32Array, first * second, random),
      partners: Int16Array.from({ length: 100 }, () => anyOf(first + 1, random) - 1),
      times: filled(Float64Array, second, 1, random),
    };
    const timings = signed(Float64Array, 20, random);
    inEveryKernel((kernel) => kernel.scoreTimings(drawn, timings));
  });
});

test('the addon refuses spectra and squares that are not whole, and rows that do not exist', () => {
  const [kernel] = natives;
  const floats = (length) => new Float32Array(length);
  const one = floats(BINS);
  const blendOf = (end, row) => ({ ends: Int32Array.of(end), rows: Int32Array.of(row), weights: Float64Array.of(1) });
  const votes = { likeness: floats(4), partners: Int16Array.of(2), times: new Float64Array(2) };
  const refusals = [
    [() => kernel.resample(floats(15), 4, { left: 0, top: 0, width: 1, height: 1 }, 2), /one square/],
    [() => kernel.edges(floats(17), 4, true), /one square/],
    [() => kernel.transform(floats(17), 4, floats(32), floats(32)), /must be whole/],
    [() => kernel.transform(floats(16), 4, floats(32), floats(31)), /8 rows/],
    [() => kernel.dots(one, floats(65)), /must be whole/],
    [() => kernel.blend(one, blendOf(1, 1), 1, floats(BINS)), /spectra that exist/],
    [() => kernel.blend(one, blendOf(2, 0), 1, floats(BINS)), /too few weights/],
    [() => kernel.blend(one, blendOf(1, 0), 2, floats(2 * BINS)), /too many blends/],
    [() => kernel.sumProducts(one, one, Int32Array.of(-1), 1, new Float64Array(5 * BINS)), /spectra that exist/],
    [() => kernel.sumProducts(one, one, Int32Array.of(0), 1, new Float64Array(BINS)), /five spectra/],
    [() => kernel.scoreTimings(votes, new Float64Array(2)), /no such partner/],
  ];
  for (const [call, message] of refusals) assert.throws(call, { name: 'RangeError', message });
});
