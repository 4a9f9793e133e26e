import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { applyCleanup, listQuarantine, purgeQuarantine, undoCleanup } from '../../dist/cleanup/index.js';
import { systemError, withIntercepted } from '../cleanup/faults.js';
import { wasKilled } from '../cleanup/kills.js';
import { heldIn, newQuarantine, planFor, rewriteUnseen, smallLibrary, treeOf, writeFile } from '../cleanup/trees.js';
import { videoFolder } from '../cleanup/videos.js';
import { scratchFolder } from '../helpers/folders.js';

const DAY_MS = 86_400_000;
const APPLY = { apply: true };

async function cleaned(spares = ['b.mp4']) {
  const library = await smallLibrary({ spares: [] });
  writeFile(library.keeper, randomBytes(1_000_000));
  const paths = spares.map((name) => writeFile(join(library.root, name)));
  await applyCleanup(await planFor(library.quarantine, [library.keeper, ...paths]));
  return { ...library, spares: paths, stored: library.quarantine + paths[0] };
}

function editJournal(quarantine, edit) {
  const path = join(quarantine, 'vidtwin-journal.jsonl');
  const lines = fs.readFileSync(path, 'utf8').trim().split('\n').map(JSON.parse);
  fs.writeFileSync(path, lines.map((line, i) => `${JSON.stringify({ ...line, ...edit(line, i) })}\n`).join(''));
}

test('list tells what is there, since when and for which copy, and what the journal does not know', async () => {
  const { quarantine, keeper, spares, stored } = await cleaned(['b.mp4', 'c.mp4']);
  const stranger = writeFile(join(quarantine, 'notes.txt'));
  fs.rmSync(quarantine + spares[1]);
  const { files, unknown } = await listQuarantine(quarantine);
  const { movedAt, ...first } = files[0];
  assert.deepEqual(first, { path: spares[0], quarantinePath: stored, bytes: 3000, keeper });
  assert.ok(Math.abs(Date.now() - Date.parse(movedAt)) < DAY_MS);
  assert.deepEqual([files[1].missing, unknown], [true, [stranger]]);
});

test('purge changes nothing without apply, and with it deletes only what the journal lists', async () => {
  const { root, quarantine, keeper, spares } = await cleaned(['b.mp4', 'c.mp4']);
  const stranger = writeFile(join(quarantine, root, 'mine.mp4'));
  fs.linkSync(quarantine + spares[1], join(scratchFolder(), 'seeded.mp4'));
  const before = treeOf(quarantine);
  const dry = await purgeQuarantine(quarantine);
  assert.deepEqual([dry.files.length, dry.freedBytes, treeOf(quarantine)], [2, 3000, before]);
  assert.deepEqual(await purgeQuarantine(quarantine, APPLY), { ...dry, applied: true });
  assert.deepEqual([heldIn(quarantine), Object.keys(treeOf(root))], [[stranger], [keeper]]);
  assert.deepEqual((await undoCleanup(quarantine)).files, []);
});

test('olderThanMs goes by the time of the move, and only by the names', async () => {
  const { quarantine, spares } = await cleaned(['b.mp4', 'c.mp4', 'd.mp4']);
  editJournal(quarantine, (_, i) => i === 0 && { at: new Date(Date.now() - 31 * DAY_MS).toISOString() });
  await purgeQuarantine(quarantine, { apply: true, olderThanMs: 30 * DAY_MS });
  await purgeQuarantine(quarantine, { apply: true, only: [] });
  await purgeQuarantine(quarantine, { apply: true, only: [quarantine + spares[2]] });
  assert.deepEqual(heldIn(quarantine), [quarantine + spares[1]]);
  await assert.rejects(purgeQuarantine(quarantine, { apply: 'no' }), TypeError);
  await assert.rejects(purgeQuarantine(quarantine, { apply: true, olderThanMs: NaN }), RangeError);
});

function moveBehindLink(path, target) {
  fs.mkdirSync(dirname(target), { recursive: true });
  fs.renameSync(path, target);
  fs.symlinkSync(target, path);
}

