import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { decodeFingerprint, encodeFingerprint, MOMENT_BYTES } from '../../dist/fingerprint/fingerprint-format.js';
import { packSpectrum, unpackSpectrum } from '../../dist/fingerprint/spectrum.js';
import { ORIENTED_BINS } from '../../dist/match/time/track.js';
import { landmarksOf } from '../../dist/search/candidates/landmarks.js';
import { marksOf } from '../../dist/search/candidates/marks.js';
import { findPeaks } from '../../dist/search/candidates/peaks.js';
import { MarkFilter } from '../../dist/search/neighbours/mark-filter.js';
import { neighboursOn, toSeeker } from '../../dist/search/neighbours/seeker.js';
import { toShelf } from '../../dist/search/neighbours/shelf.js';
import { searchInBackground } from '../../dist/search/search.js';
import { finishNow } from '../../dist/util/incremental.js';
import { madeUpLibrary } from '../../fixtures/made-up.js';
import { seededRandom } from '../../fixtures/random.js';
import { check } from '../helpers/properties.js';

const { hashes } = madeUpLibrary(1500, 4);

test('the peaks are the strongest bins, strongest first, with their signs', () => {
  check(
    fc.property(fc.uint8Array({ minLength: 33, maxLength: 33 }), fc.integer({ min: 1, max: 8 }), (bytes, count) => {
      const [spectrum, peaks] = [new Float32Array(64), new Int32Array(count)];
      unpackSpectrum(bytes, 0, spectrum, 0);
      findPeaks(bytes, 0, peaks);
      const bins = Array.from(peaks, (peak) => (peak & 127) >> 1);
      const strengths = Array.from(spectrum.subarray(1), Math.abs).sort((a, b) => b - a);
      assert.deepEqual(
        bins.map((bin) => Math.abs(spectrum[bin])),
        strengths.slice(0, count),
      );
      assert.equal(new Set([0, ...bins]).size, count + 1);
      bins.forEach((bin, i) => assert.equal(peaks[i] & 1, Number(1 / spectrum[bin] < 0)));
    }),
  );
});

test('a moment has the same landmarks however it is turned, and passes a filter of itself alone', () => {
  const fingerprint = decodeFingerprint(hashes[0].fingerprint);
  const marksFor = (spectrum) => {
    const moments = new Uint8Array(MOMENT_BYTES);
    packSpectrum(spectrum, 0, moments, 4);
    return marksOf(encodeFingerprint({ ...fingerprint, views: [{ ...fingerprint.views[0], moments }] })).slice();
  };
  const landmarksFor = (spectrum) => {
    const all = landmarksOf(marksFor(spectrum));
    return Array.from({ length: all.length / 4 }, (_, i) => all.subarray(4 * i, 4 * i + 4).join()).sort();
  };
  check(
    fc.property(fc.nat(), fc.integer({ min: 1, max: 7 }), (seed, orientation) => {
      const random = seededRandom(seed);
      const spectrum = Array.from({ length: 64 }, () => random() - 0.5);
      // Peaks that no turn or flip maps onto each other, so that one orientation gives the least key.
      for (const bin of [1, 2, 11, 21, 24, 39]) spectrum[bin] = Math.sign(spectrum[bin]) * random.between(20, 40);
      const { sources, signs } = ORIENTED_BINS[orientation];
      const own = landmarksFor(spectrum);
      assert.equal(new Set(own).size, 6);
      const turned = spectrum.map((_, bin) => signs[bin] * spectrum[sources[bin]]);
      assert.deepEqual(landmarksFor(turned), own);
      const filter = new MarkFilter(marksFor(spectrum));
      assert.deepEqual(filter.sift(marksFor(turned), 0, 4), marksFor(turned));
      assert.equal(filter.sift(marksFor(spectrum.toReversed()), 0, 4), undefined);
    }),
  );
});

test('a shelf gives few videos, among them all that the search matches or nominates', async () => {
  const { clusters, nominations } = await searchInBackground(hashes, { reachPercent: 55 });
  const pairs = [...clusters.filter(({ length }) => length === 2), ...nominations.map(({ a, b }) => [a, b])];
  assert.ok(nominations.length > 0 && pairs.length > 60, `${nominations.length} and ${pairs.length}`);
  const shelf = toShelf(hashes);
  for (const [one, other] of [...pairs, ...pairs.map((pair) => pair.toReversed())]) {
    const near = neighboursOn(shelf, finishNow(toSeeker([one], {}))).map((video) => hashes[video]);
    assert.ok(near.includes(other) && near.length < 40, `${one.path} and ${other.path}, among ${near.length}`);
  }
});
