import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { openDatabase } from '../../dist/store/sqlite.js';
import { scan } from '../../dist/index.js';
import { cliUser } from '../helpers/cli.js';
import { folderWith, groupNames, isolated } from '../helpers/samples.js';
import { needsPermissions, unprivileged } from '../helpers/unprivileged.js';

const FILES = { '1.mp4': 'a', '2.mp4': 'a-small' };
const GROUPS = [['1.mp4', '2.mp4']];
const folder = await folderWith(FILES);
const sql = (file, text) => openDatabase(file).exec(text).close();

async function withFilledCache() {
  const options = isolated();
  await scan([folder], options);
  options.warnings.length = 0;
  return options;
}

for (const [kind, damage] of Object.entries({
  'is not a database': (file) => writeFileSync(file, 'garbage'.repeat(1000)),
  'is cut short': (file) => writeFileSync(file, readFileSync(file).subarray(0, 9000)),
  'is damaged past its first pages': (file) => writeFileSync(file, readFileSync(file).fill(0xff, 8192, 16384)),
  'has lost a table': (file) => sql(file, 'DROP TABLE hashes'),
})) {
  test(`a cache that ${kind} is set aside and rebuilt`, async () => {
    const options = await withFilledCache();
    damage(options.cache);
    const damaged = readFileSync(options.cache);
    // With other options, the last report cannot answer, and the tables are read.
    assert.deepEqual(groupNames(await scan([folder], { ...options, unique: true }), folder), GROUPS);
    assert.equal(options.warnings.length, 1);
    const [, aside] = /is corrupt; it is set aside as (.*),/.exec(options.warnings[0]);
    assert.ok(readFileSync(aside).equals(damaged));
    assert.deepEqual([(await scan([folder], options)).stats.cached, options.warnings.length], [2, 1]);
  });
}

for (const [kind, change, warning] of [
  ['from a newer version', 'PRAGMA user_version = 99', /from a newer vidtwin \(cache version 99/],
  ['of another program', 'PRAGMA application_id = 0; PRAGMA user_version = 0', /another program's database/],
]) {
  test(`a database ${kind} is left untouched`, async () => {
    const options = await withFilledCache();
    sql(options.cache, change);
    const before = readFileSync(options.cache);
    assert.deepEqual(groupNames(await scan([folder], options), folder), GROUPS);
    assert.match(options.warnings.join(), warning);
    for (const action of ['clear', 'prune']) {
      const { status, stderr } = await cliUser().run(['cache', action, '--cache', options.cache]);
      assert.equal(status, 1);
      assert.match(stderr, warning);
    }
    assert.ok(readFileSync(options.cache).equals(before));
    assert.deepEqual(readdirSync(dirname(options.cache)), ['cache.sqlite']);
  });
}

test('a cache that cannot be created costs a warning', async () => {
  const options = isolated({ cache: join(folder, '1.mp4', 'cache.sqlite') });
  assert.deepEqual(groupNames(await scan([folder], options), folder), GROUPS);
  assert.match(options.warnings.join(), /without the cache: .*a file stands where its folder should be/);
});

/** Fills a cache, adds a video, and scans through `via`: the old hashes are used and the new file is still found. */
async function scanHampered(hamper, via, warning) {
  const [user, videos] = [cliUser(), await folderWith(FILES)];
  await user.json([videos]);
  await folderWith({ '3.mp4': 'a-mirrored' }, videos);
  const restore = hamper(user.cacheFile);
  const { status, stdout, stderr } = await user.run([videos, '--format', 'json'], { via }).finally(restore);
  assert.equal(status, 0, stderr);
  const { groups, stats } = JSON.parse(stdout);
  assert.deepEqual([groups[0].files.length, stats.cached], [3, 2]);
  assert.equal(stderr.match(warning)?.length, 1, stderr);
  assert.deepEqual([(await user.json([videos])).stats.cached, (await user.json([videos])).stats.cached], [2, 3]);
}

for (const [what, pathOf] of [
  ['file', (file) => file],
  ['folder', dirname],
]) {
  test(`a cache whose ${what} is read-only is still read`, needsPermissions, async () => {
    const hamper = (file) => (chmodSync(pathOf(file), 0o500), () => chmodSync(pathOf(file), 0o700));
    await scanHampered(hamper, unprivileged, /the cache is read-only/g);
  });
}

test('a cache on a disk that takes no more bytes is still read', async () => {
  await scanHampered(() => undefined, ['sh', '-c', 'trap "" XFSZ; ulimit -f 0; exec "$@"', 'sh'], /the disk is full/g);
});

test('work waits for a lock that another program holds, and is then saved', async () => {
  const options = isolated();
  await scan([await folderWith({})], options);
  const other = openDatabase(options.cache).exec('BEGIN IMMEDIATE');
  const onProgress = ({ phase }) => phase === 'searching' && setTimeout(() => other.close(), 300);
  await scan([folder], { ...options, onProgress });
  assert.deepEqual(
    [(await scan([folder], options)).stats.cached, options.warnings.filter((text) => /cache/.test(text))],
    [2, []],
  );
});

test('several scans can create and share one cache at once', async () => {
  const user = cliUser({ VIDTWIN_NATIVE: '0' });
  const other = await folderWith({ '3.mp4': 'b' });
  const runs = await Promise.all(
    [[folder], [folder, other], [other, folder]].map((paths) => user.run([...paths, '-q', '--format', 'json'])),
  );
  for (const { status, stdout, stderr } of runs)
    assert.deepEqual([status, stderr, groupNames(JSON.parse(stdout), folder)], [0, '', GROUPS]);
  assert.equal((await user.json([folder, other])).stats.cached, 3);
});
