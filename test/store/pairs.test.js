import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { withCache } from '../../dist/store/cache/cache.js';
import { applyPrune, cacheStats, clearCache } from '../../dist/store/cache/maintenance.js';
import { scratchFolder } from '../helpers/folders.js';

const STATE = { device: 1n, inode: 1n, bytes: 1, modifiedNs: 1n, changedNs: 1n };

test('a result belongs to two contents in order and a topic, and goes with either content', async () => {
  const file = join(scratchFolder(), 'cache.sqlite');
  const write = (change) => withCache({ cache: file }, assert.fail, async (cache) => cache.write(change));
  const get = (...key) =>
    withCache({ cache: file }, assert.fail, async (c) => c.read(({ pairs }) => pairs.get(...key)));
  let a, b, c;
  await write(({ files, pairs }) => {
    [a, b, c] = ['a', 'b', 'c'].map((name) => files.add({ path: `/${name}`, state: STATE }, name));
    pairs.save(a, b, 'look', '0');
    pairs.save(a, b, 'look', '1');
    pairs.save(b, c, 'look', '2');
    pairs.save(a, c, 'look', '3');
  });
  assert.deepEqual(
    [await get(a, b, 'look'), await get(b, a, 'look'), await get(a, b, 'verify')],
    ['1', undefined, undefined],
  );
  assert.equal(await get({ ...a, contentId: 'of a cache that was rebuilt' }, b, 'look'), undefined);

  await applyPrune(file, { drop: [{ path: '/b', content: b }], replaced: 0, outdated: [] });
  await write(({ pairs }) => pairs.save(a, b, 'look', '4'));
  assert.deepEqual([(await cacheStats(file)).pairs, await get(a, c, 'look')], [1, '3']);
  await clearCache(file, assert.fail);
  assert.equal((await cacheStats(file)).pairs, 0);
});
