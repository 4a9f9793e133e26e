import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { withRegularFile } from '../../dist/files/content-id.js';
import { inspect } from '../../dist/media/container/inspect.js';
import { isBefore51 } from '../../dist/media/ffmpeg/arguments.js';
import { readMetadata } from '../../dist/media/ffmpeg/metadata.js';
import { probe } from '../../dist/media/ffmpeg/probe.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { dropBox, patch, setRotation, withVideoFields } from '../../fixtures/containers.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { assertNear } from '../helpers/matching.js';

const folder = scratchFolder();
const tools = await findTools();
const video = await makeVideo(join(folder, 'video.mp4'), {
  seconds: 3,
  fps: 25,
  size: '160x96',
  codec: [...h264(), '-g', 50],
});
const [captions, chapters] = ['captions.srt', 'chapters.txt'].map((name) => join(folder, name));
writeFileSync(captions, '1\n00:00:00,500 --> 00:00:01,500\nHello\n');
writeFileSync(
  chapters,
  `;FFMETADATA1\n${[0, 1, 2].map((i) => `[CHAPTER]\nTIMEBASE=1/1\nSTART=${i}\nEND=${i + 1}\ntitle=Part ${i}\n`).join('')}`,
);

const from =
  (...options) =>
  (path) =>
    ffmpeg('-i', video, options, path);
const changed = (make, change) => (path) => make(path).then(() => change(path));
const piped =
  (options, change = (bytes) => bytes) =>
  async (path) =>
    writeFileSync(path, change(await from(options, '-live', 1)('-')));
const tagged = (tags) => Object.entries(tags).map((tag) => ['-metadata', tag.join('=')]);
const COPY = ['-c', 'copy'];
const TONE = ['-f', 'lavfi', '-i', 'sine=d=3'];
const WIDE = ['-vf', 'setsar=4/3', h264()];
const x265 = (params) => ['-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', `log-level=none:${params}`];
const HLG_H264 = [h264(), '-x264-params', 'transfer=arib-std-b67:cqm=jvt'];
const VP8 = ['-c:v', 'libvpx', '-deadline', 'realtime'];
const CAPTURE = {
  creation_time: '2020-02-29T12:34:56Z',
  date: '2019',
  location: '+48.8577-002.2950/',
  make: 'Føø',
  model: 'X 1',
};
const KEYED = { 'com.apple.quicktime.make': 'Apple', 'com.android.version': '14', make: 'Føø' };
const everything = (subtitleCodec) => [
  [TONE, '-i', captions, '-i', chapters, [0, 1, 1, 1, 2, 2].map((input) => ['-map', input]), '-map_chapters', 3],
  [
    '-c:v',
    'copy',
    '-c:a:0',
    'aac',
    '-c:a:1',
    'ac3',
    '-ac:a:1',
    6,
    '-c:a:2',
    'eac3',
    '-ac:a:2',
    2,
    '-c:s',
    subtitleCodec,
  ],
  ['-metadata:s:a:1', 'language=ger', '-metadata:s:s:0', 'language=eng', tagged(CAPTURE)],
];
const TRACKS = { audioTracks: 3, subtitleTracks: 2 };

/** For each: how to make it, facts that both must find, and why it is skipped with an old ffmpeg. */
const FILES = {
  'everything.mp4': [from(everything('mov_text')), TRACKS],
  'everything.mov': [
    from(
      everything('mov_text'),
      '-metadata:s:a:0',
      'language=eng',
      '-metadata:s:a:1',
      'language=eng',
      '-timecode',
      '01:00:00:00',
    ),
    TRACKS,
  ],
  'everything.mkv': [from(everything('srt'), '-disposition:s:1', 'forced'), TRACKS],
  'keyed tags.mov': [from(TONE, COPY, '-c:a', 'pcm_s24le', '-ac', 6, '-movflags', 'use_metadata_tags', tagged(KEYED))],
  'telemetry.mov': [
    changed(from(COPY, '-timecode', '01:00:00:00'), (path) =>
      patch(path, Buffer.from('tmcd\0\0\0\0\0\0\0\x01'), (bytes, at) => bytes.write('gpmd', at - 12)),
    ),
  ],
  'shape in pasp.mp4': [from(COPY, '-aspect', '10:3'), { pixelAspect: 2 }],
  'shape in the track header.mp4': [
    changed(from(COPY, '-aspect', '10:3'), (path) => dropBox(path, 'pasp')),
    { pixelAspect: 2 },
  ],
  ...Object.fromEntries(
    Object.entries({ h264: WIDE, hevc: ['-vf', 'setsar=4/3', x265('scaling-list=default')] }).map(
      ([codec, options]) => [
        `shape in the ${codec} bitstream.mp4`,
        [
          changed(from(options), (path) => {
            dropBox(path, 'pasp');
            patch(path, 'tkhd', (bytes, at) => bytes.writeUInt32BE(160 << 16, at + 76));
          }),
          { pixelAspect: 4 / 3 },
        ],
      ],
    ),
  ),
  'shape.mkv': [from(COPY, '-aspect', '10:3'), { pixelAspect: 2 }],
  'cropped.mkv': [
    piped([COPY, '-f', 'matroska'], (bytes) =>
      withVideoFields(bytes, {
        pixelWidth: 160,
        pixelHeight: 96,
        cropTop: 8,
        cropBottom: 8,
        displayWidth: 160,
        displayHeight: 80,
      }),
    ),
    { pixelAspect: 1, height: 96 },
  ],
  'turned movie.mp4': [changed(from(COPY), (path) => setRotation(path, 90, 'mvhd')), { rotation: 90 }],
  'turned twice.mp4': [
    changed(from(COPY), (path) => ['mvhd', 'tkhd'].map((box) => setRotation(path, 270, box))),
    { rotation: 180 },
  ],
  'hlg in the bitstream.mp4': [from(HLG_H264), { hdr: true }],
  'hlg in the bitstream.mkv': [from(HLG_H264), { hdr: true }],
  'pq in the bitstream.mp4': [
    from(x265('transfer=smpte2084:temporal-layers=2'), '-pix_fmt', 'yuv420p10le'),
    { hdr: true },
  ],
  'deep but not hdr.mp4': [from(x265('transfer=bt709'), '-pix_fmt', 'yuv420p10le'), { hdr: false }],
  'pq in av1.mp4': [
    changed(
      from(
        '-c:v',
        'libaom-av1',
        '-cpu-used',
        8,
        '-usage',
        'realtime',
        '-vf',
        'setparams=color_trc=smpte2084:color_primaries=bt2020:colorspace=bt2020nc',
        '-color_trc',
        'smpte2084',
        '-movflags',
        'write_colr',
      ),
      (path) => dropBox(path, 'colr'),
    ),
    { hdr: true },
    'needs a recent libaom',
  ],
  'fragments.mp4': [from(TONE, '-c:v', 'copy', '-movflags', 'frag_keyframe+empty_moov')],
  'fragments after a first part.mp4': [from(COPY, '-movflags', 'frag_keyframe')],
  'dash.mp4': [from(COPY, '-movflags', 'dash+global_sidx+frag_keyframe')],
  'cut.mp4': [(path) => ffmpeg('-ss', 1, '-i', video, COPY, path), {}, 'an old ffprobe counts what is hidden'],
  ...Object.fromEntries(
    ['mp4', 'mkv'].map((extension) => [
      `two angles.${extension}`,
      [
        from(
          '-map',
          0,
          '-map',
          0,
          h264(),
          '-filter:v:1',
          'scale=80:48',
          '-disposition:v:0',
          0,
          '-disposition:v:1',
          'default',
        ),
        { width: 80 },
      ],
    ]),
  ),
  'no cues.webm': [piped([TONE, VP8, '-c:a', 'libopus', '-f', 'webm'])],
  'no frame rate.webm': [
    changed(from(VP8), (path) =>
      patch(path, Buffer.from('23e383', 'hex'), (bytes, at) => bytes.write('ec86', at - 3, 'hex')),
    ),
  ],
};

