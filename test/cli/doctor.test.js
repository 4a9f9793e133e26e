import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { PACKAGE_ROOT } from '../../dist/files/package-files.js';
import { cliUser, startProgram } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith } from '../helpers/samples.js';
import { wrappedTools } from '../helpers/wrappers.js';

const checksOf = ({ stdout }) =>
  Object.fromEntries(JSON.parse(stdout).checks.map(({ name, status, message }) => [name, `${status}: ${message}`]));
const DOCTOR = ['doctor', '--format', 'json'];

test('doctor says ok to a working install, and leaves nothing behind', async () => {
  const user = cliUser();
  const checks = checksOf(await user.run(DOCTOR));
  for (const finding of Object.values(checks)) assert.match(finding, /^ok: /);
  assert.match(checks.cache, /first scan creates, through better-sqlite3 1[23]\./);
  assert.deepEqual(readdirSync(user.home), []);
});

test('an ffmpeg that gives its version but no frame is not ok', async () => {
  for (const [action, status, expected] of [
    ['exit 0', 1, /^failed: .*wrong picture.*--ffmpeg/],
    ['kill -SEGV $$', 1, /^failed: .*crashed/],
    ['echo "Decoder (codec h264) not found for input stream" >&2; exit 1', 0, /^warning: .*no decoder/],
  ]) {
    const result = await cliUser().run([...DOCTOR, ...(await wrappedTools({ rawvideo: action })).flags]);
    assert.match(checksOf(result).ffmpeg, expected);
    assert.equal(result.status, status);
  }
});

test('a cache that cannot be made is not ok', async () => {
  const file = join(scratchFolder(), 'file');
  writeFileSync(file, '');
  const { cache } = checksOf(await cliUser().run([...DOCTOR, '--cache', join(file, 'below', 'cache.sqlite')]));
  assert.match(cache, /^warning: .*cannot be created .*a file stands where its folder should be.*--cache/);
});

test('without SQLite, doctor and the scan give the cause and the remedy', async () => {
  const root = scratchFolder();
  for (const name of ['bin', 'dist', 'package.json'])
    cpSync(join(PACKAGE_ROOT, name), join(root, name), { recursive: true });
  mkdirSync(join(root, 'node_modules'));
  for (const name of readdirSync(join(PACKAGE_ROOT, 'node_modules')).filter((name) => !name.includes('sqlite'))) {
    symlinkSync(join(PACKAGE_ROOT, 'node_modules', name), join(root, 'node_modules', name), 'junction');
  }
  const run = (args) =>
    startProgram(process.execPath, [join(root, 'bin', 'vidtwin.js'), ...args], { env: cliUser().env }).done;
  const explained = (text) => /SQLite did not load/.test(text) && text.includes(`"npm run build:sqlite" in ${root}`);

  const { cache, decisions } = checksOf(await run(DOCTOR));
  assert.ok(cache.startsWith('warning: ') && explained(cache), cache);
  assert.match(decisions, /^warning: /);
  const { status, stdout, stderr } = await run([
    await folderWith({ '1.mp4': 'a', '2.mp4': 'a-small' }),
    '--format',
    'json',
  ]);
  assert.ok(explained(stderr), stderr);
  assert.deepEqual([status, JSON.parse(stdout).groups.length], [0, 1]);
});
