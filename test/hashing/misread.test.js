import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { hashSettings } from '../../dist/fingerprint/options.js';
import { FRAME_BYTES, FRAME_SIDE } from '../../dist/fingerprint/footage.js';
import { sample } from '../../dist/hashing/sample.js';
import { hashVideo, scan } from '../../dist/index.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { withVideoFields } from '../../fixtures/containers.js';
import { COUNTER_RATE, counterInput, frameNumber } from '../../fixtures/counter.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertApart, assertMatch, assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const tools = await findTools();
const clips = await Promise.all([1, 2, 3].map((seed) => makeVideo(join(folder, `${seed}.mp4`), { seed, seconds: 5 })));
const asBroadcast = (path, clock) => ffmpeg('-i', path, '-c', 'copy', '-f', 'mpegts', '-output_ts_offset', clock, '-');
const written = (name, ...pieces) => (writeFileSync(join(folder, name), Buffer.concat(pieces)), join(folder, name));

test('recordings with one opening and a clock that resets are apart, and each matches its remux', async () => {
  const [opening, first, second] = await Promise.all(clips.map((clip) => asBroadcast(clip, 0)));
  const [monday, tuesday] = [
    written('monday.ts', opening, first, first),
    written('tuesday.ts', opening, second, second),
  ];
  await assertApart([monday, tuesday]);
  await ffmpeg('-i', monday, '-c', 'copy', join(folder, 'monday.mp4'));
  const { hash } = await assertMatch(join(folder, 'monday.mp4'), monday, { parts: true });
  assertNear(hash.durationSeconds, 15, 0.05);
});

test('a recording whose clock leaps, and whose picture then grows, matches a plain copy', async () => {
  const larger = await makeVideo(join(folder, 'larger.mp4'), { seed: 3, seconds: 5, size: '480x270' });
  const pieces = await Promise.all([clips[0], clips[1], larger].map((clip, i) => asBroadcast(clip, 600 * (i % 2))));
  await ffmpeg(
    clips.map((clip) => ['-i', clip]),
    '-lavfi',
    'concat=n=3',
    h264(),
    join(folder, 'plain.mp4'),
  );
  const { hash } = await assertMatch(join(folder, 'plain.mp4'), written('leaps.ts', ...pieces));
  assertNear(hash.durationSeconds, 15, 0.05);
});

const LONG_SECONDS = 480;
const counter = (...options) => ffmpeg(counterInput(LONG_SECONDS)[0], options, '-');
const x264 = (params) => ['-c:v', 'libx264', '-preset', 'ultrafast', '-bf', 2, '-x264-params', `keyint=50:${params}`];
const halves = (format, clock) =>
  Promise.all(
    [0, 1].map((i) =>
      counter(
        '-vf',
        `trim=${i * 240}:${(i + 1) * 240},setpts=PTS-STARTPTS`,
        '-r',
        COUNTER_RATE,
        x264('open-gop=0'),
        '-f',
        format,
        '-output_ts_offset',
        i * clock,
      ),
    ),
  );
const LONG = {
  'open groups.ts': async () => [await counter(x264('open-gop=1'), '-f', 'mpegts')],
  'delayed frames.avi': async () => {
    await ffmpeg(counterInput(LONG_SECONDS)[0], '-c:v', 'mpeg4', '-bf', 2, '-g', 50, join(folder, 'indexed.avi'));
    return [readFileSync(join(folder, 'indexed.avi'))];
  },
  'long resets.ts': () => halves('mpegts', 0),
  'long resets.mkv': () => halves('matroska', 0),
};
for (const [name, make] of Object.entries(LONG)) {
  test(`the frames sampled from "${name}" come under their own times`, async () => {
    const path = written(name, ...(await make()));
    const { footage, durationSeconds } = await withDecoder({ path, tools }, (video) => sample(video, hashSettings({})));
    assertNear(durationSeconds, LONG_SECONDS, 0.2);
    assert.ok(footage.seconds.length > 30 && footage.seconds.at(-1) > 0.75 * LONG_SECONDS && !footage.partial);
    for (const { seconds, pixels } of [footage, footage.scouts]) {
      for (const [i, time] of seconds.entries()) {
        const bars = pixels.subarray(i * FRAME_BYTES, i * FRAME_BYTES + FRAME_SIDE).filter((_, x) => x % 8 === 4);
        assertNear(time, frameNumber(bars) / COUNTER_RATE, 0.25);
      }
    }
  });
}

test('a scan takes animated GIFs and videos named so, and says nothing of pictures', async () => {
  const library = scratchFolder();
  const at = (name) => join(library, name);
  await ffmpeg(
    '-i',
    clips[0],
    at('moving.gif'),
    '-frames:v',
    1,
    at('still.gif'),
    '-frames:v',
    1,
    '-f',
    'mjpeg',
    at('photo.gif'),
  );
  copyFileSync(clips[0], at('video.gif'));
  const { groups, skipped, stats } = await scan([library], { cache: false });
  assert.deepEqual(
    groups.map(({ files }) => files.map(({ path }) => basename(path)).sort()),
    [['moving.gif', 'video.gif']],
  );
  assert.deepEqual([skipped, stats.files], [[], 2]);
});

test('with any ffmpeg, grey is the stored luma and a container crops nothing', async () => {
  const stored = await ffmpeg(
    '-f',
    'lavfi',
    '-i',
    "color=s=64x64:d=0.2,geq='if(lt(Y,16),200,60)':230:30",
    h264(1),
    '-x264-params',
    'colormatrix=bt709',
    '-f',
    'matroska',
    '-',
  );
  const path = written('cropped.mkv', withVideoFields(stored, { pixelWidth: 64, pixelHeight: 64, cropTop: 16 }));
  const frames = [];
  const window = { startSeconds: 0, lengthSeconds: 1, frames: 'first', stepSeconds: 1 };
  const output = { picture: { width: 8, height: 8 }, onFrame: ({ pixels }) => frames.push(pixels) };
  await withDecoder({ path, tools }, (decoder) => decoder.decodeWindows([window], output));
  for (const [at, luma] of [
    [0, 200],
    [63, 60],
  ])
    assertNear(frames[0][at], ((luma - 16) * 255) / 219, 1);
  const { width, height } = await hashVideo(path);
  assert.deepEqual([width, height], [64, 64]);
});
