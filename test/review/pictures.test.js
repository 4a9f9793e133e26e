import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fsPath } from '../../dist/files/raw-path.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { plain } from '../../fixtures/scenes.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { writeFile } from '../cleanup/trees.js';
import { scratchFolder } from '../helpers/folders.js';
import { ask, get, served } from './serve.js';

const GREY = ['-pix_fmt', 'gray', '-f', 'rawvideo', '-'];
const gapBetween = (a, b) => a.reduce((sum, value, i) => sum + Math.abs(value - b[i]), 0) / a.length;

/** What a route gives, as ffmpeg writes it with `output`. */
async function decoded(url, route, ...output) {
  const { status, body } = await ask(url, route);
  assert.equal(status, 200, `${route}: ${body.subarray(0, 200)}`);
  return ffmpeg('-i', writeFile(join(scratchFolder(), 'answer'), body), output);
}

/** Serves a video and its twin. `make` writes it. */
async function servedTwins(t, name, make) {
  const { root, url, server, rescan } = await served(t, []);
  await make(join(root, name));
  fs.copyFileSync(join(root, name), join(root, `copy ${name}`));
  await server.showReport(await rescan());
  return { url, path: join(root, name) };
}

test('thumbnails and previews show the moment asked for, whatever the name', async (t) => {
  const { root, paths, url, server, rescan } = await served(t, ['original.mp4', 'old.avi']);
  const name = process.platform === 'linux' ? '-concat:%d \udcff.avi' : '-%d.avi';
  fs.renameSync(paths[1], fsPath(join(root, name)));
  server.showReport(await rescan());
  const pixels = (path, ...seek) =>
    ffmpeg(seek, '-i', path, '-frames:v', 1, '-s', '32x18', '-pix_fmt', 'gray', '-f', 'rawvideo', '-');
  const moments = [0, 8, 16];
  const truths = await Promise.all(moments.map((seconds) => pixels(paths[0], '-ss', seconds)));
  for (const [kind, extension, moment] of [
    ['thumbnail', 'jpg', 0],
    ['thumbnail', 'jpg', 2],
    ['preview', 'mp4', 1],
  ]) {
    const { body } = await ask(url, `${kind}/1?at=${moments[moment]}`);
    const shown = await pixels(writeFile(join(scratchFolder(), `shown.${extension}`), body));
    const gaps = truths.map((truth) => truth.reduce((sum, value, i) => sum + Math.abs(value - shown[i]), 0));
    assert.equal(gaps.indexOf(Math.min(...gaps)), moment, kind);
  }
  const { durationSeconds } = (await get(url, 'api/groups/0')).copies[0];
  assert.equal((await ask(url, `thumbnail/0?at=${durationSeconds}`)).status, 200);
});

const SPARSE = {
  'a slide show': ['slides.mp4', { fps: 0.1 }],
  'a transport stream with few key frames': ['tv.ts', { fps: 12, codec: [...h264(), '-g', 120, '-sc_threshold', 0] }],
};
for (const [kind, [name, options]] of Object.entries(SPARSE)) {
  test(`${kind} gives the picture on show, not a later one`, async (t) => {
    const draw = (seconds) => plain(40 + 80 * Math.floor(seconds / 10))();
    const { url } = await servedTwins(t, name, (path) =>
      makeVideo(path, { draw, seconds: 30, size: '160x90', ...options }),
    );
    for (const [route, shade] of [
      ['thumbnail/0?at=3', 40],
      ['thumbnail/0?at=19', 120],
      ['frame/0?at=27', 200],
      ['preview/0?at=16', 120],
    ]) {
      const [shown] = await decoded(url, route, '-frames:v', 1, GREY);
      assert.ok(Math.abs(shown - shade) < 25, `${route} has shade ${shown}`);
    }
  });
}

test('frames come at full size, one by one, even at 60 a second', async (t) => {
  const draw = (seconds) => plain(30 + 20 * (Math.round(seconds * 60) % 10))();
  const make = (path) => makeVideo(path, { draw, seconds: 1, fps: 60, size: '1000x64' });
  const { url } = await servedTwins(t, 'fast.mkv', make);
  for (const frame of [0, 31, 32, 59]) {
    const pixels = await decoded(url, `frame/0?at=${(frame + 0.5) / 60}`, GREY);
    assert.deepEqual([pixels.length, Math.round((pixels[0] - 30) / 20)], [1000 * 64, frame % 10]);
  }
});

test('a file that garbles after a seek is decoded from its start', async (t) => {
  // The true picture settings are in the first packet alone: those in the header name the other entropy coder.
  const { url, path } = await servedTwins(t, 'garbles.mp4', async (target) => {
    const raw = await makeVideo(join(scratchFolder(), 'raw.h264'), { codec: [...h264(), '-g', 12, '-bf', 0] });
    const units = fs.readFileSync(raw, 'latin1').split('\0\0\x01');
    const isSettings = (unit) => [7, 8].includes(unit.charCodeAt(0) & 0x1f);
    const kept = units.filter((unit, i) => i <= 2 || !isSettings(unit));
    fs.writeFileSync(raw, kept.join('\0\0\x01'), 'latin1');
    await ffmpeg('-r', 12, '-i', raw, '-c', 'copy', target);
    const bytes = fs.readFileSync(target);
    bytes[bytes.indexOf(units[2].slice(0, 4), bytes.indexOf('avcC'), 'latin1') + 1] ^= 0x20;
    fs.writeFileSync(target, bytes);
  });
  const truth = await ffmpeg('-i', path, '-ss', 4.5, '-frames:v', 1, GREY);
  const sought = await ffmpeg('-ss', 4.5, '-i', path, '-frames:v', 1, GREY).catch(() => Buffer.alloc(0));
  assert.ok(!(gapBetween(truth, sought) < 10), 'the fixture must garble');
  for (const kind of ['thumbnail', 'frame', 'preview']) {
    const gap = gapBetween(truth, await decoded(url, `${kind}/0?at=4.501`, '-frames:v', 1, GREY));
    assert.ok(gap < 4, `${kind} is ${gap} off`);
  }
});

test('a preview has the sound track that is asked for, in step', async (t) => {
  const { url } = await servedTwins(t, 'dubbed.mkv', async (path) => {
    const picture = await makeVideo(join(scratchFolder(), 'picture.mp4'), { size: '160x90' });
    const beep = (second) => [
      '-f',
      'lavfi',
      '-i',
      `aevalsrc=sin(3000*t)*between(t\\,${second}\\,${second + 1}):d=6:s=32000`,
    ];
    await ffmpeg('-i', picture, beep(3), beep(4), '-map', 0, '-map', 1, '-map', 2, '-c:v', 'copy', '-c:a', 'ac3', path);
  });
  for (const [sound, seconds] of [
    [0, 1],
    [1, 2],
  ]) {
    const samples = await decoded(url, `preview/0?at=2&sound=${sound}`, '-ac', 1, '-ar', 8000, '-f', 'u8', '-');
    const onset = samples.findIndex((sample) => Math.abs(sample - 128) > 30) / 8000;
    assert.ok(Math.abs(onset - seconds) < 0.1, `track ${sound} starts at ${onset}`);
  }
  assert.equal((await ask(url, 'preview/0?at=2&sound=2')).status, 400);
});
