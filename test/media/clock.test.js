import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { clockReader, ENDLESS_PERIOD_SECONDS } from '../../dist/media/clock/sections.js';
import { ClockSurvey } from '../../dist/media/clock/survey.js';
import { checkClock, MPEG_STREAM } from '../../dist/media/container/clock-check.js';
import { assertNear } from '../helpers/matching.js';

const RATE = 25;
const steady = (start, seconds) => Array.from({ length: seconds * RATE }, (_, i) => start + i / RATE);

function surveyOf(pictures, { sound = [], isBroadcast = false } = {}) {
  const survey = new ClockSurvey();
  for (const time of pictures) survey.addPicture({ shownAt: time, decodedAt: time, isKey: true });
  for (const time of sound) survey.addSound({ shownAt: time });
  return survey.result({ origin: pictures[0], frameRate: RATE, isBroadcast });
}

test('frames of any recordings, joined with any clocks, are counted evenly', () => {
  const piece = fc.record({
    seconds: fc.integer({ min: 1, max: 20 }),
    jump: fc.oneof(fc.integer({ min: -40, max: -1 }), fc.integer({ min: 11, max: 9000 })),
  });
  const property = fc.property(fc.array(piece, { minLength: 1, maxLength: 8 }), (pieces) => {
    const clocks = [];
    for (const { seconds, jump } of pieces) clocks.push(...steady((clocks.at(-1) ?? 500) + jump, seconds));
    const { sections } = surveyOf(clocks, { isBroadcast: true });
    assert.equal(sections.length, pieces.length);
    const read = clockReader({ sections, periodSeconds: ENDLESS_PERIOD_SECONDS });
    for (const [i, clock] of clocks.entries()) assertNear(read(clock), i / RATE, 1e-3);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a picture that stands still is no leap', () => {
  const sectionsOf = (...args) => surveyOf(...args).sections.length;
  const [held, heldLong] = [20, 600].map((gap) => [...steady(0, 30), ...steady(30 + gap, 30)]);
  assert.equal(sectionsOf(heldLong, { sound: steady(0, 660) }), 1, 'the sound goes on');
  assert.equal(sectionsOf(held), 1, 'silent, and short');
  assert.equal(sectionsOf(heldLong.filter((time) => time % 5 < 3)), 1, 'a screen recording');
  assert.equal(sectionsOf([0, ...steady(600, 30)]), 1, 'a title');
  assert.equal(sectionsOf([0, 30, 60, 90, 120], { isBroadcast: true }), 1, 'a slide show');
  assert.deepEqual([sectionsOf(held, { sound: held }), sectionsOf(heldLong)], [2, 2]);
});

/** A stream that is too large to store, with a packet header every `FRAME_BYTES`. */
const FRAME_BYTES = 20_000;
function madeUpStream(clockAt) {
  const file = { bytesRead: 0 };
  file.read = async (buffer, offset, length, position) => {
    buffer.fill(0xaa, offset, offset + length);
    for (let frame = Math.ceil(position / FRAME_BYTES); frame * FRAME_BYTES + 14 <= position + length; frame++) {
      const ticks = BigInt(Math.round(90_000 * clockAt(frame / RATE))) % 2n ** 33n;
      const stamp =
        (2n << 36n) |
        ((ticks >> 30n) << 33n) |
        (((ticks >> 15n) & 0x7fffn) << 17n) |
        ((ticks & 0x7fffn) << 1n) |
        0x100010001n;
      buffer.write(`000001e00000808005${stamp.toString(16)}`, offset + frame * FRAME_BYTES - position, 'hex');
    }
    file.bytesRead += length;
    return { bytesRead: length };
  };
  return file;
}

test('one break anywhere in an hour of a broadcast is noticed in a hundredth of its bytes', async () => {
  const bytes = 3600 * RATE * FRAME_BYTES;
  const property = fc.asyncProperty(
    fc.integer({ min: 5, max: 3595 }),
    fc.constantFrom(-3000, -30, -2, 0, 12, 600),
    fc.constantFrom(4000, 94_000),
    async (at, jump, start) => {
      const file = madeUpStream((seconds) => start + seconds + (seconds >= at ? jump : 0));
      assert.equal(await checkClock(file, bytes, MPEG_STREAM), jump === 0 ? 'steady' : 'suspect');
      assert.ok(file.bytesRead < bytes / 100);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 120, unbiased: true });
});
