import assert from 'node:assert/strict';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { countVideoStreams } from '../../dist/media/container/transport-streams.js';
import { findTools } from '../../dist/media/ffmpeg/tools.js';
import { withDecoder } from '../../dist/media/open-decoder.js';
import { inspectPair } from '../../dist/verify/inspect-pair.js';
import { toSource } from '../../dist/verify/read/source.js';
import { locate, measurePictures } from '../../dist/verify/worker.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { fastCuts, plain, scene } from '../../fixtures/scenes.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { assertAdds, assertSegments, at, hashOf, inspect, kindsOf } from './pairs.js';

const afresh = (_, read) => read();
const SECONDS = 90;
const make = (name, draw, { seconds = SECONDS, keys = 24, crf = 24 } = {}) =>
  makeVideo(at(name), {
    draw,
    seconds,
    fps: 10,
    size: '160x90',
    codec: [...h264(crf), '-g', keys, '-sc_threshold', 0],
  });
const [film, other] = [fastCuts('film'), fastCuts('other')];
const during = (from, to, draw) => (t) => (t >= from && t < to ? draw(t) : film(t));
const original = await make('original.mp4', film, { keys: 30, crf: 18 });

/** Inspects as if both were far too dear to decode whole, so that the first is read by its key frames. */
async function inspectAsLarge(a, b) {
  const tools = await findTools();
  const sourceOf = async (decoder, perVideoSecond) => ({
    ...toSource(await hashOf(decoder.path), decoder, { once: afresh, recall: afresh }),
    cost: { perVideoSecond, perKeyFrame: 0.02 },
  });
  const options = {
    depth: 'verify',
    modifiedMs: [0, 0],
    onShare() {},
    locate: async (task) => locate(task),
    measure: async (task) => measurePictures(task),
  };
  return withDecoder({ path: a, tools }, (first) =>
    withDecoder({ path: b, tools }, async (second) =>
      inspectPair([await sourceOf(first, 0.3), await sourceOf(second, 0.1)], options),
    ),
  );
}

const edits = {
  plain: await make('plain.mp4', film, { crf: 28 }),
  replaced: await make('replaced.mp4', during(41, 51, other)),
  cut: await make('cut.mp4', (t) => film(t < 33 ? t : t + 5), { seconds: SECONDS - 5 }),
  ending: await make('ending.mp4', during(78, SECONDS, other)),
  black: await make('black.mp4', during(50.4, 52.6, plain(0)), { keys: 40 }),
  frozen: await make(
    'frozen.mp4',
    during(60.3, 63.7, () => film(60.3)),
    { keys: 40 },
  ),
};

for (const [route, check] of Object.entries({ 'in full': inspect, 'by key frames': inspectAsLarge })) {
  test(`${route}: a plain re-encode adds nothing`, async () => {
    const found = await check(original, edits.plain);
    assertAdds(found, 'copy', [], []);
    assert.deepEqual([found.verified, kindsOf(found.b)], [true, []]);
    assertSegments(found, [[0, SECONDS, 0]]);
  });

  test(`${route}: a replaced scene and another ending make versions`, async () => {
    const replaced = await check(original, edits.replaced);
    assertAdds(replaced, 'version', ['footage'], ['footage']);
    assertSegments(replaced, [
      [0, 41, 0],
      [51, SECONDS, 51],
    ]);
    const ending = await check(original, edits.ending);
    assertAdds(ending, 'version', ['footage'], ['footage']);
    assertSegments(ending, [[0, 78, 0]]);
  });

  test(`${route}: a cut is placed, and is no change of speed`, async () => {
    const found = await check(original, edits.cut);
    assertAdds(found, 'version', ['footage'], []);
    assert.equal(found.match.speed, 1);
    assertSegments(found, [
      [0, 33, 0],
      [38, SECONDS, 33],
    ]);
  });

  test(`${route}: a copy that is black or frozen between two key frames replaces nothing`, async () => {
    assertAdds(await check(edits.black, edits.plain), 'copy', [], ['footage']);
    assert.ok(kindsOf((await check(edits.frozen, edits.plain)).b).includes('footage'));
  });

  test(`${route}: a copy with a hole replaces nothing`, async () => {
    const bytes = readFileSync(original);
    writeFileSync(
      at(`holed ${route}.mp4`),
      bytes.fill(0, ...[0.4, 0.405].map((share) => Math.floor(share * bytes.length))),
    );
    assert.ok(kindsOf((await check(at(`holed ${route}.mp4`), edits.plain)).b).includes('footage'));
  });
}

test('the cheaper copy replaces nothing either, if it is frozen between two key frames of the dearer', async () => {
  const paused = await make(
    'paused.mp4',
    during(60.3, 62.8, () => film(60.3)),
    { keys: 40 },
  );
  assert.ok(kindsOf((await inspectAsLarge(original, paused)).a).includes('footage'));
});

test('a copy that is read in halves has no seam, in open groups of pictures too', async () => {
  const codec = [...h264(28), '-bf', 2, '-x264-params', 'keyint=23:open-gop=1:scenecut=0'];
  const open = await makeVideo(at('open.mkv'), { draw: film, seconds: SECONDS, fps: 10, size: '160x90', codec });
  const found = await inspectAsLarge(original, open);
  assertAdds(found, 'copy', [], []);
  assertSegments(found, [[0, SECONDS, 0]]);
});

