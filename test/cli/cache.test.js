import assert from 'node:assert/strict';
import { existsSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openDatabase } from '../../dist/store/sqlite.js';
import { cliUser } from '../helpers/cli.js';
import { folderWith } from '../helpers/samples.js';

async function scannedBy(user, files) {
  const folder = await folderWith(files);
  await user.json([folder]);
  return folder;
}

async function held(user) {
  const { files, hashes, failures } = await user.json(['cache', 'stats']);
  return [files, hashes, failures];
}

test('stats counts what is held, clear empties it, and neither creates a cache', async () => {
  const user = cliUser();
  for (const action of ['stats', 'prune', 'clear']) assert.equal((await user.run(['cache', action])).status, 0);
  assert.ok(!existsSync(user.cacheFile));
  const folder = await scannedBy(user, { '1.mp4': 'a', '2.mp4': Buffer.from('text') });
  assert.deepEqual(await held(user), [2, 1, 1]);
  assert.match((await user.run(['cache', 'stats'])).stdout, /cache\.sqlite[^]*Files +2\n/);
  await user.run(['cache', 'clear']);
  assert.deepEqual(await held(user), [0, 0, 0]);
  assert.equal((await user.json([folder])).stats.hashed, 1);
});

test('only prune drops entries; it names them, and spares an unplugged drive unless told', async () => {
  const user = cliUser();
  const folder = await scannedBy(user, { 'kept.mp4': 'a', 'deleted.mp4': 'a-small', 'drive/b.mp4': 'b' });
  rmSync(join(folder, 'deleted.mp4'));
  rmSync(join(folder, 'drive'), { recursive: true });
  openDatabase(user.cacheFile).exec("UPDATE files SET device = device + 1 WHERE path LIKE '%/drive/%'").close();
  await user.json([folder]);

  assert.match(
    (await user.run(['cache', 'prune', '--dry-run'])).stdout,
    /Would drop.*\n.*deleted\.mp4\nWould drop 1 entry/,
  );
  assert.deepEqual(await held(user), [3, 3, 0]);
  assert.match(
    (await user.run(['cache', 'prune'])).stdout,
    /deleted\.mp4\nDropped 1 entry\.\nKept 1 entry .*\/drive\./,
  );
  assert.deepEqual(await held(user), [2, 2, 0]);
  await user.run(['cache', 'prune', '--unreachable']);
  assert.deepEqual(await held(user), [1, 1, 0]);
});

test("pruning a moved file's old name keeps its hash, and drops a changed file's old one", async () => {
  const user = cliUser();
  const folder = await scannedBy(user, { 'old.mp4': 'a', 'edited.mp4': 'b' });
  renameSync(join(folder, 'old.mp4'), join(folder, 'new.mp4'));
  await user.json([await folderWith({ 'edited.mp4': 'b-small' }, folder)]);
  assert.deepEqual(await held(user), [2, 3, 0]);
  await user.run(['cache', 'prune']);
  assert.deepEqual([await held(user), (await user.json([folder])).stats.cached], [[2, 2, 0], 2]);
});

test('stats and doctor report a corrupt cache, and clear mends it', async () => {
  const user = cliUser();
  await scannedBy(user, {});
  writeFileSync(user.cacheFile, 'garbage'.repeat(1000));
  const { status, stderr } = await user.run(['cache', 'stats']);
  assert.equal(status, 1);
  assert.match(stderr, /corrupt.*vidtwin cache clear/);
  assert.match((await user.run(['doctor'])).stdout, /cache +warning .*corrupt/);
  assert.equal((await user.run(['cache', 'clear'])).status, 0);
  assert.deepEqual(await held(user), [0, 0, 0]);
});
