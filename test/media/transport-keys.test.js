import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { decodeFingerprint, isThin, momentTimes } from '../../dist/fingerprint/fingerprint-format.js';
import { hashVideo } from '../../dist/index.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { COUNTER_PICTURE, COUNTER_RATE, counterInput, frameNumber } from '../../fixtures/counter.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { wrappedTools } from '../helpers/wrappers.js';

const folder = scratchFolder();
const tools = await findTools();
const [SECONDS, KEY_FRAMES] = [60, 50];
const x264 = (params) => ['-c:v', 'libx264', '-x264-params', `keyint=${KEY_FRAMES}:scenecut=0:${params}`];
const CODECS = {
  'closed groups.ts': x264('bframes=3'),
  'open groups.ts': x264('open-gop=1:b-adapt=0'),
  'interlaced.m2ts': [x264('open-gop=1:interlaced=1'), '-mpegts_m2ts_mode', 1],
  'hevc.ts': [
    '-c:v',
    'libx265',
    '-preset',
    'ultrafast',
    '-x265-params',
    `log-level=none:keyint=${KEY_FRAMES}:scenecut=0`,
  ],
  'mpeg2.ts': ['-c:v', 'mpeg2video', '-g', KEY_FRAMES, '-sc_threshold', 1e9, '-q:v', 2],
};

for (const [name, codec] of Object.entries(CODECS)) {
  test(`the nearest key frames of "${name}" come with their own times`, async () => {
    const path = join(folder, name);
    // Padding spreads the frames over many reads.
    await ffmpeg(counterInput(SECONDS)[0], '-pix_fmt', 'yuv420p', codec, '-muxrate', 3e6, '-f', 'mpegts', path);
    const frames = [];
    const onFrame = ({ seconds, pixels }) => frames.push([frameNumber(pixels), Math.round(seconds * COUNTER_RATE)]);
    const decoded = await withDecoder({ path, tools }, (decoder) =>
      decoder.decodeNearestKeys([0.3, 59.9, 10.9, 11.2, 12.4, 33.1, 46], { picture: COUNTER_PICTURE, onFrame }),
    );
    assert.equal(decoded.hadErrors, false);
    const expected = [0, 10, 12, 34, 46, 58].map((seconds) => [seconds * COUNTER_RATE, seconds * COUNTER_RATE]);
    assert.deepEqual(
      frames.sort(([a], [b]) => a - b),
      expected,
    );
  });
}

test('a scan hashes a dear transport stream in one process, by the frames that it takes of an MP4', async () => {
  const codec = [...h264(), '-g', 25];
  const short = await makeVideo(join(folder, 'short.mp4'), { seconds: 8, fps: 25, size: '1920x1080', codec });
  const [indexed, stream] = ['long.mp4', 'long.ts'].map((name) => join(folder, name));
  for (const path of [indexed, stream]) await ffmpeg('-stream_loop', 7, '-i', short, '-c', 'copy', path);
  const { options, starts } = await wrappedTools();
  const expected = await hashVideo(indexed, { ...options, thin: true });
  const before = starts().length;
  const hash = await hashVideo(stream, { ...options, thin: true });
  assert.deepEqual([starts().length - before, isThin(hash.fingerprint)], [1, true]);
  const [own, other] = [hash, expected].map(({ fingerprint }) => decodeFingerprint(fingerprint).views[0]);
  assert.deepEqual([momentTimes(own), own.picture], [momentTimes(other), other.picture]);
});
