import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { search } from '../../dist/index.js';
import { Catalog } from '../../dist/watch/catalog.js';
import { Neighbours } from '../../dist/watch/neighbours.js';
import { madeUpLibrary } from '../../fixtures/made-up.js';
import { check } from '../helpers/properties.js';

const { hashes } = madeUpLibrary(1000, 3);

test('the neighbours of a video are few, and hold every copy that the search finds', async () => {
  const neighbours = new Neighbours({});
  for (const hash of hashes) neighbours.add(hash);
  const byPath = new Map(hashes.map((hash) => [hash.path, hash]));
  const pairs = search(hashes).flatMap(({ files: [first, ...rest] }) => rest.map((file) => [first, file]));
  assert.ok(pairs.length > 30);
  for (const [one, other] of [...pairs, ...pairs.map((pair) => pair.toReversed())]) {
    const found = await neighbours.of(byPath.get(one.path), ({ path }) => path !== one.path);
    assert.ok(found.includes(byPath.get(other.path)) && found.length < 20, `${one.path} and ${other.path}`);
  }
});

test('after any additions and removals, the catalog finds exactly the files that it holds', () => {
  const paths = fc
    .array(fc.constantFrom('a', 'ab', 'b'), { minLength: 1, maxLength: 3 })
    .map((names) => `/${names.join('/')}`);
  const steps = fc.array(fc.record({ path: paths, isAdded: fc.boolean() }), { maxLength: 25 });
  const stateOf = (i) => ({ device: 1n, inode: BigInt(i + 1), bytes: 1, modifiedNs: 1n, changedNs: 1n });
  return check(
    fc.asyncProperty(steps, paths, async (list, folder) => {
      const [catalog, model] = [new Catalog(new Neighbours({})), new Map()];
      for (const [i, { path, isAdded }] of list.entries()) {
        if (isAdded)
          catalog.add(model.set(path, { path, state: stateOf(i), outcome: { ...hashes[0], path } }).get(path));
        else (catalog.remove(path), model.delete(path));
      }
      const namesOf = (files) => [...files].map(({ path }) => path).sort();
      const below = namesOf(model.values()).filter((path) => `${path}/`.startsWith(`${folder}/`));
      assert.deepEqual([namesOf(catalog.within(folder)), catalog.holdsAny(folder)], [below, below.length > 0]);
      assert.deepEqual(namesOf(await catalog.near({ outcome: hashes[0] }, false)), namesOf(model.values()));
      assert.deepEqual(
        namesOf(list.flatMap((_, i) => catalog.withIdentity(stateOf(i)) ?? [])),
        namesOf(model.values()),
      );
    }),
    50,
  );
});
