import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { scanHashes } from '../../dist/search/candidates/hamming.js';
import { toLibrary } from '../../dist/search/library.js';
import { link } from '../../dist/search/link.js';
import { Matcher } from '../../dist/search/matcher.js';
import { decodeSnapshot } from '../../dist/search/snapshot.js';
import { search, searchInBackground } from '../../dist/search/search.js';
import { searchSettings } from '../../dist/match/options.js';
import { finishNow } from '../../dist/util/incremental.js';
import { madeUpCopies, madeUpLibrary, madeUpSurveillance } from '../../fixtures/made-up.js';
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

test('through the index, a scan nominates only what all pairs does, and every planted copy of another length', () => {
  const { hashes, planted } = madeUpLibrary(600, 2);
  const large = finishNow(toLibrary(hashes, undefined));
  const videos = Uint32Array.from(large.hashes.keys());
  const [exact, indexed] = [false, true].map((usesIndex) => {
    const found = new Set();
    const consider = (a, b) =>
      found.add(
        [a, b]
          .map((video) => large.hashes[video].path)
          .sort()
          .join(),
      ) === undefined;
    finishNow(
      scanHashes(large, { queries: videos, targets: videos, isMutual: true }, searchSettings(), consider, {
        usesIndex,
      }),
    );
    return found;
  });
  assert.ok([...indexed].every((pair) => exact.has(pair)));
  const retimed = planted
    .filter(([a, b]) => Math.abs(a.durationSeconds - b.durationSeconds) > 0.5)
    .map((pair) =>
      pair
        .map(({ path }) => path)
        .sort()
        .join(),
    )
    .filter((pair) => exact.has(pair));
  assert.ok(retimed.length >= 5 && retimed.every((pair) => indexed.has(pair)));
});

test('a search that judges on other threads gives the groups of one that does not', async () => {
  const hashes = Array.from({ length: 320 }, (_, seed) =>
    madeUpCopies(2, seed).map((hash) => ({ ...hash, path: `/${seed}${hash.path}` })),
  ).flat();
  const { groups } = await searchInBackground(hashes);
  assert.ok(groups.length > 300);
  assert.deepEqual(groups, search(hashes));
});

test('among look-alikes each video is judged a bounded number of times, and copies are still found', () => {
  const { hashes, planted } = madeUpSurveillance(240, { seconds: 100, copies: 5 });
  const crowd = finishNow(toLibrary(hashes, undefined));
  const matcher = new Matcher(crowd, searchSettings(), new Map());
  let judged = 0;
  const paths = (a, b) =>
    [a, b]
      .map((video) => crowd.hashes[video].path)
      .sort()
      .join();
  const copies = new Set(
    planted.map((pair) =>
      pair
        .map(({ path }) => path)
        .sort()
        .join(),
    ),
  );
  matcher.isUnjudged = () => false;
  matcher.distance = (a, b) => (judged++, copies.has(paths(a, b)) ? 0 : 0.5);
  const { clusters } = finishNow(link(matcher, decodeSnapshot(undefined, '')));
  assert.deepEqual(new Set(clusters.sets().map((set) => paths(...set))), copies);
  assert.ok(judged > 10 * hashes.length && judged < 70 * hashes.length, String(judged));
});
