import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { inspect } from '../../dist/media/container/inspect.js';
import { unlessUnusual } from '../../dist/media/container/types.js';
import { probe } from '../../dist/media/ffmpeg/probe.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withRegularFile } from '../../dist/files/content-id.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';

const folder = scratchFolder();
const silent = await makeVideo(join(folder, 'silent.mp4'), {
  size: '160x90',
  fps: 25,
  codec: [...h264(), '-g', 20],
  filter: 'setsar=2',
});
const withSound = async (name, ...options) => {
  await ffmpeg(
    '-i',
    silent,
    '-f',
    'lavfi',
    '-i',
    'sine=d=6',
    '-c:v',
    'copy',
    '-c:a',
    'ac3',
    options,
    join(folder, name),
  );
  return join(folder, name);
};
const inspecting = (path, use) => withRegularFile(path, async (file, bytes) => use(await inspect(file, bytes, path)));

for (const name of ['a.mp4', 'a.mov', 'a.mkv']) {
  test(`the index of ${name} says what ffprobe says, and gives the packets that ffmpeg reads`, async () => {
    const path = await withSound(name);
    const { info: probed } = await probe({ path, tools: await findTools() });
    const listing = String(await ffmpeg('-i', path, '-map', '0:v', '-c', 'copy', '-f', 'framemd5', '-'));
    const digests = listing
      .split('\n')
      .filter((line) => line.startsWith('0,'))
      .map((line) => line.split(',')[5].trim());
    await inspecting(path, async ({ track: { info, index } }) => {
      for (const field of ['codec', 'width', 'height', 'pixelAspect', 'rotation', 'hdr', 'audioTracks', 'frameRate']) {
        assert.equal(info[field], probed[field], field);
      }
      assert.ok(Math.abs(info.durationSeconds - probed.durationSeconds) < 0.1);
      assert.deepEqual(
        index.keySeconds.map((seconds) => Math.round(seconds / 0.8)),
        [0, 1, 2, 3, 4, 5, 6, 7],
      );
      const md5 = ({ data }) => createHash('md5').update(data).digest('hex');
      assert.deepEqual((await index.read(2, Infinity)).map(md5), digests.slice(40));
      assert.deepEqual((await index.read(5, 0)).map(md5), [digests[100]]);
    });
  });
}

test('a corrupted index is read or set aside, and never throws', async () => {
  const sources = [
    await withSound('b.mp4', '-movflags', 'faststart'),
    await withSound('b.mkv'),
    await withSound('b fragments.mp4', '-movflags', 'frag_keyframe+delay_moov'),
    await withSound('b no cues.mkv', '-live', 1),
  ].map((path) => readFileSync(path));
  const change = fc.tuple(fc.integer({ min: -400, max: 3500 }), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));
  const outcomes = new Set();
  const property = fc.asyncProperty(
    fc.constantFrom(...sources),
    fc.array(change, { minLength: 1, maxLength: 12 }),
    async (source, changes) => {
      const bytes = Buffer.from(source);
      for (const [at, value] of changes) bytes[at < 0 ? bytes.length + at : at] = value;
      writeFileSync(join(folder, 'corrupt'), bytes);
      await inspecting(join(folder, 'corrupt'), async ({ track, readMetadata }) => {
        await readMetadata();
        outcomes.add(track !== undefined);
        for (const key of track?.index.keySeconds.keys() ?? []) await unlessUnusual(() => track.index.read(key, 3));
      });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 800, unbiased: true });
  assert.equal(outcomes.size, 2);
});

const CONTAINERS = {
  'c.mp4': [...h264(), '-movflags', 'faststart'],
  'c.mkv': h264(),
  'c.avi': ['-c:v', 'mpeg4'],
  'c.flv': ['-c:v', 'flv'],
  'c.wmv': ['-c:v', 'wmv2'],
  'c.ts': ['-c:v', 'mpeg2video'],
  'c.ogv': ['-c:v', 'libtheora', '-q:v', 9],
};
for (const [name, codec] of Object.entries(CONTAINERS)) {
  test(`${name} is damaged when it stops halfway or its end was never written, and not when whole`, async () => {
    const path = join(folder, name);
    await ffmpeg('-i', silent, '-vf', 'scale=640:360', codec, path);
    const whole = readFileSync(path);
    const half = whole.subarray(0, (whole.length >> 1) | 1);
    const verdicts = [];
    for (const bytes of [whole, half, Buffer.concat([half], whole.length)]) {
      writeFileSync(path, bytes);
      verdicts.push(await inspecting(path, ({ damaged }) => damaged));
    }
    assert.deepEqual(verdicts, [false, true, true]);
  });
}

const SILENCE = ['-f', 'lavfi', '-i', 'anullsrc=r=96000:cl=7.1', '-t', 7, '-c:a', 'pcm_s32le'];
const STUFFED = ['-c:v', 'mpeg2video', '-b:v', '9M', '-minrate', '9M', '-maxrate', '9M', '-bufsize', '2M'];
const BLACK_RGB = ['-vf', 'fade=out:st=4:d=1', '-c:v', 'rawvideo', '-pix_fmt', 'bgr24'];
/** For each: how to make it, and how much of what ffmpeg writes after the last packet must go. */
const ENDING_IN_ZEROS = {
  'silence.mov': [[SILENCE, '-c:v', 'copy', '-movflags', 'faststart']],
  'silence before the index.mov': [[SILENCE, '-c:v', 'copy']],
  'silence in fragments.mov': [[SILENCE, '-c:v', 'copy', '-movflags', 'frag_keyframe']],
  'stuffing.mov': [[STUFFED, '-movflags', 'faststart']],
  'silence.mkv': [[SILENCE, '-c:v', 'copy', '-live', 1]],
  'black.avi': [BLACK_RGB, 'idx1'],
};
for (const [name, [options, index]] of Object.entries(ENDING_IN_ZEROS)) {
  test(`"${name}" ends in zeros and is whole, unless they cover a frame`, async () => {
    const path = join(folder, name);
    await ffmpeg('-i', silent, options, path);
    let whole = readFileSync(path);
    if (index) {
      whole = whole.subarray(0, whole.lastIndexOf(index));
      whole.writeUInt32LE(whole.length - 8, 4);
    }
    assert.ok(whole.subarray(-60_000).includes(Buffer.alloc(16 * 1024)));
    const verdicts = [];
    for (const bytes of [whole, Buffer.concat([whole.subarray(0, whole.length >> 1)], whole.length)]) {
      writeFileSync(path, bytes);
      verdicts.push(await inspecting(path, ({ damaged }) => damaged));
    }
    assert.deepEqual(verdicts, [false, true]);
  });
}
