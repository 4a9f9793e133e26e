import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { scanHashes } from '../../dist/search/candidates/hamming.js';
import { toLibrary } from '../../dist/search/library.js';
import { searchSettings } from '../../dist/match/options.js';
import { finishNow } from '../../dist/util/incremental.js';
import { madeUpLibrary } from '../../fixtures/made-up.js';
import { check } from '../helpers/properties.js';

const library = finishNow(toLibrary(madeUpLibrary(120).hashes, undefined));
const all = Uint32Array.from(library.hashes.keys());

function nominated(pairs, tolerance, bandVideos) {
  const found = [];
  const consider = (a, b) => found.push(`${a} ${b}`) < 0;
  finishNow(scanHashes(library, pairs, searchSettings(tolerance), consider, { bandVideos }));
  return found.sort();
}

test('a scan in bands nominates the same pairs as a scan in one', () => {
  const [queries, targets] = [0, 1].map((side) => all.filter((video) => video % 2 === side));
  const jobs = fc.constantFrom({ queries: all, targets: all, isMutual: true }, { queries, targets, isMutual: false });
  const property = fc.property(
    jobs,
    fc.constantFrom(0.4, 1),
    fc.integer({ min: 1, max: 70 }),
    (pairs, tolerance, band) => {
      const whole = nominated(pairs, tolerance, all.length);
      assert.ok(whole.length > 0);
      assert.deepEqual(nominated(pairs, tolerance, band), whole);
    },
  );
  check(property, 40);
});
