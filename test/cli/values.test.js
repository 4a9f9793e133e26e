import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { UsageError } from '../../dist/cli/usage.js';
import { parseBytes, parseJobs, parsePercent, parseSeconds, parseTolerance } from '../../dist/cli/flags/values.js';
import { check } from '../helpers/properties.js';

const CASES = [
  [
    parseTolerance,
    { 0.3: 0.3, '0,3': 0.3, '30%': 0.3, '30 %': 0.3, '.5': 0.5, '0,125': 0.125, 1: 1 },
    ['30', '101%', '-0.1', '1e-1', '0.3x', '1,000'],
  ],
  [parsePercent, { 30: 30, '12,5%': 12.5, 0: 0 }, ['101', '-1', '5s']],
  [
    parseSeconds,
    { 90: 90, '1,5': 1.5, '90s': 90, '2m': 120, '1:30': 90, '1:02:03.5': 3723.5 },
    ['1:75', '1,500', '5 days', '1.2.3', '10%'],
  ],
  [
    parseBytes,
    { 500: 500, '500k': 5e5, '10MB': 1e7, '1,5 gb': 1.5e9, '2MiB': 2 ** 21, '7 B': 7 },
    ['1,000', '-1', '5i', '5x', '10%'],
  ],
  [parseJobs, { 1: 1, 16: 16 }, ['0', '1.5', '0x10', '99999']],
];

for (const [parse, understood, refused] of CASES) {
  test(`${parse.name} understands what people type, or refuses it by name`, () => {
    for (const [text, value] of Object.entries(understood)) assert.equal(parse('--flag', text), value, text);
    for (const text of [...refused, '', 'abc', 'NaN', 'Infinity']) {
      assert.throws(() => parse('--flag', text), { name: 'UsageError', message: /^--flag must be .*, not '/ }, text);
    }
    check(
      fc.property(fc.stringMatching(/^[\d.,:% smh-]{0,7}$/), (text) => {
        try {
          return Number.isFinite(parse('--flag', text)) && parse('--flag', text) >= 0;
        } catch (error) {
          return error instanceof UsageError;
        }
      }),
    );
  });
}

test('a tolerance of 30 or of 90 gets the likely fix', () => {
  assert.throws(() => parseTolerance('--tolerance', '30'), /write 30%/);
  assert.throws(() => parseTolerance('--tolerance', '90'), /at least 90% alike, write --tolerance 0\.1$/);
});
