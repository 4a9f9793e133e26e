import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { hashVideo } from '../../dist/index.js';
import { passthroughOptions } from '../../dist/media/ffmpeg/arguments.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { patch, setRotation } from '../../fixtures/containers.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertMatch, assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const SECONDS = 8;
const PASSTHROUGH = passthroughOptions((await findTools()).ffmpeg);
const plain = await makeVideo(join(folder, 'plain.mp4'), { seconds: SECONDS, fps: 25, codec: h264(16) });
const other = await makeVideo(join(folder, 'other.mp4'), { seed: 2, seconds: SECONDS, fps: 1, size: '640x360' });
const from =
  (...args) =>
  (path) =>
    ffmpeg('-i', plain, args, path);
const HEVC_10 = [
  '-c:v',
  'libx265',
  '-preset',
  'ultrafast',
  '-x265-params',
  'log-level=none',
  '-pix_fmt',
  'yuv420p10le',
];

const stating = (seconds) => async (path) => {
  await from('-c', 'copy')(path);
  patch(path, Buffer.from('448988', 'hex'), (bytes, at) => bytes.writeDoubleBE(1000 * seconds, at));
};

const turnedBy = (degrees, filter) => async (path) => {
  await from('-vf', filter, h264())(path);
  setRotation(path, degrees);
};

/** For each: how to make it, and what its hash must say. */
const FILES = {
  'no duration.mkv': [async (path) => writeFileSync(path, await from('-c', 'copy', '-f', 'matroska', '-live', 1)('-'))],
  'raw stream.h264': [from('-c', 'copy')],
  'far too long.mkv': [stating(36_000)],
  'far too short.mkv': [stating(0.5)],
  'longer sound.mkv': [from('-f', 'lavfi', '-i', 'sine=d=40', '-c:v', 'copy', '-c:a', 'ac3'), { audioTracks: 1 }],
  'longer sound.mp4': [from('-f', 'lavfi', '-i', 'sine=d=40', '-c:v', 'copy', '-c:a', 'aac'), { audioTracks: 1 }],
  'variable rate.mp4': [from('-vf', "select='lt(t,3)+not(mod(n,4))+gt(t,7)'", PASSTHROUGH, h264())],
  'late start.ts': [from('-c', 'copy', '-output_ts_offset', 5000)],
  'late start.mkv': [from('-c', 'copy', '-output_ts_offset', 300)],
  'fragments.mp4': [from('-c', 'copy', '-movflags', 'frag_keyframe+empty_moov')],
  'turned 90.mp4': [turnedBy(90, 'transpose=cclock'), { width: 320, height: 180 }],
  'turned 180.mp4': [turnedBy(180, 'hflip,vflip')],
  'turned 270.mov': [turnedBy(270, 'transpose=clock'), { width: 320, height: 180 }],
  'anamorphic.mp4': [from('-vf', 'scale=160:180,setsar=2', h264()), { width: 320, height: 180 }],
  'nearly square.mp4': [from('-vf', 'setsar=r=641/640:max=1000', h264()), { width: 320, height: 180 }],
  'animated.gif': [from('-vf', 'scale=240:-1')],
  'interlaced.mts': [
    from('-vf', 'fps=50,interlace', h264(), '-flags', '+ilme+ildct', '-f', 'mpegts', '-mpegts_m2ts_mode', 1),
  ],
  'ten bits.mkv': [from(HEVC_10), { codec: 'hevc', hdr: false }],
  'hdr.mp4': [
    from(
      ['-vf', 'zscale=tin=bt709:pin=bt709:min=bt709:t=smpte2084:p=bt2020:m=bt2020nc:npl=400,format=yuv420p10le'],
      [HEVC_10, '-color_trc', 'smpte2084'],
    ),
    { hdr: true },
  ],
  'cover art.mp4': [
    from(
      '-i',
      other,
      '-map',
      1,
      '-map',
      0,
      '-c:0',
      'mjpeg',
      '-filter:0',
      'trim=end_frame=1',
      '-disposition:0',
      'attached_pic',
      '-c:1',
      'copy',
    ),
  ],
  'second track.mkv': [
    from('-i', other, '-map', 1, '-map', 0, '-c', 'copy', '-disposition:0', 0, '-disposition:1', 'default'),
  ],
  'size change.ts': [
    async (path) => {
      const half = (start, size) =>
        from('-vf', `trim=${start}:${start + 4},scale=${size}`, h264(), '-bf', 0, '-f', 'mpegts')('-');
      writeFileSync(path, Buffer.concat([await half(0, '320:180'), await half(4, '480:270')]));
    },
  ],
  'rolling refresh.mp4': [from(h264(), '-x264-params', 'intra-refresh=1:keyint=25')],
  'a.vob': [from('-c:v', 'mpeg2video', '-q:v', 4, '-f', 'vob')],
  'a.wmv': [from('-c:v', 'wmv2', '-q:v', 4)],
  'a.flv': [from('-c:v', 'flv', '-q:v', 4)],
  'a.3gp': [from('-s', '176x144', '-c:v', 'h263', '-q:v', 4)],
  'a.rm': [from('-s', '320x176', '-c:v', 'rv20', '-q:v', 4)],
  'a.mxf': [from('-c:v', 'mpeg2video', '-q:v', 4)],
  'a.ogv': [from('-c:v', 'libtheora', '-q:v', 6)],
  'a.webm': [from('-c:v', 'libvpx-vp9', '-deadline', 'realtime', '-cpu-used', 8)],
};

for (const [name, [make, facts = {}]] of Object.entries(FILES)) {
  test(`"${name}" has its true duration and matches the plain copy`, async () => {
    await make(join(folder, name));
    const { hash, differences } = await assertMatch(plain, join(folder, name));
    assertNear(hash.durationSeconds, SECONDS, 0.3);
    assert.deepEqual(
      differences.filter((difference) => difference !== 'stretched'),
      [],
    );
    assert.deepEqual(hash, { ...hash, damaged: false, ...facts });
  });
}

test('a file matches what ffmpeg shows of it, through an edit list or an odd angle', async () => {
  const [edited, askew] = [join(folder, 'edit list.mp4'), join(folder, 'askew.mp4')];
  await ffmpeg('-ss', 3, '-i', plain, '-c', 'copy', edited);
  await turnedBy(30, 'null')(askew);
  for (const path of [edited, askew]) await assertMatch(await makeCopy(path, `${path}.shown.mp4`), path);
  assertNear((await hashVideo(edited)).durationSeconds, SECONDS - 3, 0.2);
});

for (const frames of [1, 2, 5]) {
  test(`a clip of ${frames} frames matches its copies`, async () => {
    const clip = await makeVideo(join(folder, `${frames}.mp4`), { seconds: frames / 25, fps: 25 });
    for (const name of ['copy.mkv', 'copy.avi'])
      await assertMatch(clip, await makeCopy(clip, join(folder, frames + name)));
  });
}

for (const name of ['download.mp4', 'download.mkv']) {
  test(`${name}, stopped halfway, is damaged and loses to a smaller whole copy`, async () => {
    const path = join(folder, name);
    await from('-vf', 'scale=640:360', h264(), name.endsWith('mp4') ? ['-movflags', 'faststart'] : [])(path);
    const bytes = readFileSync(path);
    writeFileSync(path, bytes.subarray(0, 0.6 * bytes.length));
    const { hash, keeper } = await assertMatch(plain, path);
    assert.deepEqual([hash.damaged, keeper], [true, plain]);
  });
}
