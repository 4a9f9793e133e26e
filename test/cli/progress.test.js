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

test('the line never wraps, and never shows a non-number', () => {
  const progress = fc.record({
    phase: fc.constantFrom('walking', 'hashing', 'searching'),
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
