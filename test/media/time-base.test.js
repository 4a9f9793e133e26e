import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { SAMPLE_RATE } from '../../dist/media/decoder.js';
import { passthroughOptions } from '../../dist/media/ffmpeg/arguments.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { decodeRanges } from '../../dist/media/ranges.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { COUNTER_PICTURE, COUNTER_RATE, counterInput, frameNumber, PIP_SECONDS } from '../../fixtures/counter.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const tools = await findTools();
const SECONDS = 36;
const PASSTHROUGH = passthroughOptions(tools.ffmpeg);
const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p', '-sc_threshold', 0];
const master = join(folder, 'master.mkv');
await ffmpeg(counterInput(SECONDS), '-c:v', 'ffvhuff', '-c:a', 'pcm_s16le', master);

const MP2 = ['-c:a', 'mp2', '-ar', 48_000];
const MPEG2 = ['-c:v', 'mpeg2video', '-q:v', 2, '-bf', 2, '-g', 15];
const encoded =
  (...options) =>
  (path) =>
    ffmpeg('-i', master, options, path);
const lateVideo = (seconds) => ['-vf', `setpts=PTS+${seconds}/TB`, PASSTHROUGH];
const piece = (i, clock, options) =>
  ffmpeg('-ss', 12 * i, '-t', 12, '-i', master, options, '-output_ts_offset', clock, '-');
const joined = (clocks, options) => async (path) =>
  writeFileSync(path, Buffer.concat(await Promise.all(clocks.map((clock, i) => piece(i, clock, options)))));
const LEAPS = 'PTS+600*floor(T/12)/TB';
const leaping = (...sound) => encoded(X264, '-g', 50, '-vf', `setpts=${LEAPS}`, PASSTHROUGH, sound);
const LEAPING_SOUND = ['-af', `asetnsamples=80,asetpts=${LEAPS}`, '-c:a', 'pcm_s16le'];
const TS = [X264, '-g', 50, MP2, '-f', 'mpegts'];

/** For each: how to make it, when its counter starts, how late its pips come, and how far a join may put it out. */
const FILES = {
  'plain.mp4': [encoded(X264, '-g', 250, '-c:a', 'aac')],
  'late picture.mkv': [encoded(X264, lateVideo(0.4), '-c:a', 'pcm_s16le'), { start: 0.4 }],
  'late clock.mkv': [encoded(X264, '-g', 250, '-c:a', 'pcm_s16le', '-output_ts_offset', 300)],
  'fragments.mp4': [encoded(X264, '-bf', 0, '-an', '-movflags', 'frag_keyframe+empty_moov')],
  'cut.mp4': [
    async (path) => ffmpeg('-ss', 2, '-i', await made('plain.mp4'), '-c', 'copy', '-t', 33, path),
    { start: -2, pips: -2, seconds: 33, slack: 0.15 },
  ],
  'barely cut.mp4': [
    async (path) => ffmpeg('-ss', 0.4, '-i', await made('plain.mp4'), '-c', 'copy', '-an', path),
    { start: -0.4, seconds: 35.6 },
  ],
  'sound first.ts': [encoded(TS, lateVideo(0.8)), { start: 0.8 }],
  'sound first.vob': [
    encoded(MPEG2, MP2, lateVideo(0.8), '-enc_time_base:v', `1:${COUNTER_RATE}`, '-f', 'dvd'),
    { start: 0.8, slack: 0.15 },
  ],
  'delayed frames.avi': [encoded('-c:v', 'mpeg4', '-q:v', 2, '-bf', 2, '-g', 50, '-an'), { slack: 0.15 }],
  'clock runs over.ts': [encoded(TS, '-output_ts_offset', 2 ** 33 / 90_000 - 20)],
  'open groups.ts': [encoded(X264, '-bf', 2, '-x264-params', 'keyint=50:open-gop=1:b-adapt=0', '-an')],
  'open groups.mp4': [encoded(X264, '-bf', 2, '-x264-params', 'keyint=50:open-gop=1:b-adapt=0', '-an')],
  'open groups hevc.ts': [
    encoded('-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', 'log-level=none:keyint=150', '-an'),
  ],
  'resets.ts': [joined([5, 5, 5], TS)],
  'resets and leaps.ts': [joined([9000, 5, 700], TS)],
  'resets.vob': [joined([5, 5, 5], [MPEG2, MP2, '-f', 'dvd']), { slack: 0.15 }],
  'resets.webm': [joined([0, 0, 0], ['-c:v', 'libvpx', '-deadline', 'realtime', '-g', 50, '-an', '-f', 'webm'])],
  'resets.flv': [
    async (path) => {
      const pieces = await Promise.all([0, 1, 2].map((i) => piece(i, 0, [X264, '-g', 50, '-an', '-f', 'flv'])));
      writeFileSync(path, Buffer.concat(pieces.map((bytes, i) => bytes.subarray(i > 0 ? 13 : 0))));
    },
  ],
  'leaps.mkv': [leaping(LEAPING_SOUND)],
  'leaps.nut': [leaping(LEAPING_SOUND)],
  'silent leaps.mp4': [leaping('-an', '-bf', 0)],
  'silent leaps.flv': [leaping('-an')],
};

