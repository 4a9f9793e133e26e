import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, renameSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { hashFiles, hashVideo, scan } from '../../dist/index.js';
import { isThin } from '../../dist/fingerprint/fingerprint-format.js';
import { fastCuts, scene } from '../../fixtures/scenes.js';
import { makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { groupNames, isolated } from '../helpers/samples.js';

const source = scratchFolder();
const codec = ['-c:v', 'libx264', '-preset', 'ultrafast', '-pix_fmt', 'yuv420p', '-g', 4];
const pairOf = (name, draw, seconds) =>
  Promise.all([
    makeVideo(join(source, `${name}.mp4`), { draw, seconds, fps: 8, size: '1920x1080', codec }),
    makeVideo(join(source, `${name} small.mp4`), { draw, seconds, fps: 8, size: '160x90' }),
  ]);
const [large, small] = await pairOf('calm', scene('thin', { drift: 0.1 }), 30);

function library(files) {
  const folder = scratchFolder();
  for (const [name, from] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    copyFileSync(from, join(folder, name));
  }
  const options = isolated();
  const at = (name) => join(folder, name);
  const storedIsThin = async (name) =>
    isThin((await hashFiles([at(name)], { ...options, thin: true })).get(at(name)).fingerprint);
  return { folder, at, options, storedIsThin };
}

test('a scan hashes a large video thinly and finds its copy; the library gets the full hash, and then scans keep that', async () => {
  const { folder, at, options, storedIsThin } = library({ 'large.mp4': large, 'small.mp4': small });
  assert.deepEqual(
    groupNames(await scan([folder], options), folder).map((names) => names.sort()),
    [['large.mp4', 'small.mp4']],
  );
  assert.deepEqual([await storedIsThin('large.mp4'), await storedIsThin('small.mp4')], [true, false]);

  const hashes = await hashFiles([at('large.mp4')], options);
  assert.deepEqual(hashes.get(at('large.mp4')).fingerprint, (await hashVideo(large)).fingerprint);
  assert.equal((await scan([folder], options)).stats.hashed, 0);
  assert.equal(await storedIsThin('large.mp4'), false);
});

test('equal files match at a tolerance of 0, although one was hashed in full', async () => {
  const { folder, at, options } = library({ '1.mp4': large, '2.mp4': large });
  await hashFiles([at('1.mp4')], options);
  assert.equal((await scan([folder], { ...options, tolerance: 0 })).groups.length, 1);
});

test('a video that may be a copy of an offline one is hashed in full', async () => {
  const { folder, at, options, storedIsThin } = library({ 'home/large.mp4': large, 'drive/small.mp4': small });
  await scan([at('drive')], options);
  renameSync(at('drive'), at('away'));
  // The hashes alone can then match nothing, so the pair is only nominated.
  assert.deepEqual((await scan([at('home')], { ...options, offline: true, tolerance: 0.001 })).groups, []);
  assert.equal(await storedIsThin('home/large.mp4'), false);
  assert.equal(groupNames(await scan([at('home')], { ...options, offline: true }), folder).length, 1);
});

test('a clip of fast cuts is hashed in full, since a few frames do not give its mean picture', async () => {
  const [restless, copy] = await pairOf('restless', fastCuts('thin', 2), 30);
  const { folder, options, storedIsThin } = library({ 'large.mp4': restless, 'small.mp4': copy });
  assert.equal((await scan([folder], options)).groups.length, 1);
  assert.equal(await storedIsThin('large.mp4'), false);
});
