import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { withRegularFile } from '../../dist/files/content-id.js';
import { inspect } from '../../dist/media/container/inspect.js';
import { passthroughOptions } from '../../dist/media/ffmpeg/arguments.js';
import { probe } from '../../dist/media/ffmpeg/probe.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { hashVideo } from '../../dist/index.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const tools = await findTools();
const video = await makeVideo(join(folder, 'video.mp4'), { seconds: 3, fps: 25, size: '176x100' });

const TONE = ['-f', 'lavfi', '-i', 'sine=d=3:r=48000'];
const TWO_TONES = [TONE, '-map', 0, '-map', 1, '-map', 1];
const MPEG2 = ['-c:v', 'mpeg2video', '-bf', 2];
const WIDE = ['-vf', 'setsar=4/3'];
const COLOUR = ['-vf', 'setsar=1,setparams=color_trc=bt709:color_primaries=bt709:colorspace=bt709'];

/** For each: ffmpeg's options, and facts that both must find. */
const PLAIN = {
  'broadcast.ts': [[TWO_TONES, MPEG2, '-aspect', '16:9', '-c:a:0', 'mp2', '-c:a:1', 'ac3'], { audioTracks: 2 }],
  'dvb.ts': [[TONE, h264(), WIDE, '-c:a', 'ac3', '-mpegts_flags', 'system_b'], { pixelAspect: 4 / 3, audioTracks: 1 }],
  'ntsc.ts': [[h264(), '-r', '24000/1001'], { frameRate: 24_000 / 1001 }],
  'hlg.ts': [[h264(), '-x264-params', 'transfer=arib-std-b67'], { hdr: true }],
  'full chroma.ts': [[h264(), '-pix_fmt', 'yuv444p', '-s', '175x99'], { width: 175, height: 99 }],
  'hevc.ts': [['-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', 'log-level=none'], { height: 100 }],
  'camcorder.m2ts': [[TONE, h264(), '-flags', '+ildct', '-c:a', 'ac3', '-mpegts_m2ts_mode', 1], { frameRate: 25 }],
  'dvd.vob': [[TWO_TONES, MPEG2, '-aspect', '4:3', '-c:a', 'ac3', '-f', 'dvd'], { audioTracks: 2 }],
  'video cd.mpg': [[TONE, '-c:v', 'mpeg1video', '-q:v', 2, '-c:a', 'mp2'], { codec: 'mpeg1video' }],
  'xvid.avi': [[TWO_TONES, '-c:v', 'mpeg4', '-vtag', 'xvid', '-bf', 2, WIDE, '-c:a', 'mp2'], { pixelAspect: 4 / 3 }],
  'simple.avi': [['-c:v', 'mpeg4', '-r', '30000/1001'], { audioTracks: 0 }],
  'divx 3.avi': [['-c:v', 'msmpeg4'], { codec: 'msmpeg4v3' }],
  'stream.flv': [[TONE, h264(), '-c:a', 'aac'], { audioTracks: 1 }],
  'prores.mov': [[TONE, '-c:v', 'prores', COLOUR, '-movflags', 'write_colr'], { codec: 'prores' }],
  'tape.mov': [['-s', '720x576', '-aspect', '4:3', '-pix_fmt', 'yuv420p', '-c:v', 'dvvideo'], { codec: 'dvvideo' }],
};

const ODD = {
  'two programs.ts': ['-map', 0, '-map', 0, MPEG2, '-program', 'st=0', '-program', 'st=1'],
  'opus.ts': [TONE, h264(), '-c:a', 'libopus'],
  'uneven.ts': [h264(), '-vf', 'select=mod(n\\,5)', passthroughOptions(tools.ffmpeg)],
  'late sound.mpg': ['-itsoffset', 2, TONE, '-c:v', 'mpeg2video', '-s', '1280x720', '-g', 1, '-q:v', 1],
  'h264.avi': [h264()],
  'sorenson.flv': ['-c:v', 'flv'],
};

async function made(name, options) {
  await ffmpeg('-i', video, options, join(folder, name));
  return join(folder, name);
}

const headerOf = (path) => withRegularFile(path, async (file, bytes) => (await inspect(file, bytes, path)).header);

for (const [name, [options, facts]] of Object.entries(PLAIN)) {
  test(`the header of "${name}" gives what ffprobe does`, async () => {
    const path = await made(name, options);
    const [own, probed] = [await headerOf(path), await probe({ path, tools })];
    assert.ok(own, 'left to ffprobe');
    const { stream, pixelAspect, durationSeconds, frameRate } = own.info;
    assert.deepEqual(own.info, { ...probed.info, stream, pixelAspect, durationSeconds, frameRate, ...facts });
    assertNear(pixelAspect, probed.info.pixelAspect, 1e-3);
    assertNear(frameRate, probed.info.frameRate, 1e-3);
    assertNear(durationSeconds, probed.info.durationSeconds, 0.5 / frameRate + 1e-3);
    assert.equal(own.layout.format, probed.layout.format);
    for (const field of ['origin', 'videoOrigin']) assertNear(own.layout[field], probed.layout[field], 1e-5);
    assert.ok(own.layout.reorders === probed.layout.reorders || own.layout.format !== 'avi');
  });
}

for (const [name, options] of Object.entries(ODD)) {
  test(`"${name}" is left to ffprobe, and hashed`, async () => {
    const path = await made(name, options);
    assert.equal(await headerOf(path), undefined);
    assert.equal((await hashVideo(path)).damaged, false);
  });
}

test('spoilt bytes give a header or none, and never a fault', async () => {
  const names = ['broadcast.ts', 'dvb.ts', 'dvd.vob', 'xvid.avi', 'stream.flv'];
  const changes = fc.array(fc.tuple(fc.nat(1), fc.nat(6000), fc.nat(255)), { minLength: 1, maxLength: 30 });
  const outcomes = new Set();
  const property = fc.asyncProperty(fc.constantFrom(...names), changes, async (name, spoilt) => {
    const bytes = readFileSync(join(folder, name));
    for (const [isNearStart, at, value] of spoilt) bytes[isNearStart ? at % 700 : at] = value;
    writeFileSync(join(folder, 'spoilt'), bytes);
    const { info, layout } = (await headerOf(join(folder, 'spoilt'))) ?? {};
    outcomes.add(info === undefined);
    if (!info) return;
    for (const fact of ['width', 'height', 'pixelAspect', 'frameRate', 'durationSeconds'])
      assert.ok(info[fact] > 0 && info[fact] < Infinity, fact);
    assert.ok(Number.isFinite(layout.origin));
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
  assert.equal(outcomes.size, 2);
});
