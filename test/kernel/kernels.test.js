import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { seededRandom } from '../../fixtures/random.js';
import { addon, between, check, filled, inEveryKernel, natives } from './kernels.js';

test('resize gives the same bits in every kernel, and keeps the mean shade of the box', () => {
  check(between(1, 64), between(1, 48), fc.nat(), (side, outSide, seed) => {
    const random = seededRandom(seed);
    const frames = filled(Uint8Array, 2 * side * side, 256, random);
    const [left, top] = [0, 1].map(() => Math.floor(random() * side * 16));
    const box = [left, top, ...[left, top].map((from) => from + Math.ceil((1 - random()) * (side * 16 - from)))];
    inEveryKernel((kernel) => kernel.resize(frames, side, box, outSide));
    const whole = inEveryKernel((kernel) => kernel.resize(frames, side, [0, 0, side * 16, side * 16], outSide));
    const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
    assert.ok(Math.abs(mean(whole) / 64 - mean(frames)) < 0.5);
  });
});

test('the 3D DCT gives the same bits in every kernel, and follows its definition', () => {
  check(between(1, 32), between(1, 16), fc.nat(), (side, depth, seed) => {
    const random = seededRandom(seed);
    const cube = filled(Uint16Array, side * side * depth, 65536, random);
    const [keepSide, keepDepth] = [side, depth].map((length) => Math.ceil((1 - random()) * length));
    const bins = inEveryKernel((kernel) => kernel.dct3d(cube, side, depth, keepSide, keepDepth));
    const bin = Math.floor(random() * bins.length);
    const wave = (k, n, length) => Math.cos((Math.PI * k * (n + 0.5)) / length);
    const [u, v, w] = [bin % keepSide, Math.floor(bin / keepSide) % keepSide, Math.floor(bin / keepSide ** 2)];
    const exact = cube.reduce((sum, value, i) => {
      const [x, y, t] = [i % side, Math.floor(i / side) % side, Math.floor(i / side ** 2)];
      return sum + value * wave(u, x, side) * wave(v, y, side) * wave(w, t, depth);
    }, 0);
    assert.ok(Math.abs(bins[bin] - exact) <= 25 * cube.length, `${bins[bin]} is not ${exact}`);
  });
});

test('signs are packed lowest bit first, and zero is not positive', () => {
  const bins = Int32Array.of(5, -5, 0, 1);
  const bits = inEveryKernel((kernel) => kernel.packSigns(bins, Uint16Array.of(0, 1, 2, 3, 1, 1, 1, 1, 3)));
  assert.deepEqual([...bits], [0b1001, 1]);
});

function randomScan(random, entries, count) {
  const levels = 2;
  return {
    table: filled(Uint8Array, entries * levels * 64, 256, random),
    levels,
    still: filled(Uint8Array, entries, 2, random),
    queries: filled(Uint8Array, count * 3 * 64, 256, random),
    probeLevels: Uint8Array.of(0, 1, 1),
    queryStill: filled(Uint8Array, count, 1.3, random),
    ranges: filled(Int32Array, 2 * count, entries + 1, random),
    limits: { picture: 118, motion: 126, sum: 238, still: 110 },
  };
}

/** The scan as kernel.ts defines it, one bit at a time. */
function scanByDefinition(
  { table, levels, still, queries, probeLevels, queryStill, ranges, limits },
  masks = [undefined],
) {
  const distance = (a, b, half, flip, mask) => {
    let sum = 0;
    for (let bit = 256 * half; bit < 256 * (half + 1); bit++) {
      const word = (bit >> 6) & 3;
      if (mask && !((mask[bit >> 3] >> (bit & 7)) & 1)) continue;
      sum +=
        (((queries[a + (bit >> 3)] ^ table[b + (bit >> 3)]) >> (bit & 7)) ^ (word & flip) ^ ((word & flip) >> 1)) & 1;
    }
    return sum;
  };
  const pairs = [];
  queryStill.forEach((isStill, query) => {
    for (let entry = ranges[2 * query]; entry < ranges[2 * query + 1]; entry++) {
      const isNear = (level, probe) =>
        [0, 1, 2, 3].some((flip) => {
          const at = [(query * probeLevels.length + probe) * 64, (entry * levels + level) * 64];
          const [picture, motion] = [0, 1].map((half) => distance(...at, half, flip));
          if (!masks.some((mask) => !mask || distance(...at, 0, flip, mask) === 0)) return false;
          if (isStill || still[entry]) return picture <= limits.still;
          return picture <= limits.picture && motion <= limits.motion && picture + motion <= limits.sum;
        });
      if (probeLevels.some(isNear)) pairs.push(query, entry);
    }
  });
  return pairs;
}

test('the Hamming scan finds exactly the pairs of its definition', () => {
  let found = 0;
  check(between(0, 140), between(0, 4), fc.nat(), (entries, count, seed) => {
    const scan = randomScan(seededRandom(seed), entries, count);
    const pairs = inEveryKernel((kernel) => kernel.scanHamming(scan, 2));
    assert.deepEqual([...pairs], scanByDefinition(scan));
    found += pairs.length;
  });
  assert.ok(found > 500);
});

