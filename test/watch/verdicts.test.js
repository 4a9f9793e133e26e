import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { scan } from '../../dist/index.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { fastCuts } from '../../fixtures/scenes.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith } from '../helpers/samples.js';
import { inWords, watching } from './setup.js';

const SECONDS = 24;

/** Two voices that leap about. Each number is another tune. */
function tune(number) {
  const voice = (pace, low) => `sin(2*PI*t*${low}*(1+3*mod(pow(floor(t*${pace})+${number},2)*0.1371,1)))`;
  return ['-f', 'lavfi', '-i', `aevalsrc='0.3*(${voice(7, 220)}+${voice(5, 800)})':s=16000:d=${SECONDS}`];
}

test('a dub and a copy of just over half are judged as a scan judges them', async (t) => {
  const [made, top] = [scratchFolder(), await folderWith({ 'other.mp4': 'b' })];
  const silent = await makeVideo(join(made, 'silent.mp4'), { draw: fastCuts(1), seconds: SECONDS });
  const film = join(top, 'film.mp4');
  await ffmpeg('-i', silent, tune(1), '-c:v', 'copy', film);
  await ffmpeg('-i', silent, tune(500), '-c:v', 'copy', join(made, 'dub.mp4'));
  await ffmpeg('-ss', 9, '-i', film, '-t', 13, '-vf', 'scale=256:-2', h264(), join(made, 'half.mp4'));
  const { next, options } = await watching(t, top, [top], { inspector: undefined });

  copyFileSync(join(made, 'half.mp4'), join(top, 'half.mp4'));
  const half = await next();
  assert.equal(inWords(half, top), 'arrived half.mp4 = film.mp4');
  assert.deepEqual(half.groups, (await scan([top], options)).groups);

  copyFileSync(join(made, 'dub.mp4'), join(top, 'dub.mp4'));
  const dub = await next();
  assert.deepEqual([dub.groups, dub.versions.length], [[], 1]);
  assert.deepEqual(dub.versions, (await scan([top], options)).versions);
});

test('with parts, a clip is placed in the video that it was cut from', async (t) => {
  const [clip, top] = [join(scratchFolder(), 'clip.mp4'), scratchFolder()];
  const long = await makeVideo(join(top, 'long.mp4'), { draw: fastCuts(2), seconds: 50, size: '160x90' });
  await ffmpeg('-ss', 20, '-i', long, '-t', 14, h264(), clip);
  const { next } = await watching(t, top, [top], { parts: true });
  copyFileSync(clip, join(top, 'clip.mp4'));
  const { groups, overlaps } = await next();
  assert.deepEqual([groups, overlaps.map(({ a }) => a.path)], [[], [long]]);
  assert.ok(Math.abs(overlaps[0].a.startSeconds - 20) < 2);
});
