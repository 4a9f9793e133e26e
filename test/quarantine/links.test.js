import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { applyCleanup, purgeQuarantine, undoCleanup } from '../../dist/cleanup/index.js';
import { systemError, withIntercepted } from '../cleanup/faults.js';
import { wasKilled } from '../cleanup/kills.js';
import { listing, outline, plan as planCleanup, reasonsOf } from '../cleanup/plans.js';
import {
  heldIn,
  NEEDS_OTHER_DRIVE,
  newQuarantine,
  planFor,
  smallLibrary,
  treeOf,
  writeFile,
} from '../cleanup/trees.js';
import { scratchFolder } from '../helpers/folders.js';

const inodeOf = (path) => fs.lstatSync(path).ino;
const isLinked = (kind, path, keeper) =>
  kind === 'soft' ? fs.readlinkSync(path) === keeper : inodeOf(path) === inodeOf(keeper);

/** With the same bytes, a hard link to the keeper looks most like the file come back. */
async function twins(link) {
  const root = scratchFolder();
  const [keeper, spare] = ['a.mp4', 'x/b.mp4'].map((name) => writeFile(join(root, name), 'video'));
  const plan = { ...(await planFor(newQuarantine(), [keeper, spare])), link };
  return { root, keeper, spare, plan, quarantine: plan.quarantine, before: treeOf(root), inode: inodeOf(spare) };
}

for (const link of ['hard', 'soft']) {
  test(`${link} links stand in for the moved files, make way for an undo, and outlast a purge`, async () => {
    const { root, keeper, spares, quarantine, plan, before } = await smallLibrary({ spares: ['b.mp4', 'x/c.avi'] });
    assert.equal(reasonsOf(await applyCleanup({ ...plan, link })), '');
    assert.ok(spares.every((path) => isLinked(link, path, keeper)));
    await undoCleanup(quarantine);
    assert.deepEqual(treeOf(root), before);
    await applyCleanup({ ...plan, link });
    await purgeQuarantine(quarantine, { apply: true });
    assert.deepEqual(heldIn(quarantine), []);
    assert.ok(spares.every((path) => isLinked(link, path, keeper)));
  });

  test(`where a ${link} link cannot be made the file stays, and no other kind is tried`, async () => {
    const { root, keeper, spare, quarantine, plan, before, inode } = await twins(link);
    const call = link === 'soft' ? 'symlink' : 'link';
    const refuse = (name, [from]) => name === call && from === keeper && Promise.reject(systemError('EPERM', name));
    assert.match(reasonsOf(await withIntercepted(refuse, () => applyCleanup(plan))), /link cannot be made.*put back/);
    assert.deepEqual([treeOf(root), inodeOf(spare), heldIn(quarantine)], [before, inode, []]);
  });

  test(`undo leaves what has taken the place of a ${link} link`, async () => {
    const { spare, quarantine, plan } = await twins(link);
    await applyCleanup(plan);
    fs.rmSync(spare);
    (link === 'soft' ? fs.symlinkSync : fs.linkSync)(writeFile(join(scratchFolder(), 'new.mp4'), 'newcomer'), spare);
    assert.match((await undoCleanup(quarantine)).files[0].problem, /another file now has that name/);
    assert.equal(fs.readFileSync(spare, 'utf8'), 'newcomer');
  });

  test(`with a ${link} link, sidecars stay and hold nothing back, and the same clean-up can be run again`, async () => {
    const { root, keeper, spare, quarantine } = await twins(link);
    const [report, sidecar] = [listing([keeper, spare]), writeFile(join(root, 'x/b.srt'))];
    await applyCleanup(await planCleanup(report, { quarantine, link }));
    assert.ok(isLinked(link, spare, keeper) && fs.existsSync(sidecar));
    assert.equal(
      outline(await planCleanup(report, { quarantine, link })),
      'keep a.mp4\nstay b.mp4: it is already in the quarantine',
    );
  });
}

for (const command of ['apply', 'undo']) {
  test(`after a kill at any step of ${command} with a hard link, the very file comes back`, async () => {
    for (let step = 1, isDone = false; !isDone; step++) {
      const { root, keeper, spare, quarantine, plan, before, inode } = await twins('hard');
      if (command === 'undo') await applyCleanup(plan);
      isDone = !(await wasKilled(command, plan, step));
      if (command === 'apply') {
        await applyCleanup(plan);
        assert.ok(isLinked('hard', spare, keeper), `step ${step}`);
      }
      await undoCleanup(quarantine);
      assert.deepEqual([treeOf(root), inodeOf(spare), heldIn(quarantine)], [before, inode, []], `step ${step}`);
    }
  });
}

test("undo never removes a hard link that has become the kept copy's only name", async () => {
  const { keeper, spare, quarantine, plan, before } = await smallLibrary();
  await applyCleanup({ ...plan, link: 'hard' });
  fs.rmSync(keeper);
  fs.symlinkSync(spare, keeper);
  assert.match((await undoCleanup(quarantine)).files[0].problem, /another file now has that name/);
  assert.deepEqual(treeOf(join(spare, '..'))[spare], before[keeper]);
});

test('the dry run knows that a hard link cannot cross file systems', NEEDS_OTHER_DRIVE, async () => {
  const { keeper } = await twins();
  const far = writeFile(join(newQuarantine({ isAcrossDrives: true }), 'b.mp4'), 'video');
  assert.match(
    outline(await planCleanup(listing([keeper, far]), { link: 'hard' })),
    /stay b.mp4: .*different file systems/,
  );
});

test('no hard link leads others to a kept copy in a private folder', async () => {
  const root = scratchFolder();
  const paths = ['private/a.mp4', 'public/b.mp4', 'private/c.mp4'].map((name) => writeFile(join(root, name), 'video'));
  fs.chmodSync(join(root, 'private'), 0o700);
  fs.chmodSync(join(root, 'public'), 0o755);
  assert.match(
    outline(await planCleanup(listing(paths), { link: 'hard' })),
    /move c.mp4\nstay b.mp4: .*private folder$/,
  );
});
