import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { compareHashes, hashVideo } from '../../dist/index.js';
import { plain, scene, sequence, slide } from '../../fixtures/scenes.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertMatch, assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const original = await makeVideo(join(folder, 'original.mp4'), {
  seed: 'edits',
  seconds: 16,
  fps: 24,
  codec: h264(18),
});
const copyWith = (name, filter, source = original) => makeCopy(source, join(folder, `${name}.mp4`), { filter });
const cut = (from, to) => `trim=${from}:${to},setpts=PTS-STARTPTS`;
const PANELS = 'split[a][b];[a]scale=40:22,boxblur=2,scale=600:180[c];[c][b]overlay=(W-w)/2:0';
const CORNER = 'pad=560:320:230:24:0x705030,drawbox=20:30:170:240:white:fill,drawbox=250:240:260:40:navy:fill';

const EDITS = {
  smaller: ['scale=160:90', []],
  'fewer frames': ['fps=10', []],
  recoloured: ['eq=brightness=0.07:contrast=0.8:gamma=1.2', []],
  'with a logo and subtitles': ['drawbox=250:8:56:20:white:fill,drawbox=70:158:180:12:black:fill', []],
  stretched: ['scale=240:180,setsar=1', ['stretched']],
  letterboxed: ['pad=320:250:0:35', ['bars']],
  'letterboxed with a logo in the bar': ['pad=320:250:0:35,drawbox=260:8:40:16:white:fill', ['bars']],
  pillarboxed: ['pad=560:180:120:0', ['bars']],
  mirrored: ['hflip', ['mirrored']],
  'turned right': ['transpose=1', ['turned']],
  'turned left': ['transpose=2', ['turned']],
  'upside down': ['hflip,vflip', ['turned']],
  'turned and mirrored': ['transpose=0', ['mirrored', 'turned']],
  overscanned: ['crop=iw*0.94:ih*0.94', ['cropped']],
  'zoomed to 80%': ['crop=iw*0.8:ih*0.8', ['cropped']],
  'between blurred panels': [PANELS, ['framed']],
  'in the corner of a frame': [CORNER, ['framed']],
  // An old ffmpeg holds the last frame until the original's end, unless it is cut.
  'sped up for PAL': [`setpts=PTS*24/25,fps=25,${cut(0, 15.36)}`, ['speed'], { speed: 25 / 24 }],
  'at 1.25 times the speed': [`setpts=PTS/1.25,fps=25,${cut(0, 12.8)}`, ['speed'], { speed: 1.25 }],
  slowed: ['setpts=PTS*1.2,fps=20', ['speed'], { speed: 1 / 1.2 }],
  'without its start': [cut(2.5, 16), ['trimmed'], { offset: 2.5, missing: 2.5 }],
  'without its end': [cut(0, 13), ['trimmed'], { missing: 3 }],
  'without either end': [cut(1, 14.5), ['trimmed'], { offset: 1, missing: 2.5 }],
  'mirrored, trimmed and letterboxed': [
    `hflip,${cut(1.5, 16)},pad=320:240:0:30`,
    ['mirrored', 'trimmed', 'bars'],
    { offset: 1.5, missing: 1.5 },
  ],
};

for (const [name, [filter, differences, { offset = 0, speed = 1, missing = 0 } = {}]] of Object.entries(EDITS)) {
  test(`a copy that is ${name} matches, says so, and is not the one to keep`, async () => {
    const match = await assertMatch(original, await copyWith(name, filter));
    assert.deepEqual(match.differences, differences);
    assertNear(match.offsetSeconds, offset, 0.25);
    assertNear(match.speed, speed, 0.02);
    assertNear(match.missingSeconds, missing, 0.3);
    assert.equal(match.keeper, original);
  });
}

test('a copy with a blank intro lacks nothing and adds nothing; one with a title card adds that', async () => {
  for (const [name, intro, extra] of [
    ['blank', plain(30), 0],
    ['card', slide(1), 2],
  ]) {
    const path = await makeVideo(join(folder, `${name}.mp4`), {
      draw: sequence([intro, 2], [scene('edits'), 16]),
      seconds: 18,
    });
    const match = await assertMatch(original, path);
    assert.deepEqual([match.differences, match.missingSeconds], [['trimmed'], 0]);
    assertNear(match.offsetSeconds, -2, 0.25);
    assertNear(match.extraSeconds, extra, 0.3);
  }
});

test('the complete copy is kept over a sharper trimmed one, but a fifth of a second does not beat resolution', async () => {
  const [trimmed, nearlyWhole] = [
    await copyWith('big trimmed', `${cut(0, 14)},scale=640:360`),
    await copyWith('big', `${cut(0, 15.8)},scale=640:360`),
  ];
  assert.equal((await assertMatch(original, trimmed)).keeper, original);
  assert.equal((await assertMatch(original, nearlyWhole)).keeper, nearlyWhole);
});

test('a fixed camera matches its copy in a frame, though little of its picture moves', async () => {
  const camera = await makeVideo(join(folder, 'camera.mp4'), {
    draw: scene('door', { drift: 0, objects: 1, objectSize: 0.5 }),
    seconds: 4,
  });
  assert.deepEqual((await assertMatch(camera, await copyWith('camera framed', CORNER, camera))).differences, [
    'framed',
  ]);
});

test('a still picture matches its copies in bars, zoomed and recoloured', async () => {
  const still = await makeVideo(join(folder, 'still.mp4'), { draw: () => scene('still')(0), seconds: 2 });
  for (const [i, filter] of ['pad=320:250:0:35', 'crop=iw*0.85:ih*0.85', 'eq=contrast=0.8:gamma=1.2'].entries()) {
    await assertMatch(still, await copyWith(`still ${i}`, filter, still));
  }
});

test('cropdetect chooses which borders are seen through', async () => {
  const copies = [await copyWith('bars', 'pad=560:180:120:0'), await copyWith('corner', CORNER)];
  const matchesBy = async (cropdetect) => {
    const [a, ...others] = await Promise.all([original, ...copies].map((path) => hashVideo(path, { cropdetect })));
    return others.map((b) => compareHashes(a, b).matches);
  };
  assert.deepEqual(await matchesBy('none'), [false, false]);
  assert.deepEqual(await matchesBy('letterbox'), [true, false]);
  assert.deepEqual(await matchesBy('motion'), [true, true]);
});
