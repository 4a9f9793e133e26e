import assert from 'node:assert/strict';
import { cpSync, renameSync, rmSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { scan } from '../../dist/index.js';
import { folderWith, groupNames, isolated } from '../helpers/samples.js';

/** A "drive" that has been scanned, beside a "home" folder that has not. */
async function setUp(files) {
  const folder = await folderWith({ 'home/notes.txt': Buffer.alloc(0), ...files });
  const at = (name) => join(folder, name);
  const options = isolated();
  const look = (names, more) => scan(names.map(at), { ...options, ...more });
  await look(['drive']);
  const offlineGroups = async (names, more) => groupNames(await look(names, { offline: true, ...more }), folder);
  return {
    at,
    look,
    offlineGroups,
    unplug: () => renameSync(at('drive'), at('away')),
    plug: () => renameSync(at('away'), at('drive')),
  };
}

test('matches against an unplugged drive only when asked, marks its files, and keeps its entries', async () => {
  const { at, look, unplug, plug } = await setUp({ 'drive/a.mp4': 'a', 'home/a.mp4': 'a-small' });
  unplug();
  assert.deepEqual((await look(['home'])).groups, []);
  const report = await look(['home'], { offline: true, unique: true });
  assert.deepEqual(
    report.groups[0].files.map(({ path, offline }) => [path, offline]),
    [
      [at('drive/a.mp4'), true],
      [at('home/a.mp4'), undefined],
    ],
  );
  assert.deepEqual([report.offline, report.unique], [[at('drive/a.mp4')], []]);
  plug();
  assert.equal((await look(['drive'])).stats.hashed, 0);
});

test('reachable files outside the roots, and excluded ones, take no part', async () => {
  const { at, offlineGroups, unplug } = await setUp({ 'drive/a.mp4': 'a', 'home/a.mp4': 'a-small' });
  assert.deepEqual(await offlineGroups(['home']), []);
  unplug();
  assert.deepEqual(await offlineGroups(['home'], { exclude: [at('drive')] }), []);
});

test('an unplugged drive can be a root or a reference, but an unknown path cannot', async () => {
  const { at, offlineGroups, unplug } = await setUp({
    'drive/a.mp4': 'a',
    'drive/a2.mp4': 'a-small',
    'drive/b.mp4': 'b-small',
    'home/b.mp4': 'b',
  });
  unplug();
  assert.deepEqual(await offlineGroups(['home']), [['home/b.mp4', 'drive/b.mp4']]);
  assert.deepEqual(await offlineGroups(['drive']), [['drive/a.mp4', 'drive/a2.mp4']]);
  assert.deepEqual(await offlineGroups(['home'], { refs: [at('drive')] }), [['drive/b.mp4', 'home/b.mp4']]);
  await assert.rejects(offlineGroups(['driv']), { code: 'NOT_FOUND', message: /the cache knows no video there/ });
});

test('a listed file on an unplugged drive is offline, not skipped', async () => {
  const { at, look, unplug } = await setUp({ 'drive/a.mp4': 'a', 'home/a.mp4': 'a-small' });
  unplug();
  const { offline, skipped } = await look(['home'], { offline: true, listed: [at('drive/a.mp4')] });
  assert.deepEqual([offline, skipped], [[at('drive/a.mp4')], []]);
});

test('a deleted file is not offline', async () => {
  const { at, offlineGroups } = await setUp({ 'drive/a.mp4': 'a', 'drive/a2.mp4': 'a-small' });
  rmSync(at('drive/a.mp4'));
  assert.deepEqual(await offlineGroups(['drive']), []);
});

for (const [how, move] of Object.entries({
  renamed: renameSync,
  'renamed and touched': (from, to) => (renameSync(from, to), utimesSync(to, 1e9, 1e9)),
  'moved to another file system': (from, to) => cpSync(from, to, { preserveTimestamps: true }),
})) {
  test(`the old entry of a file that was ${how} is not its duplicate`, async () => {
    const { at, offlineGroups } = await setUp({ 'drive/a.mp4': 'a' });
    move(at('drive/a.mp4'), at('home/a.mp4'));
    rmSync(at('drive'), { recursive: true });
    assert.deepEqual([await offlineGroups(['home']), await offlineGroups(['home'])], [[], []]);
  });
}

test('a backup with the same mtime counts once both have been seen to exist', async () => {
  const { at, look, offlineGroups, unplug, plug } = await setUp({ 'drive/a.mp4': 'a' });
  cpSync(at('drive/a.mp4'), at('home/a.mp4'), { preserveTimestamps: true });
  unplug();
  assert.deepEqual(await offlineGroups(['home']), []);
  plug();
  await look(['drive']);
  unplug();
  assert.deepEqual((await offlineGroups(['home'])).flat().sort(), ['drive/a.mp4', 'home/a.mp4']);
});
