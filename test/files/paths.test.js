import assert from 'node:assert/strict';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { identityOf } from '../../dist/files/file-state.js';
import { listedPath, realPath, withoutNamespace } from '../../dist/files/paths.js';
import { scratchFolder } from '../helpers/folders.js';

const top = await listedPath(scratchFolder());
const folder = join(top, 'Vidéos', 'New');
fs.mkdirSync(folder, { recursive: true });

/** Replaces functions of `node:fs/promises` for one test. */
function onDisk(t, replacements) {
  for (const [name, replacement] of Object.entries(replacements)) t.mock.method(fs.promises, name, replacement);
  syncBuiltinESMExports();
  t.after(() => (t.mock.restoreAll(), syncBuiltinESMExports()));
}

test('real paths are found on a drive that refuses realpath, and a missing file is still missing', async (t) => {
  onDisk(t, { realpath: () => Promise.reject(Object.assign(new Error(), { code: 'EISDIR' })) });
  assert.equal(await realPath(folder), folder);
  await assert.rejects(realPath(join(folder, 'gone')), { code: 'ENOENT' });
  if (process.platform === 'win32') return;
  fs.symlinkSync(folder, join(top, 'link'));
  assert.equal(await realPath(join(top, 'link')), folder);
});

test('on a caseless disk whose realpath keeps the typed case, every spelling gives the listed one', async (t) => {
  onDisk(t, { realpath: async (path) => Buffer.from(path), lstat: async () => ({}) });
  for (const typed of ['VIDÉOS', 'vidéos', 'Vidéos'.normalize('NFD')]) {
    assert.equal(await listedPath(join(top, typed, 'new')), folder);
  }
});

test(
  'where case matters, two folders that differ in case stay two',
  { skip: fs.existsSync(join(top, 'vidéos')) },
  async () => {
    const twin = join(top, 'Vidéos', 'new');
    fs.mkdirSync(twin);
    assert.deepEqual([await listedPath(folder), await listedPath(twin)], [folder, twin]);
  },
);

test('an inode number that a share gives to every file identifies none', () => {
  const stats = { dev: 1n, nlink: 1n, size: 5n, mtimeNs: 0n, ctimeNs: 0n };
  const identities = [0n, 2n ** 64n - 1n, -1n, 7n].map((ino) => identityOf({ ...stats, ino }) !== undefined);
  assert.deepEqual(identities, [false, false, false, true]);
});

test('a long-path prefix is dropped from a drive and a share, and from nothing else', () => {
  const typed = ['\\\\?\\C:\\a', '\\\\?\\unc\\nas\\films', '\\\\?\\Volume{1}\\a', '\\\\nas\\films'];
  assert.deepEqual(typed.map(withoutNamespace), ['C:\\a', '\\\\nas\\films', typed[2], typed[3]]);
});
