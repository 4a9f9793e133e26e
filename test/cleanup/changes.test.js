import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { applyCleanup, purgeQuarantine, undoCleanup } from '../../dist/cleanup/index.js';
import { scan } from '../../dist/scan/scan.js';
import { scratchFolder } from '../helpers/folders.js';
import { listing, OPTIONS, outline, plan, reasonsOf } from './plans.js';
import { heldIn, rewriteUnseen, writeFile } from './trees.js';
import { videoFolder } from './videos.js';

function twins() {
  const [root, bytes] = [scratchFolder(), randomBytes(1_000_000)];
  return ['a.mp4', 'b.mp4'].map((name) => writeFile(join(root, name), bytes));
}

test('twins that differ between the samples are told apart in the dry run already', async () => {
  const paths = twins();
  await rewriteUnseen(paths[0]);
  assert.match(outline(await plan(listing(paths))), /^keep a.mp4\nproblem b.mp4: .*may be corrupt$/);
});

for (const [index, victim] of ['keeper', 'file'].entries()) {
  test(`nothing moves when the ${victim} is rewritten after the plan, with its size, samples and mtime kept`, async () => {
    const paths = twins();
    const planned = JSON.parse(JSON.stringify(await plan(listing(paths))));
    await rewriteUnseen(paths[index]);
    assert.match(reasonsOf(await applyCleanup(planned)), /changed after the plan/);
    assert.deepEqual(paths.filter(fs.existsSync), paths);
  });
}

test('a pair that was only touched is read again, and then moves and is purged', async () => {
  const { paths } = await videoFolder('medium.mp4', 'small.mp4');
  const planned = await plan(listing(paths));
  await applyCleanup(planned);
  await undoCleanup(planned.quarantine);
  assert.equal(reasonsOf(await applyCleanup(planned)), '');
  fs.chmodSync(paths[0], 0o600);
  await purgeQuarantine(planned.quarantine, { apply: true });
  assert.deepEqual([paths.filter(fs.existsSync), heldIn(planned.quarantine)], [[paths[0]], []]);
});

for (const link of [undefined, 'hard', 'soft']) {
  test(`neither a clean-up nor its undo makes the next scan decode${link ? `, with ${link} links` : ''}`, async () => {
    const { root, paths } = await videoFolder('small.mp4', ['small.mp4', 'twin.mp4'], ['small.mp4', 'third.mp4']);
    const { quarantine, groups } = await applyCleanup(await plan(listing(paths), { link }));
    assert.equal(groups[0].moves.length, 2);
    assert.equal((await scan([root], OPTIONS)).stats.hashed, 0);
    await undoCleanup(quarantine);
    const { hashed, cached } = (await scan([root], OPTIONS)).stats;
    assert.deepEqual([hashed, cached], [0, 3]);
  });
}
