import assert from 'node:assert/strict';
import { test } from 'node:test';
import { judgeDetail } from '../../dist/verify/picture/detail.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { assertAdds, at, inspect } from './pairs.js';

// Four scenes side by side have detail down to the pixel. Their shades give them colour.
const tile = await makeVideo(at('tile.mp4'), { seconds: 4, fps: 24, size: '160x90', codec: h264(8) });
const TILES =
  'split=4[a][b][c][d];[b]negate[B];[c]vflip,eq=gamma=1.4[C];[d]hflip,negate,eq=gamma=0.7[D];[a][B]hstack[t];[C][D]hstack[u];[t][u]vstack';
const COLOUR = 'format=rgb24,lutrgb=g=val*0.8:b=255-val/2,format=yuv420p';
const source = await makeCopy(tile, at('source.mp4'), { filter: `${TILES},${COLOUR}`, codec: h264(19) });
const copy = (name, filter, crf = 19, from = source) => makeCopy(from, at(`${name}.mp4`), { filter, codec: h264(crf) });
const reasons = (side) => side.additions.map(({ reason }) => reason).join('; ');

async function assertReplaced(lesser, reason) {
  const found = await inspect(source, lesser);
  assertAdds(found, 'copy', ['picture'], [], { withPicture: true });
  assert.match(reasons(found.a), reason);
}

test('a source beats its upscaled and its bloated re-encode', async () => {
  const small = await copy('small', 'scale=iw/2:ih/2', 26);
  await assertReplaced(small, /more (detail|pixels)/);
  const inflated = [
    await copy('upscaled', 'scale=iw*3:ih*3', 12, small),
    await copy('bloated', 'null', 4, await copy('worn', 'null', 36)),
  ];
  for (const path of inflated) {
    const found = await inspect(source, path);
    assert.match(reasons(found.a), /detail/, path);
    assert.ok(found.lead < 0, path);
  }
});

test('a re-encode that loses nothing is a tie, which goes to the smaller file', async () => {
  const found = await inspect(source, await copy('generous', 'null', 6));
  assertAdds(found, 'copy', [], [], { withPicture: true });
  assert.ok(found.lead < 0);
});

test('a sharpened copy does not replace its source', async () => {
  assert.match(reasons((await inspect(source, await copy('sharpened', 'unsharp=5:5:1.2', 14))).a), /sharpened/);
});

test('a grey or tinted copy does not replace one in colour, however fine', async () => {
  const coloured = await copy('coloured', 'null', 27);
  for (const [name, filter] of Object.entries({ grey: 'hue=s=0', sepia: 'lutyuv=u=112:v=142' }))
    assert.match(reasons((await inspect(await copy(name, filter, 14), coloured)).b), /colour/);
});

test('a logo, a blurred patch or text for a while holds both back', async () => {
  const marks = {
    logo: 'drawbox=260:10:36:16:white:fill',
    patch: 'split[a][b];[b]crop=56:56:130:60,scale=4:4,scale=56:56:flags=neighbor[p];[a][p]overlay=130:60',
    caption: "drawbox=60:156:200:10:white:fill:enable='between(t,1,2.2)'",
  };
  for (const [name, filter] of Object.entries(marks)) {
    const found = await inspect(source, await copy(name, filter, 14));
    for (const side of [found.a, found.b]) assert.match(reasons(side), /logo/, name);
  }
});

test('a crop loses picture, and plain bars add none', async () => {
  assert.match(
    reasons((await inspect(source, await copy('cropped', 'crop=iw*0.9:ih*0.9,scale=320:180', 12))).a),
    /part of the picture/,
  );
  await assertReplaced(await copy('boxed', 'pad=320:240:0:30', 31), /./);
  const captioned = await copy('captioned', 'pad=320:240:0:30,drawbox=100:220:120:8:white:fill', 31);
  assert.match(reasons((await inspect(source, captioned)).b), /part of the picture/);
});

test('frames that only repeat are no more frames', async () => {
  assert.doesNotMatch(reasons((await inspect(source, await copy('doubled', 'fps=48', 18))).b), /frames/);
  const halved = await inspect(source, await copy('halved', 'fps=12,fps=24', 8));
  assert.match(reasons(halved.a), /frames/);
});

test('the copy that was set upright is the better', async () => {
  const sideways = await copy('sideways', 'transpose=1');
  const turn = (...[before, after]) => ffmpeg(before, '-i', sideways, '-c', 'copy', after, at('upright.mp4'));
  // Later versions of ffmpeg take the rotation as an option of the input.
  await turn(['-display_rotation', 90], []).catch(() => turn([], ['-metadata:s:v', 'rotate=90']));
  assertAdds(await inspect(sideways, at('upright.mp4')), 'copy', [], ['picture'], { withPicture: true });
});

test('one frame alone does not make the smaller file the sharper', () => {
  const octaves = (aa, ab) => Array.from({ length: 3 }, () => ({ aa, bb: 10, ab }));
  const [sharper, equal] = [octaves(12, 10.5), octaves(10, 9.9)];
  const claims = [1, 3].map((size) => ({ pixels: size, bits: size, isMaster: false }));
  const judge = (withoutEach, isFinal) => judgeDetail({ octaves: sharper, withoutEach }, claims, isFinal);
  assert.deepEqual(judge([sharper, octaves(10.2, 10.05)], false).reasons.map(Boolean), [true, false]);
  assert.deepEqual(judge([sharper, equal], true).reasons.map(Boolean), [true, true]);
  assert.ok(judge([sharper, equal], false).lead > 0);
});

test('a file with far more fine detail in every frame leads, however nearly it is shown to be the sharper', () => {
  const octaves = (ab) => [30, 20, 13].map((aa) => ({ aa, bb: 10, ab }));
  const claims = [1, 3].map((bits) => ({ pixels: 1, bits, isMaster: false }));
  for (const ab of [9.8, 9.95, 10.05, 10.2]) {
    for (const isFinal of [false, true]) {
      const measured = { octaves: octaves(ab), withoutEach: [octaves(ab - 0.1), octaves(ab + 0.1)] };
      const { reasons, lead } = judgeDetail(measured, claims, isFinal);
      assert.ok(lead < 0 && /detail/.test(reasons[0]), `at ${ab}`);
      assert.equal(Boolean(reasons[1]), ab < 10.1);
    }
  }
});