test('a look finds every probe in motion so fast that no two frames are alike', async () => {
  const rush = scene('rush');
  const options = { draw: (t) => rush(80 * t), seconds: 125, fps: 25, size: '96x54' };
  const [one, other] = await Promise.all(
    [49, 60].map((keys) =>
      makeVideo(at(`rush-${keys}.mp4`), { ...options, codec: [...h264(), '-g', keys, '-sc_threshold', 0] }),
    ),
  );
  assertSegments(await inspect(one, other, 'look'), [[0, 125, 0]]);
});

test('a burst of fast motion is no difference, although the traces leave out frames', async () => {
  const calm = scene('burst');
  const draw = (t) => calm(t > 60 && t < 64 ? 80 * t : t);
  const made = (name, skipped) =>
    makeVideo(at(name), {
      draw: (t) => draw(t + skipped),
      seconds: 125 - skipped,
      fps: 25,
      size: '96x54',
      codec: h264(18),
    });
  assertAdds(
    await inspect(...(await Promise.all([made('burst.mp4', 0), made('burst-late.mp4', 1.04)]))),
    'copy',
    ['footage'],
    [],
  );
});

test('a file that is too large to be read whole replaces a small copy, with their shades on one scale', async () => {
  const bright = (t) => film(t).map((shade) => 180 + shade / 4);
  const small = await make('bright.mp4', bright, { seconds: 15, crf: 28 });
  const large = await make('bright-large.mp4', bright, { seconds: 15, crf: 12 });
  const filler = Buffer.alloc(13e6, 1);
  filler.writeUInt32BE(filler.length);
  filler.write('free', 4);
  appendFileSync(large, filler);
  assertAdds(await inspect(large, small), 'copy', [], []);
});

test('a cut in a fixed camera is found', async () => {
  const room = scene('room', { drift: 0, objects: 2 });
  const whole = await make('room.mp4', room, { seconds: 40 });
  const cut = await make('room-cut.mp4', (t) => room(t < 20 ? t : t + 5), { seconds: 35 });
  assertAdds(await inspect(whole, cut), 'version', ['footage'], []);
});

test('black before the start is no footage, and the order of the files changes nothing', async () => {
  const late = await make('late.mp4', (t) => (t < 4 ? plain(0)() : film(t - 4)), { seconds: SECONDS + 4 });
  const [forwards, backwards] = [await inspect(original, late), await inspect(late, original)];
  assertAdds(forwards, 'copy', [], []);
  assertSegments(forwards, [[0, SECONDS, 4]]);
  assert.deepEqual([backwards.a, backwards.b, backwards.lead], [forwards.b, forwards.a, -forwards.lead + 0]);
});

test('equal bytes and equal packets add nothing, and twins that differ between the samples both stay', async () => {
  copyFileSync(original, at('twin.mp4'));
  await ffmpeg('-i', original, '-c', 'copy', at('remux.mkv'));
  for (const name of ['twin.mp4', 'remux.mkv']) {
    const found = await inspect(original, at(name));
    assertAdds(found, 'copy', [], [], { withPicture: true });
    assert.equal(found.match.distance, 0);
  }
  const bytes = readFileSync(original);
  bytes[Math.floor(bytes.length / 14) + 8192] ^= 1;
  writeFileSync(at('flipped.mp4'), bytes);
  assert.equal((await hashOf(at('flipped.mp4'))).contentId, (await hashOf(original)).contentId);
  const found = await inspect(original, at('flipped.mp4'));
  assert.deepEqual(
    [found.a, found.b].map((side) => kindsOf(side).includes('footage')),
    [true, true],
  );
});

test('videos that share only titles, or only a fixed camera, are different', async () => {
  const episode = await make('episode.mp4', (t) => (t < 30 ? film(t) : other(t)));
  assert.equal((await inspect(original, episode, 'look')).verdict, 'different');
  const [monday, tuesday] = await Promise.all(
    ['monday', 'tuesday'].map((day) =>
      make(`${day}.mp4`, scene(day, { backdrop: 'yard', drift: 0, objects: 1 }), { seconds: 12 }),
    ),
  );
  assert.equal((await inspect(monday, tuesday, 'look')).verdict, 'different');
});

test('a recording that goes on under another stream number is not replaced by its first part', async () => {
  const part = (source, id) =>
    ffmpeg('-i', source, '-t', 12, '-c', 'copy', '-streamid', `0:${id}`, '-f', 'mpegts', '-');
  const first = await part(original, 256);
  writeFileSync(at('first.ts'), first);
  writeFileSync(at('joined.ts'), Buffer.concat([first, await part(edits.plain, 300)]));
  assert.deepEqual([await countVideoStreams(at('first.ts')), await countVideoStreams(at('joined.ts'))], [1, 2]);
  const found = await inspect(at('first.ts'), at('joined.ts'));
  assert.ok(found.verdict !== 'copy' || kindsOf(found.b).includes('footage'));
});
