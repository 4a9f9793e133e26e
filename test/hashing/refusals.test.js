import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { test } from 'node:test';
import { hashVideo, VidtwinError } from '../../dist/index.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { seededRandom } from '../../fixtures/random.js';
import { makeVideo } from '../../fixtures/videos.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';

const folder = scratchFolder();
const video = await makeVideo(join(folder, 'video.mp4'), { seconds: 2 });
const videoBytes = readFileSync(video);
const holding = (contents) => (path) => writeFileSync(path, contents);
const random = seededRandom('noise');

const FILES = {
  'missing.mp4': [() => {}, 'NOT_FOUND', /no such file/],
  'empty.mp4': [holding(''), 'NOT_VIDEO', /empty/],
  'text.mp4': [holding('<html>404 Not Found</html>\n'), 'NOT_VIDEO', /text/],
  'noise.avi': [holding(Uint8Array.from({ length: 20_000 }, () => 256 * random())), 'NOT_VIDEO', /not a video/],
  'sound.mp4': [(path) => ffmpeg('-f', 'lavfi', '-i', 'sine=d=1', path), 'NOT_VIDEO', /audio only/],
  'picture.png': [(path) => ffmpeg('-i', video, '-frames:v', 1, path), 'NOT_VIDEO', /an image/],
  'no index.mp4': [holding(videoBytes.subarray(0, videoBytes.indexOf('moov') - 4)), 'NOT_VIDEO', /MP4 index/],
  'pipe.mp4': [(path) => execFileSync('mkfifo', [path]), 'NOT_VIDEO', /FIFO/],
  'garbled.mp4': [
    holding(Buffer.from(videoBytes).fill(7, videoBytes.indexOf('mdat') + 4, videoBytes.indexOf('moov') - 4)),
    'DECODE_FAILED',
    /cannot be decoded/,
  ],
  'unknown codec.mp4': [
    holding(Buffer.from(videoBytes.toString('latin1').replaceAll('avc1', 'zzzz'), 'latin1')),
    'NO_DECODER',
    /no decoder/,
  ],
  'no frames.y4m': [holding('YUV4MPEG2 W64 H64 F25:1 C420jpeg\n'), 'TOO_FEW_FRAMES', /no frames/],
};

for (const [name, [make, code, reason]] of Object.entries(FILES)) {
  test(`"${name}" is refused as ${code}, naming the file and the cause`, async () => {
    const path = join(folder, name);
    await make(path);
    const error = await hashVideo(path).catch((thrown) => thrown);
    assert.ok(error instanceof VidtwinError, String(error));
    assert.deepEqual([error.code, error.path, error.message.startsWith(path)], [code, path, true], error.message);
    assert.match(error.reason, reason);
  });
}

test('a device is refused without being read', () =>
  assert.rejects(hashVideo('/dev/zero'), { code: 'NOT_VIDEO', message: /device/ }));

test('a playlist or concat script opens no URL and no other file', async () => {
  let connections = 0;
  const server = createServer((socket) => (connections++, socket.destroy())).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const playlist = (target) =>
    `#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:2,\n${target}\n#EXT-X-ENDLIST\n`;
  const scripts = [
    playlist(`http://127.0.0.1:${server.address().port}/a.ts`),
    playlist(video),
    'ffconcat version 1.0\nfile video.mp4\n',
  ];
  try {
    // With a control byte the script no longer looks like text, and ffmpeg itself must refuse it.
    for (const script of scripts.flatMap((text) => [text, `${text}#\x01\n`])) {
      writeFileSync(join(folder, 'posing.mp4'), script);
      await assert.rejects(hashVideo(join(folder, 'posing.mp4')), { code: 'NOT_VIDEO' });
    }
  } finally {
    server.close();
  }
  assert.equal(connections, 0);
});

test(
  'files past the limits are refused under a cap on memory and processor time',
  { skip: process.platform !== 'linux' },
  async () => {
    const limits = scratchFolder();
    writeFileSync(join(limits, 'huge.y4m'), 'YUV4MPEG2 W16000 H16000 F25:1 C420jpeg\nFRAME\n');
    const huge = Buffer.from(videoBytes);
    huge.writeUInt32BE(0xea60ea60, huge.lastIndexOf('avc1') + 28);
    writeFileSync(join(limits, 'huge.mp4'), huge);
    await ffmpeg('-i', video, Array(300).fill(['-map', 0]), '-c', 'copy', '-t', 0.2, join(limits, 'streams.mov'));
    const paths = ['huge.mp4', 'huge.y4m', 'streams.mov'].map((name) => join(limits, name));
    // What Node.js 26 only reserves for each thread counts too. One frame of huge.mp4 would take 5 GB.
    const { skipped } = await cliUser().json(['scan', ...paths], { via: ['prlimit', '--data=2000000000', '--cpu=20'] });
    assert.deepEqual(
      skipped.map(({ code }) => code),
      Array(3).fill('LIMIT_EXCEEDED'),
      JSON.stringify(skipped),
    );
    assert.match(skipped[2].message, /256 streams/);
  },
);
