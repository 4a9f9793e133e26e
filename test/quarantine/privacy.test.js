import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { applyCleanup } from '../../dist/cleanup/apply.js';
import { undoCleanup } from '../../dist/quarantine/undo.js';
import { systemError, withIntercepted } from '../cleanup/faults.js';
import { NEEDS_OTHER_DRIVE, planFor, smallLibrary, writeFile } from '../cleanup/trees.js';

const modeOf = (path) => fs.statSync(path).mode & 0o7777;
const topFolderIn = (quarantine, path) => join(quarantine, path.split('/')[1]);

test('others can read neither the files nor the journal, even in a quarantine that was open to them', async () => {
  const { root, keeper, spare, quarantine, plan } = await smallLibrary();
  await applyCleanup(plan);
  const guarded = [topFolderIn(quarantine, spare), join(quarantine, 'vidtwin-journal.jsonl')];
  assert.deepEqual([quarantine, ...guarded].map(modeOf), [0o700, 0o700, 0o600]);
  for (const path of guarded) fs.chmodSync(path, modeOf(path) | 0o055);
  await applyCleanup(await planFor(quarantine, [keeper, writeFile(join(root, 'c.mp4'))]));
  assert.deepEqual(guarded.map(modeOf), [0o700, 0o600]);
});

test('undo remakes each folder with the rights that it had, and a private one if they are not known', async () => {
  const { root, quarantine, plan } = await smallLibrary({ spares: ['private/shared/b.mp4'] });
  const folders = [join(root, 'private'), join(root, 'private/shared')];
  const journal = join(quarantine, 'vidtwin-journal.jsonl');
  const modesAfter = async (edit) => {
    await applyCleanup(plan);
    fs.writeFileSync(journal, edit(fs.readFileSync(journal, 'utf8')));
    fs.rmSync(folders[0], { recursive: true });
    await undoCleanup(quarantine);
    return folders.map(modeOf);
  };
  fs.chmodSync(folders[0], 0o700);
  fs.chmodSync(folders[1], 0o2775);
  assert.deepEqual(await modesAfter((text) => text), [0o700, 0o2775]);
  assert.deepEqual(await modesAfter((text) => text.replace(/,"folders":\[.*?\]/g, '')), [0o700, 0o700]);
});

test(
  "a copy that cannot be given its group does not pass the group's rights to another",
  NEEDS_OTHER_DRIVE,
  async () => {
    const { spare, quarantine, plan } = await smallLibrary({ isAcrossDrives: true });
    await applyCleanup(plan);
    const journal = join(quarantine, 'vidtwin-journal.jsonl');
    fs.writeFileSync(journal, fs.readFileSync(journal, 'utf8').replace(/"gid":\d+/, '"gid":54321'));
    const refuse = (name) => name === 'chown' && Promise.reject(systemError('EPERM', name));
    await withIntercepted(refuse, () => undoCleanup(quarantine));
    assert.equal(modeOf(spare), 0o600);
  },
);
