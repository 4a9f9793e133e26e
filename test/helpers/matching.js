import assert from 'node:assert/strict';
import { basename } from 'node:path';
import { compareHashes, hashVideo, search } from '../../dist/index.js';

/** Insists that a search groups the two files and that a comparison agrees. Gives the comparison. */
export async function assertMatch(original, copy, options) {
  const hashes = await Promise.all([original, copy].map((path) => hashVideo(path, options)));
  const comparison = compareHashes(...hashes);
  assert.ok(comparison.matches, `${basename(copy)}: ${comparison.distance}, ${comparison.reason}`);
  const groups = search(hashes);
  assert.equal(groups.length, 1, `the search missed ${basename(copy)}`);
  return { ...comparison, hash: hashes[1], keeper: groups[0].files[0].path };
}

/** Insists that no two of the files match, even when compared directly. */
export async function assertApart(paths) {
  const hashes = await Promise.all(paths.map((path) => hashVideo(path)));
  for (const [i, a] of hashes.entries()) {
    for (const b of hashes.slice(i + 1)) {
      const { matches, distance } = compareHashes(a, b);
      assert.equal(matches, false, `${basename(a.path)} and ${basename(b.path)} are ${distance} apart`);
    }
  }
  assert.deepEqual(search(hashes), []);
}

export function assertNear(actual, expected, slack) {
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);
}
