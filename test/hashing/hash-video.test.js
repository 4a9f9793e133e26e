import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fsPath } from '../../dist/files/raw-path.js';
import { decodeFingerprint } from '../../dist/fingerprint/fingerprint-format.js';
import { compareHashes, hashVideo, serializeHash } from '../../dist/index.js';
import { scene, sequence } from '../../fixtures/scenes.js';
import { makeVideo } from '../../fixtures/videos.js';
import { startProgram } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';

const folder = scratchFolder();
const video = await makeVideo(join(folder, 'video.mp4'), { seconds: 12 });
const LIBRARY = JSON.stringify(new URL('../../dist/index.js', import.meta.url).href);

test('a program that only hashes ends by itself, with the same bytes from either kernel', async () => {
  const source = `import { hashVideo, serializeHash } from ${LIBRARY};
    console.log(Buffer.from(serializeHash(await hashVideo(process.argv[1], { parts: true }))).toString('hex'))`;
  const expected = `${Buffer.from(serializeHash(await hashVideo(video, { parts: true }))).toString('hex')}\n`;
  for (const VIDTWIN_NATIVE of ['0', '1']) {
    const env = { ...process.env, VIDTWIN_NATIVE };
    const { status, stdout, stderr } = await startProgram(
      process.execPath,
      ['--input-type=module', '-e', source, video],
      { env },
    ).done;
    assert.deepEqual({ status, stderr, isSame: stdout === expected }, { status: 0, stderr: '', isSame: true });
  }
});

test('any name gives the same fingerprint', async () => {
  const avi = await makeVideo(join(folder, 'video.avi'), { seconds: 1, codec: ['-c:v', 'mpeg4'] });
  const { fingerprint } = await hashVideo(avi);
  const names = ['-i x.avi', 'frame%03d.avi', 'concat:a|b.avi', `"it's"\n$(x).avi`, 'видео 動画.avi'];
  if (process.platform === 'linux') names.push('caf\udce9.avi');
  for (const path of names.map((name) => join(folder, name))) {
    copyFileSync(avi, fsPath(path));
    assert.deepEqual((await hashVideo(path)).fingerprint, fingerprint, path);
  }
});

test('skip and span restrict the stretch, and shrink for a shorter video', async () => {
  const stretchOf = async (options) =>
    Object.values(decodeFingerprint((await hashVideo(video, options)).fingerprint).stretch);
  assert.deepEqual(await stretchOf({ skipSeconds: 2, spanSeconds: 5 }), [2, 7]);
  assert.deepEqual(await stretchOf({ skipSeconds: 100, spanSeconds: 5 }), [7, 12]);
  assert.deepEqual(await stretchOf({ skipSeconds: 100, spanSeconds: 100 }), [0, 12]);
  assert.deepEqual(await stretchOf({ skipSeconds: 100 }), [6, 12]);

  const otherStart = await makeVideo(join(folder, 'other start.mp4'), {
    draw: (t) => scene(t < 5 ? 9 : 1)(t),
    seconds: 12,
    fps: 4,
  });
  const otherEnd = await makeVideo(join(folder, 'other end.mp4'), {
    draw: sequence([scene(1), 6], [scene(9), 6]),
    seconds: 12,
  });
  const matches = async (path, options) =>
    compareHashes(await hashVideo(video, options), await hashVideo(path, options)).matches;
  assert.deepEqual([await matches(otherStart, {}), await matches(otherStart, { skipSeconds: 5 })], [false, true]);
  assert.deepEqual([await matches(otherEnd, {}), await matches(otherEnd, { spanSeconds: 5 })], [false, true]);
});

test('cancelling rejects the calls that run and those that wait, and no others', async () => {
  const controller = new AbortController();
  const cancelled = Array.from({ length: 40 }, () =>
    hashVideo(video, { signal: controller.signal }).catch((error) => error.code),
  );
  const kept = hashVideo(video);
  await cancelled[0];
  controller.abort();
  assert.equal((await Promise.all(cancelled)).at(-1), 'CANCELLED');
  assert.equal((await kept).durationSeconds, 12);
});

test('misuse is a TypeError or a RangeError', async () => {
  await assert.rejects(hashVideo(7), TypeError);
  await assert.rejects(hashVideo(video, { skipSeconds: '1' }), TypeError);
  await assert.rejects(hashVideo(video, { signal: {} }), TypeError);
  await assert.rejects(hashVideo(video, { spanSeconds: 0 }), RangeError);
  await assert.rejects(hashVideo(video, { cropdetect: 'bars' }), RangeError);
});
