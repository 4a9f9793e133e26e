import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { SPECTRUM_BINS } from '../../dist/fingerprint/spectrum.js';
import { align } from '../../dist/match/time/align.js';
import { seededRandom } from '../../fixtures/random.js';

const LEAST = { ofShorter: 0.8, ofLonger: 0.6 };
const BIN_SECONDS = 0.5;

/** Footage whose every bin wanders on its own, with periods of 3 to 20 seconds. */
function footage(seed) {
  const { between } = seededRandom(seed);
  const waves = Array.from({ length: SPECTRUM_BINS }, () => [between(0.3, 2), between(0, 7)]);
  return (seconds, bin) => (bin === 0 ? 0 : 3 * Math.sin(waves[bin][0] * seconds + waves[bin][1]));
}

/** A copy that shows at its second `t` what the footage does at `offset + speed * t`: in bins, or in single frames. */
function track(changeAt, length, { offset = 0, speed = 1, noise = 0, frameEvery } = {}) {
  const { normal } = seededRandom(`${length} ${offset}`);
  const step = frameEvery ?? BIN_SECONDS;
  const seconds = Array.from({ length: Math.floor(length / step) }, (_, i) => (i + 0.5) * step);
  const changes = Float32Array.from({ length: seconds.length * SPECTRUM_BINS }, (_, at) => {
    return changeAt(offset + speed * seconds[Math.floor(at / SPECTRUM_BINS)], at % SPECTRUM_BINS) + noise * normal();
  });
  return {
    count: seconds.length,
    seconds,
    isInstant: seconds.map(() => frameEvery !== undefined),
    isBlank: seconds.map(() => false),
    binSeconds: BIN_SECONDS,
    content: { start: 0, end: length },
    picture: new Float32Array(SPECTRUM_BINS),
    changes,
  };
}

/** Both ends of the copy must be placed within half a bin. */
function assertTiming({ timing }, length, { offset = 0, speed = 1 }) {
  const errors = [0, length].map((t) => Math.abs(timing.offset + timing.speed * t - (offset + speed * t)));
  assert.ok(Math.max(...errors) <= BIN_SECONDS / 2, `${JSON.stringify(timing)} is not ${offset} + ${speed} t`);
}

test('a noisy copy of the whole is neither shifted nor retimed', () => {
  const { timing, pairing } = align(track(footage(1), 30), track(footage(1), 30, { noise: 0.5 }), LEAST);
  assert.deepEqual(timing, { offset: 0, speed: 1 });
  assert.ok(pairing.pairs.length > 50);
});

test('a trimmed copy is placed, in either order, and its speed stays 1', () => {
  const property = fc.property(fc.nat(), fc.nat(80), fc.constantFrom(30, 100), (seed, tenths, length) => {
    const offset = tenths / 10;
    const [whole, part] = [track(footage(seed), length), track(footage(seed), length - 8, { offset, noise: 0.3 })];
    const alignment = align(whole, part, LEAST);
    assertTiming(alignment, length - 8, { offset });
    assertTiming(align(part, whole, LEAST), length, { offset: -offset });
    assert.equal(alignment.timing.speed, 1);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test('a faster or slower copy is placed, also when it is trimmed', () => {
  for (const edit of [{ speed: 1.25 }, { speed: 0.9 }, { speed: 25 / 24 }, { speed: 1.15, offset: 3 }]) {
    const length = (40 - (edit.offset ?? 0)) / edit.speed;
    assertTiming(align(track(footage(2), 40), track(footage(2), length, edit), LEAST), length, edit);
  }
});

test('single frames are placed among bins', () => {
  const alignment = align(track(footage(3), 60), track(footage(3), 52, { offset: 5, frameEvery: 4 }), LEAST);
  assert.ok(Math.abs(alignment.timing.offset - 5) <= 2 * BIN_SECONDS, JSON.stringify(alignment.timing));
  assert.deepEqual(new Set(alignment.pairing.pairs.map(({ kind }) => kind)), new Set(['mixed']));
});

test('there is no alignment when no timing leaves enough in common', () => {
  assert.equal(align(track(footage(4), 60), track(footage(4), 10), LEAST), undefined);
});
