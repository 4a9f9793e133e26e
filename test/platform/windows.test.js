import assert from 'node:assert/strict';
import { closeSync, copyFileSync, existsSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { basename, join, parse, toNamespacedPath } from 'node:path';
import { describe, test } from 'node:test';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';

/** libuv's flag for opening a file with no sharing, as some players and editors do. */
const UV_FS_O_EXLOCK = 0x10000000;
const NAMES = ['a.mp4', 'b.ts'];

describe('on Windows', { skip: process.platform !== 'win32' }, () => {
  let made;
  /** Puts a video and its lesser copy in `folder`. ffmpeg reads the transport stream by its name. */
  async function withPair(folder) {
    if (!made) {
      made = scratchFolder();
      const original = await makeVideo(join(made, NAMES[0]), { seconds: 4 });
      await makeCopy(original, join(made, NAMES[1]), { filter: 'scale=160:-2' });
    }
    mkdirSync(folder, { recursive: true });
    for (const name of NAMES) copyFileSync(join(made, name), join(folder, name));
    return folder;
  }
  const namesOf = ({ groups }) => groups.map(({ files }) => files.map(({ path }) => basename(path)));

  async function clean(user, folder, whileReportIsFresh = () => {}) {
    const [report, quarantine] = [join(user.home, 'report.json'), join(user.home, 'quarantine')];
    const scanned = await user.run([folder, '--output', report]);
    assert.equal(scanned.status, 0, scanned.stderr);
    whileReportIsFresh();
    return { quarantine, ...(await user.run(['clean', report, '--quarantine', quarantine, '--apply'])) };
  }

  async function assertCleansAndUndoes(folder) {
    const user = cliUser();
    const { quarantine, stdout, stderr } = await clean(user, folder);
    assert.deepEqual(readdirSync(folder), [NAMES[0]], stdout + stderr);
    await user.run(['undo', quarantine]);
    assert.deepEqual(readdirSync(folder).sort(), NAMES);
  }

  test('a path of more than 260 characters is scanned, cleaned and put back', async () => {
    await assertCleansAndUndoes(await withPair(join(scratchFolder(), ...['x', 'y', 'z'].map((c) => c.repeat(100)))));
  });

  test('so is a path that starts with \\\\?\\', async () => {
    await assertCleansAndUndoes(toNamespacedPath(await withPair(scratchFolder())));
  });

  test('so is a UNC path', async (t) => {
    const share = (await withPair(scratchFolder())).replace(/^(\w):/, (_, drive) => `\\\\localhost\\${drive}$`);
    if (!existsSync(share)) return t.skip("this user cannot reach the drive's administrative share");
    await assertCleansAndUndoes(share);
  });

  test('references typed in another case do not swallow the scanned folder', async () => {
    const library = join(scratchFolder(), 'Videos');
    const arrivals = await withPair(join(library, 'New'));
    copyFileSync(join(arrivals, NAMES[0]), join(library, 'old.mp4'));
    rmSync(join(arrivals, NAMES[0]));
    assert.deepEqual(namesOf(await cliUser().json([arrivals, '--refs', library.toLowerCase()])), [['old.mp4', 'b.ts']]);
  });

  test("the cache may lie in a drive's root", async (t) => {
    const folder = await withPair(scratchFolder());
    const cache = join(parse(folder).root, `vidtwin-test-${process.pid}.sqlite`);
    try {
      closeSync(openSync(cache, 'wx'));
      rmSync(cache);
    } catch {
      return t.skip("this user cannot write to the drive's root");
    }
    t.after(() => rmSync(cache, { force: true }));
    const user = cliUser();
    await user.json([folder, '--cache', cache]);
    assert.equal((await user.json([folder, '--cache', cache])).stats.cached, 2);
  });

  test('a file that another program holds is skipped, and read once it is free', async () => {
    const [user, folder] = [cliUser(), await withPair(scratchFolder())];
    const held = openSync(join(folder, NAMES[1]), UV_FS_O_EXLOCK);
    const { skipped } = await user.json([folder]).finally(() => closeSync(held));
    assert.match(JSON.stringify(skipped), /b\.ts.*another program/);
    assert.deepEqual(namesOf(await user.json([folder])), [NAMES]);
  });

  test('a file that another program holds stays where it is, and clean says why', async () => {
    const folder = await withPair(scratchFolder());
    let held;
    const { stdout, stderr } = await clean(
      cliUser(),
      folder,
      () => (held = openSync(join(folder, NAMES[1]), UV_FS_O_EXLOCK)),
    );
    closeSync(held);
    assert.match(stdout + stderr, /another program/);
    assert.deepEqual(readdirSync(folder).sort(), NAMES);
  });
});