const making = new Map();
function made(name) {
  const path = join(folder, name);
  if (!making.has(name)) making.set(name, FILES[name][0](path));
  return making.get(name).then(() => path);
}

for (const [name, [, { start = 0, pips = 0, seconds = SECONDS, slack = 0.06 } = {}]] of Object.entries(FILES)) {
  test(`every route through "${name}" gives the true times`, async () => {
    await withDecoder({ path: await made(name), tools }, async (decoder) => {
      const framesOf = async (decode) => {
        const frames = [];
        await decode({ picture: COUNTER_PICTURE, fidelity: 'every-frame', onFrame: (frame) => frames.push(frame) });
        return frames;
      };
      const assertTrue = (frames, what, late = 0) => {
        assert.ok(frames.length > 0, what);
        for (const { seconds: given, pixels } of frames) {
          const error = given - start - frameNumber(pixels) / COUNTER_RATE;
          assert.ok(error >= -slack && error <= slack + late, `${what}: the frame at ${given} is off by ${error}`);
        }
      };
      const window = (frames, startSeconds, lengthSeconds) => ({
        frames,
        startSeconds,
        lengthSeconds,
        stepSeconds: 0.2,
      });
      const windows = [
        window('all', 0, 50),
        window('steady', 0, 50),
        window('keys', 0, 50),
        window('first', 20, 12),
        window('all', 14, 14),
      ];
      const frames = await framesOf((output) => decoder.decodeWindows(windows, output));
      const on = (stream) => frames.filter((frame) => frame.stream === stream);
      for (const [i, { frames: kind }] of windows.entries())
        assertTrue(on(i), `${kind} window ${i}`, kind === 'steady' ? 0.2 : 0);
      assertNear(on(0).length, seconds / 0.2, 2);
      assertNear(on(1).length, seconds / 0.2, 2);
      assertNear(on(4).at(-1).seconds, 28, 0.25);

      const ranges = [1, 9, 23.5, 31].map((at) => ({ start: at, end: at + 1 }));
      const found = await framesOf((output) => decodeRanges(decoder, ranges, 0.1, output));
      assertTrue(found, 'ranges');
      for (const range of ranges) {
        assert.ok(
          found.filter((frame) => frame.seconds >= range.start && frame.seconds <= range.end).length >= 9,
          `from ${range.start}`,
        );
      }

      if (decoder.keySeconds && !name.startsWith('open groups')) {
        const everyKey = new Map(decoder.keySeconds.map((_, key) => [key, 0]));
        const keys = await framesOf((output) => decoder.decodeFromKeys(everyKey, 1, output));
        assertTrue(keys, 'key frames');
        assert.equal(keys.length, everyKey.size);
      }

      const spans = [];
      await decoder.listPackets(({ stream, seconds: at, digest }) => {
        assert.match(digest, /^[\da-f]{32}$/);
        spans[stream] = [Math.min(spans[stream]?.[0] ?? at, at), Math.max(spans[stream]?.[1] ?? at, at)];
      });
      assertNear(spans[0][0], start, slack);
      assertNear(spans[0][1], Math.max(start, 0) + seconds, 0.15 + slack);
      if (decoder.info.audioTracks === 0) return;
      assertNear(spans[1][1], seconds, 0.3);

      const heard = [
        { start: 0, end: 33 },
        { start: 17.5, end: 29.5 },
      ].map((range) => ({ range, samples: [] }));
      const sound = heard.map(({ range, samples }) => ({
        track: 0,
        range,
        onSamples: (more) => samples.push(...more),
      }));
      await decoder.decodeWindows([], { picture: COUNTER_PICTURE, onFrame() {}, sound });
      for (const { range, samples } of heard) {
        assertNear(samples.length / 2 / SAMPLE_RATE, range.end - range.start, 0.06);
        const onsets = [];
        for (let i = 0, lastLoud = -Infinity; i < samples.length; i += 2) {
          if (Math.abs(samples[i]) < 4000) continue;
          if (i - lastLoud > SAMPLE_RATE) onsets.push(range.start + i / 2 / SAMPLE_RATE);
          lastLoud = i;
        }
        const expected = PIP_SECONDS.map((at) => at + pips).filter((at) => at > range.start && at < range.end);
        assert.equal(onsets.length, expected.length, onsets.join());
        for (const [i, at] of expected.entries()) assertNear(onsets[i], at, slack);
      }
    });
  });
}
