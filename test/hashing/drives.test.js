import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { inspect } from '../../dist/media/container/inspect.js';
import { readAhead } from '../../dist/media/read-ahead.js';
import { withRegularFile } from '../../dist/files/content-id.js';
import { hashSettings } from '../../dist/fingerprint/options.js';
import { hashEntries } from '../../dist/scan/hash-entries.js';
import { withCache } from '../../dist/store/cache/cache.js';
import { VidtwinError } from '../../dist/util/errors.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { probePackets } from '../../dist/media/ffmpeg/probe-packets.js';
import { hashFiles } from '../../dist/index.js';
import { addSound, soundSamples } from '../../fixtures/sound.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith } from '../helpers/samples.js';
import { wrappedTools } from '../helpers/wrappers.js';

const folder = scratchFolder();

test('a drive that never answers holds up no file of another', async () => {
  const names = Array.from({ length: 30 }, (_, i) => `${i}.mp4`);
  const files = await folderWith(Object.fromEntries(names.map((name) => [name, Buffer.of(1)])));
  const entries = names.map((name, i) => ({ path: join(files, name), state: { device: i < 20 ? 1n : 2n } }));
  const stuck = new Set(entries.slice(0, 20).map(({ path }) => path));
  let [release, left] = [undefined, 10];
  const released = new Promise((resolve) => (release = resolve));
  const hash = async (path) => {
    if (stuck.has(path)) await released;
    else if (--left === 0) release();
    throw new VidtwinError('TIMEOUT', 'too slow', { path });
  };
  await withCache({ cache: false }, assert.fail, (cache) =>
    hashEntries(entries, cache, hashSettings({}), { hasher: { hash }, jobs: 1 }),
  );
  assert.deepEqual(new Set(entries.map(({ outcome }) => outcome.code)), new Set(['TIMEOUT']));
});

test('however many files are open, no more are decoded at once than there are jobs', async () => {
  const log = join(folder, 'log');
  const { options } = await wrappedTools({ 'pipe:1': `echo + >> '${log}'; "$REAL" "$@"; echo - >> '${log}'; exit` });
  const names = ['1.mp4', '2.mp4', '3.mp4', '4.mp4'];
  const files = await folderWith(Object.fromEntries(names.map((name) => [name, 'a'])));
  await hashFiles(
    names.map((name) => join(files, name)),
    { ...options, cache: false, jobs: 1 },
  );
  assert.equal(readFileSync(log, 'utf8'), '+\n-\n'.repeat(4));
});

test('reading ahead goes forwards, over small gaps and around large ones, and not at all through a huge file', async () => {
  const readsOf = async (ranges) => {
    const reads = [];
    await readAhead(
      { read: async (_, __, length, at) => reads.push([at, at + length]) },
      ranges.map(([start, end]) => ({ start, end })),
    );
    return reads;
  };
  assert.deepEqual(
    await readsOf([
      [9e6, 9.1e6],
      [0, 100],
      [5000, 3e6],
    ]),
    [
      [0, 2 ** 21],
      [2 ** 21, 3e6],
      [9e6, 9.1e6],
    ],
  );
  assert.deepEqual(await readsOf([[0, 1e9]]), []);
});

for (const name of ['a.mp4', 'a.mkv']) {
  test(`the index of ${name} knows which bytes hold a stretch of its sound`, async () => {
    const silent = await makeVideo(join(folder, `silent ${name}`), {
      seconds: 20,
      size: '160x90',
      codec: [...h264(), '-g', 12],
    });
    const path = await addSound(silent, join(folder, name), [soundSamples(20)]);
    const positions = [];
    await probePackets({ path, tools: await findTools() }, ['-select_streams', 'a'], ({ shownAt, position }) => {
      if (shownAt > 8.5 && shownAt < 11) positions.push(position);
    });
    await withRegularFile(path, async (file, bytes) => {
      const ranges = (await inspect(file, bytes, path)).track.soundBytes({ start: 8, end: 12 });
      assert.ok(
        positions.length > 0 && positions.every((at) => ranges.some(({ start, end }) => at >= start && at < end)),
      );
      assert.ok(ranges.at(-1).end - ranges[0].start < bytes / 2);
    });
  });
}