test('a pair just at the limit is found and one just past it is not, however many bits its words have set', () => {
  check(between(0, 135), between(0, 3), fc.nat(), (limit, flip, seed) => {
    const random = seededRandom(seed);
    const flipBit = (bytes, bit) => (bytes[bit >> 3] ^= 1 << (bit & 7));
    const shares = [0, 1, 2, 3].map(() => [0, 0.5, 1, random()][Math.floor(4 * random())]);
    const queries = new Uint8Array(64);
    for (let bit = 0; bit < 256; bit++) if (random() < shares[bit >> 6]) flipBit(queries, bit);
    // They reach past the first 512, which are sifted together.
    const entries = Array.from({ length: 530 }, (_, i) => {
      const entry = queries.map((byte, at) => ([1, 2].includes((at >> 3) & flip) ? ~byte : byte));
      const [start, step] = [Math.floor(256 * random()), random() < 0.5 ? 1 : 37];
      for (let n = 0; n < limit + (i % 2); n++) flipBit(entry, (start + n * step) % 256);
      return entry;
    });
    const scan = {
      ...{ table: Buffer.concat(entries), levels: 1, still: new Uint8Array(530).fill(1) },
      ...{ queries, probeLevels: Uint8Array.of(0), queryStill: Uint8Array.of(1), ranges: Int32Array.of(0, 530) },
      limits: { picture: 0, motion: 0, sum: 0, still: limit },
    };
    const found = inEveryKernel((kernel) => kernel.scanHamming(scan, 1)).filter((_, i) => i % 2 === 1);
    assert.equal(found.filter((entry) => entry % 2 === 0).length, 265);
    if (limit < 32) assert.equal(found.length, 265);
  });
});

test('the index finds exactly the pairs of the scan that agree in a mask', () => {
  let [found, all] = [0, 0];
  check(between(0, 60), between(0, 4), between(0, 6), fc.nat(), (entries, count, maskCount, seed) => {
    const random = seededRandom(seed);
    const scan = randomScan(random, entries, count);
    const masks = Array.from({ length: maskCount }, () => {
      const mask = new Uint8Array(32);
      for (const word of [0, 1, 1, 2, 3]) mask[8 * word + Math.floor(8 * random())] |= 1 << Math.floor(8 * random());
      return mask;
    });
    const pairs = inEveryKernel((kernel) => kernel.scanIndexed(scan, Buffer.concat(masks), 2));
    assert.deepEqual([...pairs], scanByDefinition(scan, masks));
    found += pairs.length;
    all += natives[0].scanHamming(scan, 1).length;
  });
  assert.ok(found > 100 && found < all / 2, `${found} of ${all}`);
  assert.throws(
    () => natives[0].scanIndexed(randomScan(seededRandom(1), 9, 2), new Uint8Array(33), 1),
    /whole pictures/,
  );
  assert.throws(() => natives[0].scanIndexed(randomScan(seededRandom(1), 9, 2), new Uint8Array(32), 1), /odd each way/);
});

test('a scan large enough for several threads gives its pairs in order', () => {
  const scan = randomScan(seededRandom('threads'), 5000, 200);
  assert.ok(inEveryKernel((kernel) => kernel.scanHamming(scan, 4)).length > 1000);
});

test('the addon refuses every buffer of the wrong size', () => {
  const [kernel] = natives;
  const names = ['table', 'still', 'queries', 'probeLevels', 'queryStill', 'ranges'];
  check(fc.constantFrom(...names), between(1, 63), fc.nat(), (name, extra, seed) => {
    const scan = randomScan(seededRandom(seed), 9, 2);
    const resized = new scan[name].constructor(scan[name].length + extra);
    assert.throws(() => kernel.scanHamming({ ...scan, [name]: resized }, 1), RangeError);
    assert.throws(() => kernel.scanHamming({ ...scan, ranges: Int32Array.of(0, 9 + extra, 0, 0) }, 1), RangeError);
    assert.throws(() => kernel.resize(new Uint8Array(64 + extra), 8, [0, 0, 128, 128], 4), /whole frames/);
    assert.throws(() => kernel.resize(new Uint8Array(64), 8, [0, 0, 128 + extra, 128], 4), /within the frame/);
    assert.throws(() => kernel.dct3d(new Uint16Array(128 + extra), 8, 2, 4, 1), /whole cubes/);
    assert.throws(() => kernel.packSigns(new Int32Array(extra), Uint16Array.of(extra)), /bins that exist/);
  });
});

test('the addon refuses arguments of the wrong type', () => {
  const [kernel] = natives;
  check(fc.constantFrom(...Object.keys(kernel)), fc.array(fc.jsonValue()), (name, args) => {
    assert.throws(
      () => kernel[name](...args),
      (error) => error instanceof TypeError || error instanceof RangeError,
    );
  });
  assert.throws(() => kernel.dct3d(new Uint8Array(64), 8, 1, 4, 1), TypeError);
  assert.throws(() => addon.createKernel('sse9'), RangeError);
});
