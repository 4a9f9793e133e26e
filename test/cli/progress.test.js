import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { progressLine } from '../../dist/cli/output/progress.js';
import { check } from '../helpers/properties.js';

test('the bar shows the share done, the rate and the time left', () => {
  assert.equal(
    progressLine({ phase: 'hashing', done: 500, total: 2000 }, 100, 70),
    'Hashing [#####---------------] 25%  500/2,000  5.0 files/s  5:00 left',
  );
  assert.match(progressLine({ phase: 'hashing', done: 2, total: 4 }, 30, 80), /15\.0 s\/file {2}0:30 left$/);
  assert.equal(progressLine({ phase: 'walking', done: 1234, total: 0 }, 3, 80), 'Finding videos: 1,234');
});

test('pairs are counted, and their time left comes from the share of the work', () => {
  assert.match(progressLine({ phase: 'looking', done: 10, total: 40 }, 20, 80), /25% {2}10\/40 pairs {2}1:00 left$/);
  const halfway = { phase: 'verifying', done: 0, total: 3, share: 0.5 };
  assert.match(progressLine(halfway, 90, 80), /50% {2}0\/3 pairs {2}1:30 left$/);
});

test('the line never wraps, and never shows a non-number', () => {
  const progress = fc.record({
    phase: fc.constantFrom('walking', 'hashing', 'searching', 'verifying'),
    done: fc.nat(1e6),
    total: fc.nat(1e6),
  });
  check(
    fc.property(progress, fc.nat(1e5), fc.integer({ min: 1, max: 200 }), (state, seconds, columns) => {
      const line = progressLine(state, seconds, columns);
      return line.length < columns && !/NaN|Infinity|undefined/.test(line);
    }),
  );
});
