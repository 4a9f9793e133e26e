import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { BandAnalyser } from '../../dist/fingerprint/sound-bands.js';
import { decodeSketch, encodeSketch, sketchSound } from '../../dist/fingerprint/sound-sketch.js';
import { alignSketches } from '../../dist/match/sound.js';
import { Shortlist } from '../../dist/search/nominate/shortlist.js';
import { follow } from '../../dist/verify/footage/follow.js';
import { traceShape } from '../../dist/verify/footage/trace.js';
import { compose, cornerGap, fromArea, invert, orientationOf } from '../../dist/verify/locate/affine.js';
import { fitAffine } from '../../dist/verify/locate/fit.js';
import { warp } from '../../dist/verify/locate/thumbnail.js';
import { coverOf } from '../../dist/verify/sound/cover.js';
import { seededRandom } from '../../fixtures/random.js';
import { RATE, soundSamples } from '../../fixtures/sound.js';
import { assertNear } from '../helpers/matching.js';

const check = (numRuns, ...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns });
const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((value) => value / 1000);
const WHOLE = fromArea({ left: 0, top: 0, width: 1, height: 1 });

/** A smooth picture that changes with time, and from shot to shot. */
function picture(seed, seconds, side) {
  const { between: draw } = seededRandom(`${seed} ${Math.floor(seconds / 3)}`);
  const waves = Array.from({ length: 6 }, () => [draw(-18, 18), draw(-18, 18), draw(0, 7), draw(-2, 2)]);
  return Uint8Array.from({ length: side * side }, (_, at) => {
    const [x, y] = [(at % side) / side, Math.floor(at / side) / side];
    return waves.reduce((sum, [u, v, phase, pace]) => sum + 20 * Math.sin(u * x + v * y + phase + pace * seconds), 128);
  });
}

test('an affine and its inverse cancel, and it keeps its orientation', () =>
  check(50, between(0, 0.4), between(0.2, 0.6), fc.nat(7), (left, width, orientation) => {
    const affine = fromArea({ left, top: 0.1, width, height: 0.7 }, orientation);
    assert.equal(orientationOf(affine), orientation);
    assert.ok(cornerGap(compose(invert(affine), affine), WHOLE) < 1e-9);
  }));

test('fitting finds a shift, a zoom and a turn of a few degrees', () =>
  check(12, fc.nat(99), between(-0.03, 0.03), between(0.78, 0.86), between(-0.08, 0.08), (seed, shift, zoom, turn) => {
    const [cos, sin] = [zoom * Math.cos(turn), zoom * Math.sin(turn)];
    const truth = { x: 0.5 + shift - (cos - sin) / 2, y: 0.5 - (sin + cos) / 2, ux: cos, uy: sin, vx: -sin, vy: cos };
    const moving = { pixels: picture(seed, 0, 96) };
    const fixed = { pixels: Uint8Array.from(warp(moving.pixels, truth, 96)) };
    const start = fromArea({ left: 0.09, top: 0.09, width: 0.82, height: 0.82 });
    assert.ok(cornerGap(fitAffine([{ fixed, at: WHOLE, moving }], start, [16, 32, 48]), truth) < 0.005);
  }));

test('following places a cut or an insert anywhere, from one known timing', () =>
  check(
    10,
    fc.nat(99),
    fc.integer({ min: 12, max: 40 }),
    fc.integer({ min: 5, max: 12 }),
    fc.boolean(),
    (seed, where, length, isInsert) => {
      const trace = (endSeconds, rate, draw) => {
        const frames = Array.from({ length: endSeconds * rate }, (_, i) => ({
          seconds: i / rate,
          pixels: draw(i / rate),
        }));
        return { frames, side: 16, endSeconds };
      };
      const first = trace(70, 4, (t) => picture(seed, t, 16));
      const shift = isInsert ? -length : length;
      const edited = (t) =>
        t < where
          ? picture(seed, t, 16)
          : isInsert && t < where + length
            ? picture('ad', t, 16)
            : picture(seed, t + shift, 16);
      const tone = Float32Array.from({ length: 256 }, (_, shade) => shade);
      const { pieces } = follow({
        traces: [first, trace(70 - shift, 8, edited)],
        timings: [{ offset: 0, speed: 1 }],
        tone,
      });
      assert.equal(pieces.length, 2);
      assertNear(pieces[0].end, where, 0.5);
      assertNear(pieces[1].start, where + Math.max(shift, 0), 0.5);
      assertNear(pieces[1].timing.offset, shift, 0.15);
    },
  ));