const DOUBTS = {
  'its kept copy is gone': [/no such file/, ({ keeper }) => fs.rmSync(keeper)],
  'its kept copy was replaced': [/has changed/, ({ keeper }) => writeFile(keeper, randomBytes(1_000_000))],
  'its kept copy was edited': [/was modified/, ({ keeper }) => fs.utimesSync(keeper, 1e9, 1e9)],
  'its kept copy was rewritten unseen': [/cannot be compared/, ({ keeper }) => rewriteUnseen(keeper)],
  'its kept copy leads into a quarantine': [
    /inside a quarantine/,
    ({ keeper, quarantine }) => moveBehindLink(keeper, join(quarantine, 'k')),
  ],
  'its kept copy leads into the trash': [/trash/, ({ keeper, root }) => moveBehindLink(keeper, join(root, '.Trash/k'))],
  'another file has taken its place': [/content has changed/, ({ stored }) => writeFile(stored)],
  'its folder has become a link': [
    /is a link/,
    ({ stored }) => moveBehindLink(dirname(stored), join(scratchFolder(), 'out')),
  ],
};
for (const [doubt, [reason, cause]] of Object.entries(DOUBTS)) {
  test(`a file is not purged when ${doubt}`, async () => {
    const library = await cleaned();
    await cause(library);
    const { files, freedBytes } = await purgeQuarantine(library.quarantine, APPLY);
    assert.match(files[0].problem, reason);
    assert.deepEqual([fs.existsSync(library.stored), freedBytes], [true, 0]);
  });
}

test('a file in a journal of format 1 is purged only if its kept copy proves to replace it', async () => {
  const { paths } = await videoFolder('medium.mp4', 'small.mp4', 'sound.mkv');
  const quarantine = newQuarantine();
  await applyCleanup(await planFor(quarantine, paths));
  editJournal(quarantine, () => ({ kept: undefined, folders: undefined }));
  assert.match((await purgeQuarantine(quarantine, APPLY)).files[1].problem, /sound/);
  assert.deepEqual(heldIn(quarantine), [quarantine + paths[2]]);
});

test('a purge works on a full disk', async () => {
  const { quarantine, stored } = await cleaned();
  const full = (name) => name === 'append' && fs.existsSync(stored) && Promise.reject(systemError('ENOSPC', 'write'));
  await withIntercepted(full, () => purgeQuarantine(quarantine, APPLY));
  assert.deepEqual(await listQuarantine(quarantine), { files: [], unknown: [] });
});

test('after a kill at any step of a purge, the file is either gone or can be put back', async () => {
  const outcomes = new Set();
  for (let step = 1, isDone = false; !isDone; step++) {
    const { quarantine, spares, stored } = await cleaned();
    isDone = !(await wasKilled('purge', { quarantine }, step));
    const expected = fs.existsSync(stored) ? spares : [];
    outcomes.add(expected.length);
    assert.deepEqual(
      (await listQuarantine(quarantine)).files.map(({ path }) => path),
      expected,
      `step ${step}`,
    );
    const { files } = await undoCleanup(quarantine);
    assert.deepEqual(
      [files.map(({ path, problem }) => problem ?? path), spares.filter(fs.existsSync)],
      [expected, expected],
    );
  }
  assert.equal(outcomes.size, 2);
});

test('the journal has format 2 only once it holds what a reader of format 1 would get wrong', async () => {
  const formatOf = (quarantine) =>
    /"version":2/.test(fs.readFileSync(join(quarantine, 'vidtwin-journal.jsonl'))) ? 2 : 1;
  const { quarantine } = await cleaned();
  assert.equal(formatOf(quarantine), 1);
  await purgeQuarantine(quarantine, APPLY);
  assert.equal(formatOf(quarantine), 2);
  const { plan } = await smallLibrary();
  await applyCleanup({ ...plan, link: 'soft' });
  assert.equal(formatOf(plan.quarantine), 2);
});
