import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { applyCleanup, purgeQuarantine, undoCleanup } from '../../dist/cleanup/index.js';
import { LOCK_NAME } from '../../dist/quarantine/lock.js';
import { scratchFolder } from '../helpers/folders.js';
import { systemError, withIntercepted } from './faults.js';
import { wasKilled } from './kills.js';
import { listing, outline, plan, reasonsOf } from './plans.js';
import { heldIn, newQuarantine, treeOf, writeFile } from './trees.js';
import { videoFolder } from './videos.js';

const SIDECARS = { accept: ['sidecars'] };

/** Identical videos under these names, and other files from their texts. */
async function library(names, others = {}) {
  const { root, paths } = await videoFolder(...names.map((name) => ['small.mp4', name]));
  for (const [name, text] of Object.entries(others)) writeFile(join(root, name), text);
  return { root, paths, report: listing(paths), before: treeOf(root) };
}

const namesIn = (paths) => paths.map((path) => basename(path)).sort();

test('a copy that will expire keeps nothing, whatever the rule', async () => {
  const { root, paths, report } = await library(['.stversions/old.mp4', 'a.mp4', 'b.mp4', '.Trash/gone.mp4']);
  assert.match(
    outline(await plan(report)),
    /^keep a.mp4\nmove b.mp4\nmove gone.mp4\nstay old.mp4: it comes first, but/,
  );
  assert.match(outline(await plan(report, { keep: { folder: join(root, '.stversions') } })), /^keep a.mp4/);
  assert.match(outline(await plan(listing([paths[0], paths[3]]))), /^keep old.mp4\nstay gone.mp4: .* will not last$/);
});

test('files of a library, a disc, a photo or a project stay even if all is accepted, and can be kept', async () => {
  const names = ['P.photoslibrary/originals/p.mov', 'VIDEO_TS/d.vob', 'live/IMG_1.MOV', 'cut/e.mov', 'loose.mp4'];
  const { paths, report } = await library(names, { 'live/IMG_1.HEIC': 'photo', 'cut/edit.prproj': 'project' });
  assert.match(
    outline(await plan(report, SIDECARS)),
    /^keep p.mov\nmove loose.mp4\nstay .*disc.*\nstay .*photo.*\nstay .*project.*$/,
  );
  assert.doesNotMatch(outline(await plan(listing(paths.toReversed()), { ...SIDECARS, link: 'soft' })), /^move/m);
});

test('a file that a link points to stays, as does one whose space other hard links hold', async () => {
  const { paths, report } = await library(['a.mp4', 'target.mp4', 'seeded.mp4']);
  report.groups[0].files[1].linked = true;
  fs.linkSync(paths[2], join(scratchFolder(), 'torrent.mp4'));
  assert.match(
    outline(await plan(report)),
    /^keep a.mp4\nstay target.mp4: a symbolic link.*\nstay seeded.mp4: .*hard links/,
  );
});

test('sidecars that the keeper lacks hold a file back, or go with it and come back with it', async () => {
  const others = { 'x/a.en.srt': 'Hello', 'y/b.en.srt': 'Hello, mended', 'y/b.mp4.json': '{}', 'y/taxes.pdf': '' };
  const { root, paths, report, before } = await library(['x/a.mp4', 'y/b.mp4'], others);
  assert.equal(outline(await plan(report)), 'keep a.mp4\nstay b.mp4: [sidecars]');
  const { quarantine, groups } = await applyCleanup(await plan(report, SIDECARS));
  assert.match(groups[0].moves[0].warnings.join(), /lacks: b.en.srt, b.mp4.json$/);
  assert.deepEqual(namesIn(heldIn(quarantine)), ['b.en.srt', 'b.mp4', 'b.mp4.json']);

  writeFile(paths[1]);
  await undoCleanup(quarantine);
  assert.equal(heldIn(quarantine).length, 3);
  fs.rmSync(paths[1]);
  await undoCleanup(quarantine, { only: [paths[1]] });
  assert.deepEqual(treeOf(root), before);
});

test("a sidecar that the keeper has too goes along, and is purged only while the keeper's is there", async () => {
  const others = { 'x/a.srt': 'Hello', 'x/a.nfo': 'About', 'y/b.en.srt': 'Hello', 'y/b.nfo': 'About' };
  const { root, paths, report } = await library(['x/a.mp4', 'y/b.mp4'], others);
  const { quarantine, groups } = await applyCleanup(await plan(report));
  assert.deepEqual([groups[0].moves[0].warnings, fs.readdirSync(join(root, 'y'))], [[], []]);
  await purgeQuarantine(quarantine, { apply: true, only: [join(root, 'y/b.nfo')] });
  assert.equal(heldIn(quarantine).length, 3);
  fs.rmSync(join(root, 'x/a.srt'));
  await purgeQuarantine(quarantine, { apply: true, only: [paths[1]] });
  assert.deepEqual(namesIn(heldIn(quarantine)), ['b.en.srt']);
});

test('a shared sidecar stays for as long as one of its videos does', async () => {
  const { root, paths, report } = await library(['x/a.mp4', 'y/b.mp4', 'y/b.mov'], { 'y/b.srt': 'Hello' });
  const leftBy = async (planned) => {
    assert.equal(reasonsOf(await applyCleanup(planned)), '');
    const left = fs.readdirSync(join(root, 'y')).sort();
    await undoCleanup(planned.quarantine);
    return left;
  };
  assert.deepEqual(await leftBy(await plan(report)), ['b.mp4', 'b.srt']);
  assert.deepEqual(await leftBy(await plan(listing(paths.slice(0, 2)), SIDECARS)), ['b.mov', 'b.srt']);
  assert.deepEqual(await leftBy(await plan(report, SIDECARS)), []);
});

test('a sidecar that appears or changes after the plan, or cannot move, keeps its video in place', async () => {
  const disturbances = {
    'b.xmp beside it is not in the plan': (root) => writeFile(join(root, 'y/b.xmp')),
    'size has changed': (root) => fs.appendFileSync(join(root, 'y/b.srt'), '!'),
    'b.srt could not go with it.*so it was put back': () => {},
  };
  for (const [reason, disturb] of Object.entries(disturbances)) {
    const { root, report } = await library(['x/a.mp4', 'y/b.mp4'], { 'y/b.nfo': 'About', 'y/b.srt': 'Hello' });
    const planned = await plan(report, SIDECARS);
    disturb(root);
    const before = treeOf(root);
    const busy = (name, [from]) =>
      name === 'rename' && from.endsWith('.srt') && Promise.reject(systemError('EBUSY', name));
    assert.match(reasonsOf(await withIntercepted(busy, () => applyCleanup(planned))), new RegExp(reason));
    assert.deepEqual(treeOf(root), before);
  }
});

test('after a kill at any step, the same clean-up takes the sidecars along, and undo brings all back', async () => {
  const { root, report, before } = await library(['x/a.mp4', 'y/b.mp4'], { 'y/b.srt': 'Hello' });
  for (let step = 1, isDone = false; !isDone; step += 2) {
    const options = { ...SIDECARS, quarantine: newQuarantine() };
    isDone = !(await wasKilled('apply', await plan(report, options), step));
    await applyCleanup(await plan(report, options));
    assert.deepEqual(
      namesIn(heldIn(options.quarantine)).filter((name) => !LOCK_NAME.test(name)),
      ['b.mp4', 'b.srt'],
      `step ${step}`,
    );
    await undoCleanup(options.quarantine);
    assert.deepEqual(treeOf(root), before, `step ${step}`);
  }
});