const FACTS = ['codec', 'width', 'height', 'rotation', 'flipped', 'hdr', 'audioTracks', 'subtitleTracks'];
const PROMISED_TAG = /^(creation_time|encoder|date|location|make|model|com\.(apple\.quicktime|android)\..*)$/;
const promised = ({ tags, ...rest }) => ({
  ...rest,
  tags: Object.fromEntries(Object.entries(tags).filter(([name]) => PROMISED_TAG.test(name))),
});
const inspecting = (path, use) => withRegularFile(path, async (file, bytes) => use(await inspect(file, bytes, path)));

for (const [name, [make, facts = {}, needs]] of Object.entries(FILES)) {
  test(`the built-in reader and ffprobe agree on "${name}"`, { skip: isBefore51(tools.ffmpeg) && needs }, async () => {
    const path = join(folder, name);
    await make(path);
    const [{ info: probed }, metadata] = await Promise.all([probe, readMetadata].map((read) => read({ path, tools })));
    await inspecting(path, async ({ track, pixelAspect, damaged, readMetadata: readOwn }) => {
      assert.ok(track, 'not indexed');
      const { info } = track;
      assert.deepEqual([damaged, info], [false, { ...info, ...facts }]);
      for (const fact of FACTS) assert.equal(info[fact], probed[fact], fact);
      assertNear(info.pixelAspect, pixelAspect ?? probed.pixelAspect, 1e-3);
      assertNear(info.frameRate, probed.frameRate, 0.01);
      assertNear(info.durationSeconds, probed.durationSeconds ?? 3, 0.1);
      const own = await readOwn();
      assert.ok(own, 'no metadata');
      assert.deepEqual(promised(own), promised(metadata));
    });
  });
}

test(
  'HLG is found where only a message states it',
  { skip: isBefore51(tools.ffmpeg) && 'needs a recent x265' },
  async () => {
    const path = join(folder, 'broadcast.mkv');
    await from(x265('transfer=bt2020-10:atc-sei=18'), '-pix_fmt', 'yuv420p10le')(path);
    assert.equal(await inspecting(path, ({ track }) => track.info.hdr), true);
  },
);

const UNKNOWN = {
  'an unknown track.mov': changed(from(COPY, '-timecode', '01:00:00:00'), (path) =>
    patch(path, Buffer.from('tmcd\0\0\0\0\0\0\0\x01'), (bytes, at) => bytes.write('wxyz', at - 12)),
  ),
  'sound that may be stereo.mp4': from(TONE, '-c:v', 'copy', '-ar', 22_050),
  'a Macintosh language.mov': from(TONE, '-c:v', 'copy', '-metadata:s:a', 'language=ger'),
  'tags cut off.mkv': changed(from(COPY), (path) =>
    patch(path, Buffer.from('\x12\x54\xc3\x67\x53\xac', 'latin1'), (bytes, at) => bytes[at + 1]++),
  ),
};
for (const [name, make] of Object.entries(UNKNOWN)) {
  test(`the tracks and tags of "${name}" are left to ffprobe`, async () => {
    await make(join(folder, name));
    await inspecting(join(folder, name), async ({ track, readMetadata: readOwn }) => {
      assert.deepEqual([track !== undefined, await readOwn()], [true, undefined]);
    });
  });
}
