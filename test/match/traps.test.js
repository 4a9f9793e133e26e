import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { hashVideo, search } from '../../dist/index.js';
import { fastCuts, plain, scene, sequence, slide } from '../../fixtures/scenes.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertApart, assertMatch } from '../helpers/matching.js';

const folder = scratchFolder();
const frozen = (draw) => () => draw(0);
const later = (draw, seconds) => (t) => draw(t + seconds);
const withTitles = (body) => sequence([fastCuts('titles'), 7], [body, 10], [fastCuts('credits'), 3]);

/** A slide with a pointer that moves the same way on every slide. */
function withPointer(draw) {
  return (t) => {
    const frame = Buffer.from(draw(t));
    for (let y = 4; y < 12; y++) frame.fill(255, y * 160 + Math.round(20 * t), y * 160 + Math.round(20 * t) + 12);
    return frame;
  };
}

/** Each gives the options for video number `i` of a family whose members must all be kept apart. */
const TRAPS = {
  'episodes with the same titles': (i) => ({ draw: withTitles(scene(i)), seconds: 20 }),
  'episodes with the same titles, from one studio camera': (i) => ({
    draw: withTitles(scene(i, { backdrop: 'studio', drift: 0 })),
    seconds: 20,
  }),
  'talks with the same titles and one slide each': (i) => ({ draw: withTitles(slide(i)), seconds: 20 }),
  'videos that start on black': (i) => ({ draw: sequence([plain(0), 9], [scene(i), 3]), seconds: 12 }),
  'portrait clips inside the same bars': (i) => ({ seed: i, filter: 'scale=100:180,pad=320:180:110:0' }),
  'dark videos': (i) => ({ seed: i, filter: 'lutyuv=y=16+(val-16)/10' }),
  'stretches from one fixed camera': (i) => ({
    draw: later(scene('yard', { drift: 0, objects: 2, objectSize: 0.5 }), 30 * i),
    seconds: 10,
  }),
  'slides of one template': (i) => ({ draw: slide(i) }),
  'slides with the same moving pointer': (i) => ({ draw: withPointer(slide(i)) }),
  'slide shows that turn at the same moments': (i) => ({
    draw: (t) => slide(`${i}/${Math.floor(t / 3)}`)(),
    seconds: 9,
  }),
  'slides that differ in one letter': (i) => ({ draw: slide(1), filter: `drawbox=${150 + 40 * i}:10:7:12:white:fill` }),
  'stills that differ only beside their sharp middle': (i) => ({
    draw: frozen(scene('middle')),
    filter:
      'split[back][front];[back]scale=40:22,boxblur=2,scale=320:180[soft];[front]scale=200:180[sharp];' +
      `[soft][sharp]overlay=60:0,drawbox=20:${30 + 50 * i}:10:10:white:fill`,
  }),
  'still pictures': (i) => ({ draw: frozen(scene(i)) }),
  'stills from one fixed camera': (i) => ({ draw: frozen(scene(i, { backdrop: 'yard', drift: 0, objects: 1 })) }),
};

for (const [name, options] of Object.entries(TRAPS)) {
  test(`different ${name} stay apart, and each still matches its own copy`, async () => {
    const paths = await Promise.all([0, 1, 2].map((i) => makeVideo(join(folder, `${name} ${i}.mp4`), options(i))));
    await assertApart(paths);
    await assertMatch(
      paths[0],
      await makeCopy(paths[0], join(folder, `${name} copy.mp4`), { filter: 'scale=iw*0.75:ih*0.75' }),
    );
  });
}

test('blank videos match only their exact copies', async () => {
  const paths = await Promise.all(
    [0, 0, 128].map((shade, i) => makeVideo(join(folder, `blank ${i}.mp4`), { draw: plain(shade), fps: 10 + i })),
  );
  await assertApart(paths);
  copyFileSync(paths[0], join(folder, 'blank copy.mp4'));
  assert.equal((await assertMatch(paths[0], join(folder, 'blank copy.mp4'))).distance, 0);
});

test('one still picture held for different lengths is not a copy', async () => {
  await assertApart(
    await Promise.all(
      [10, 12].map((seconds) =>
        makeVideo(join(folder, `cover ${seconds}.mp4`), { draw: frozen(scene('cover')), seconds }),
      ),
    ),
  );
});

test('a tenth of a video is not a whole duplicate of it, even at tolerance 1', async () => {
  const paths = await Promise.all(
    [3, 30].map((seconds) => makeVideo(join(folder, `tenth ${seconds}.mp4`), { seconds })),
  );
  assert.deepEqual(search(await Promise.all(paths.map((path) => hashVideo(path))), 1), []);
});