test('a trace of any length fits one budget', () =>
  check(50, between(1, 40_000), (seconds) => {
    const { side, stepSeconds } = traceShape(seconds);
    assert.ok((side * side * seconds) / stepSeconds <= 24e6);
  }));

test('sketches give the offset of the same sound at any volume, and none for another', () => {
  const [speech, other] = [soundSamples(14), soundSamples(14, { voice: 2, tune: 2 })];
  const sketch = (samples, volume) => {
    const analyser = new BandAnalyser(0);
    analyser.add(Int16Array.from({ length: 2 * samples.length }, (_, i) => 20_000 * volume * samples[i >> 1]));
    return decodeSketch(encodeSketch(sketchSound(analyser.result())));
  };
  const whole = sketch(speech, 1);
  assert.equal(alignSketches(whole, sketch(other, 1)), undefined);
  check(10, between(0, 6), between(0.1, 1), (skipped, volume) => {
    assertNear(alignSketches(whole, sketch(speech.subarray(Math.round(skipped * RATE)), volume)).offset, skipped, 0.07);
  });
  check(10, between(3, 5), (period) => {
    const loop = soundSamples(24).map((_, i) => speech[i % Math.round(period * RATE)]);
    assertNear(alignSketches(sketch(loop, 1), sketch(loop.subarray(7 * RATE, 17 * RATE), 1)).offset, 7, 0.07);
  });
});

test("a shortlist has each video's best pair, and no more than a few for each video", () =>
  check(
    50,
    fc.array(fc.tuple(fc.nat(9), fc.integer({ min: 10, max: 14 }), between(1, 9)), { size: 'large' }),
    (pairs) => {
      const shortlist = new Shortlist(2);
      for (const pair of pairs) shortlist.add(...pair);
      const entries = shortlist.entries();
      assert.ok(entries.length <= 2 * 15);
      for (const [video] of pairs) {
        const best = Math.max(...pairs.filter(([a]) => a === video).map(([, , score]) => score));
        assert.equal(entries.find(({ a }) => a === video).score, best);
      }
    },
  ));

test('a key frame among stretches that were decoded in full speaks for the time up to the next', () => {
  const trace = (times, offset) => ({
    frames: times.map((seconds) => ({ seconds, pixels: picture(1, seconds + offset, 16) })),
    side: 16,
    endSeconds: 30 - offset,
  });
  const steps = (from, to) => Array.from({ length: (to - from) * 4 }, (_, i) => from + i / 4);
  const { pieces } = follow({
    traces: [trace([...steps(0, 10), 9.85, ...steps(13, 30)], 0), trace(steps(0, 20), 9.85)],
    timings: [{ offset: 9.85, speed: 1 }],
    tone: Float32Array.from({ length: 256 }, (_, shade) => shade),
  });
  assertNear(pieces[0].start, 9.85, 0.1);
});

test('beats are found in a copy that starts anywhere between two hops, and not among other beats', () => {
  const beats = (seed) => {
    const { between: draw } = seededRandom(seed);
    const samples = new Float32Array(40 * RATE);
    for (let start = 0; start < samples.length; start += Math.round(draw(0.06, 0.2) * RATE))
      for (let i = 0; i < RATE / 4; i++) samples[start + i] += draw(-1, 1) * Math.exp(-i / 150);
    return samples;
  };
  const heard = (samples) => {
    const analyser = new BandAnalyser(0);
    analyser.add(Int16Array.from({ length: 2 * samples.length }, (_, i) => 9000 * samples[i >> 1]));
    return [analyser.result()];
  };
  const [drums, piece] = [beats('drums'), (offset) => ({ start: 1, end: 38, timing: { offset, speed: 1 } })];
  const whole = heard(drums);
  for (const skipped of [0, 0.008, 0.016, 0.024]) {
    const copy = heard(drums.subarray(skipped * RATE));
    // The pictures give an offset that may be a part of a frame off.
    for (const error of [0, 0.016]) assert.deepEqual(coverOf(whole, copy, [piece(skipped + error)]).differing, []);
  }
  assert.equal(coverOf(whole, heard(beats('others')), [piece(0)]).shared, 0);
});
