import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compareHashes, search } from '../../dist/index.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { slide } from '../../fixtures/scenes.js';
import { addSound, RATE, soundSamples } from '../../fixtures/sound.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';
import { assertAdds, assertSegments, at, hashOf, inspect } from './pairs.js';

const SECONDS = 20;
const silent = await makeVideo(at('silent.mp4'), { seconds: SECONDS, size: '160x90' });
const lesser = await makeCopy(silent, at('lesser.mp4'));
const [speech, dubbed] = [1, 2].map((voice) => soundSamples(SECONDS, { voice }));
const original = await addSound(silent, at('original.mp4'), [speech]);
const spliced = (from, to, other) =>
  speech.map((value, i) => (i >= from * RATE && i < to * RATE ? (other?.[i] ?? 0) : value));

test('another codec, volume, channel count and a small delay are the same sound', async () => {
  const options = ['-c:a', 'ac3', '-b:a', '96k', '-ar', 48_000, '-ac', 2, '-af', 'adelay=120|120,volume=0.3'];
  const copy = await addSound(lesser, at('copy.mkv'), [speech], options);
  assertAdds(await inspect(original, copy), 'copy', [], []);
  assert.equal(search([await hashOf(original), await hashOf(copy)]).length, 1);
});

test('other speech over the same tune is a version, even to the hashes alone', async () => {
  const dub = await addSound(lesser, at('dub.mp4'), [dubbed]);
  const found = await inspect(original, dub, 'look');
  assertAdds(found, 'version', ['sound'], ['sound']);
  assert.deepEqual(found.match.differences, ['sound']);
  const hashes = [await hashOf(original), await hashOf(dub)];
  assert.deepEqual(search(hashes), []);
  assert.match(compareHashes(...hashes).reason, /sound differs/);
});

test('a few seconds of other speech are found, also over the very same packets of picture', async () => {
  const redone = await addSound(silent, at('redone.mp4'), [spliced(11, 14, dubbed)]);
  assertAdds(await inspect(original, redone), 'version', ['sound'], ['sound']);
});

test('a copy with no sound, a silent track or sound that stops does not replace one with it', async () => {
  const mute = await addSound(lesser, at('mute.mp4'), [new Float32Array(speech.length)]);
  const stops = await addSound(lesser, at('stops.mp4'), [spliced(13, SECONDS)]);
  const short = await addSound(lesser, at('short.mp4'), [speech.slice(0, 13 * RATE)]);
  for (const copy of [lesser, mute, stops, short]) assertAdds(await inspect(original, copy), 'copy', ['sound'], []);
  assertAdds(await inspect(silent, mute), 'copy', [], []);
});

test('every track counts, in any order, and so do surround channels', async () => {
  const languages = await addSound(lesser, at('languages.mkv'), [dubbed, speech]);
  assertAdds(await inspect(original, languages), 'copy', [], ['sound']);
  assert.equal(search([await hashOf(original), await hashOf(languages)]).length, 1);
  const surround = await addSound(lesser, at('surround.mkv'), [speech], ['-c:a', 'ac3', '-ar', 48_000, '-ac', 6]);
  assertAdds(await inspect(original, surround), 'copy', [], ['sound']);
});

test('two steady tones differ', async () => {
  const tone = (hertz) => speech.map((_, i) => 0.3 * Math.sin((2 * Math.PI * hertz * i) / RATE));
  const [low, high] = [
    await addSound(silent, at('low.mp4'), [tone(440)]),
    await addSound(lesser, at('high.mp4'), [tone(880)]),
  ];
  assertAdds(await inspect(low, high), 'version', ['sound'], ['sound']);
  assertAdds(await inspect(low, await addSound(lesser, at('low-copy.mp4'), [tone(440)])), 'copy', [], []);
});

test('under a still picture the sound decides, and one song does not join other pictures', async () => {
  const cover = await makeVideo(at('cover.mp4'), { draw: slide(1), seconds: SECONDS, fps: 2 });
  const small = await makeCopy(cover, at('cover-small.mp4'), { filter: 'scale=240:-2' });
  const talk = await addSound(cover, at('talk.mp4'), [speech]);
  assertAdds(await inspect(talk, await addSound(small, at('talk-copy.mp4'), [speech])), 'copy', [], []);
  assert.equal((await inspect(talk, await addSound(small, at('talk-2.mp4'), [dubbed]))).verdict, 'different');
  const elsewhere = await makeVideo(at('elsewhere.mp4'), { seed: 2, seconds: SECONDS, size: '160x90' });
  assert.equal(
    (await inspect(original, await addSound(elsewhere, at('song.mp4'), [speech]), 'look')).verdict,
    'different',
  );
  const nextSlide = await makeVideo(at('slide.mp4'), { draw: slide(2), seconds: SECONDS, fps: 2 });
  assert.equal(
    (await inspect(talk, await addSound(nextSlide, at('slide-song.mp4'), [speech]), 'look')).verdict,
    'different',
  );
});

test('a loop that was joined by copying packets and its re-encode are one piece with the same sound', async () => {
  const turn = await addSound(await makeVideo(at('turn.mp4'), { seconds: 5, size: '160x90' }), at('turn-1.mp4'), [
    soundSamples(5),
  ]);
  await ffmpeg('-stream_loop', 7, '-i', turn, '-c', 'copy', at('loop.mp4'));
  const found = await inspect(at('loop.mp4'), await makeCopy(at('loop.mp4'), at('loop-copy.mp4')));
  assertAdds(found, 'copy', [], []);
  assertSegments(found, [[0, (await hashOf(at('loop.mp4'))).durationSeconds, 0]]);
});
