import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import { detailsOf, ownExtras } from '../../dist/verify/extras.js';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { makeVideo } from '../../fixtures/videos.js';
import { assertAdds, at, inspect } from './pairs.js';

const NOW = Date.UTC(2025, 5, 1);
function tagged(fields = {}) {
  const metadata = { audio: [], subtitles: [], otherVideoTracks: 0, dataTracks: [], chapters: 0, tags: {}, ...fields };
  return { metadata, details: detailsOf(metadata, NOW) };
}
const adds = (own, other) => ownExtras(tagged(own), tagged(other)).map(({ kind }) => kind);
const subtitles = (...languages) => ({ subtitles: languages.map((language) => ({ language, isForced: false })) });

test('subtitles count by language, however it is spelled', () => {
  assert.deepEqual(adds(subtitles('spa'), subtitles('eng', 'fre')), ['subtitles']);
  assert.deepEqual(adds(subtitles('ger'), subtitles('eng', 'deu')), []);
  assert.deepEqual(adds(subtitles('eng', 'eng'), subtitles('eng')), ['subtitles']);
});

test('a capture date counts, and the date of writing does not', () => {
  const shot = { tags: { creation_time: '2019-07-04T16:20:00Z' } };
  assert.deepEqual(adds(shot, {}), ['tags']);
  assert.deepEqual(adds(shot, { tags: { creation_time: '2019-07-04T18:20:00Z', encoder: 'Lavf59' } }), []);
  assert.deepEqual(adds(shot, { tags: { creation_time: '2024-01-01T00:00:00Z' } }), ['tags']);
  assert.deepEqual(adds({ tags: { creation_time: '2024-01-01T00:00:00Z' } }, shot), []);
  assert.deepEqual(adds({ tags: { creation_time: '2021-01-01T00:00:00Z', encoder: 'HandBrake 1.6' } }, {}), []);
  assert.deepEqual(adds({ tags: { creation_time: new Date(NOW).toISOString(), encoder: 'Lavf59' } }, {}), []);
  assert.deepEqual(adds({ tags: { creation_time: new Date(NOW).toISOString() } }, {}), ['tags']);
  assert.deepEqual(adds({ tags: { creation_time: '1970-01-01T00:00:00Z' } }, {}), []);
});

test('a place, a camera, chapters, telemetry and a second angle count', () => {
  const place = (location) => ({ tags: { location } });
  assert.deepEqual(adds(place('+48.8577+002.2950/'), place('+48.85770+2.29500+035.0/')), []);
  for (const own of [
    place('+48.8577+002.2950/'),
    { tags: { model: 'X100' } },
    { chapters: 5 },
    { dataTracks: ['gpmd'] },
  ])
    assert.deepEqual([adds(own, {}), adds(own, own)], [['tags'], []]);
  assert.deepEqual(adds({ otherVideoTracks: 1 }, {}), ['footage']);
});

test('real files give up their subtitles and tags', async () => {
  const bare = await makeVideo(at('bare.mp4'), { seconds: 3, size: '160x90' });
  writeFileSync(at('words.srt'), '1\n00:00:00,500 --> 00:00:02,000\nHola\n');
  await ffmpeg('-i', bare, '-i', at('words.srt'), '-c:v', 'copy', '-metadata:s:s', 'language=spa', at('subtitled.mkv'));
  await ffmpeg('-i', bare, '-c', 'copy', '-metadata', 'creation_time=2019-07-04T16:20:00Z', at('dated.mov'));
  const found = await inspect(at('dated.mov'), at('subtitled.mkv'));
  assertAdds(found, 'copy', ['tags'], ['subtitles'], { withPicture: true });
  assert.deepEqual(
    [found.a.details.capturedAt, found.b.details.subtitleLanguages],
    ['2019-07-04T16:20:00.000Z', ['spa']],
  );
});
