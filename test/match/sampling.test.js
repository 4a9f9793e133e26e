import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { decodeFingerprint } from '../../dist/fingerprint/fingerprint-format.js';
import { hashVideo } from '../../dist/index.js';
import { fastCuts, sequence } from '../../fixtures/scenes.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertApart, assertMatch, assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const QUICK = ['-c:v', 'libx264', '-preset', 'ultrafast', '-pix_fmt', 'yuv420p'];
const episode = (seed) => {
  const draw = sequence([fastCuts('titles'), 60], [fastCuts(seed), 600], [fastCuts('credits'), 40]);
  return makeVideo(join(folder, `${seed}.mp4`), { draw, seconds: 700, fps: 6, size: '160x90' });
};
const [show, otherShow] = await Promise.all(['show', 'other show'].map(episode));
const isSampled = ({ fingerprint }) => decodeFingerprint(fingerprint).sampled;

const COPIES = {
  'sparse keys.mkv': { codec: [...QUICK, '-g', 55] },
  'dense keys.ts': { filter: 'fps=25', codec: ['-c:v', 'mpeg2video', '-q:v', 5] },
  'all keys.avi': { codec: ['-c:v', 'mjpeg', '-q:v', 6, '-pix_fmt', 'yuvj420p'] },
  'one key.mp4': { codec: [...QUICK, '-g', 99999] },
  'one key.flv': { codec: [...QUICK, '-g', 99999] },
  'open groups.mp4': { codec: [...h264(), '-x264-params', 'open-gop=1:keyint=18:scenecut=0'] },
  'open groups of HEVC.mkv': {
    codec: ['-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', 'log-level=none:keyint=20'],
  },
  'mirrored and trimmed.mp4': { filter: 'hflip,trim=21:690,setpts=PTS-STARTPTS', offset: 21 },
  'faster.mp4': { filter: 'setpts=PTS*24/25,fps=6.25', speed: 25 / 24 },
};
for (const [name, { offset = 0, speed = 1, ...options }] of Object.entries(COPIES)) {
  test(`a long, fast-cut video matches "${name}" from samples alone`, async () => {
    const match = await assertMatch(show, await makeCopy(show, join(folder, name), options));
    assert.ok(isSampled(match.hash));
    assertNear(match.offsetSeconds + 350 * match.speed, offset + 350 * speed, 1);
  });
}

test('long episodes with the same titles stay apart', () => assertApart([show, otherShow]));

test('4K seen by its key frames matches 240p seen in full, and no other clip', async () => {
  const clip = (name, options) => makeVideo(join(folder, name), { seconds: 8, fps: 8, size: '426x240', ...options });
  const large = await clip('4k.mp4', { size: '3840x2160:flags=neighbor', codec: [...QUICK, '-g', 8] });
  const match = await assertMatch(large, await clip('240p.mp4'));
  assert.deepEqual([isSampled(await hashVideo(large)), isSampled(match.hash), match.keeper], [true, false, large]);
  await assertApart([large, await clip('other 240p.mp4', { seed: 2 })]);
});
