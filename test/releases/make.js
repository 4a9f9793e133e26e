// Stores what a release writes, for later releases to open: node test/releases/make.js <folder of the built release>
import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ffmpeg } from '../../fixtures/ffmpeg.js';
import { h264, makeCopy, makeVideo } from '../../fixtures/videos.js';
import { describeInterface } from './interface.js';
import { commandOf, MADE_IN, MODIFIED_SECONDS, storedFolder } from './stored.js';

const release = resolve(process.argv[2]);
const { version } = JSON.parse(readFileSync(join(release, 'package.json')));
const library = await import(pathToFileURL(join(release, 'dist/index.js')));
const at = (name) => join(MADE_IN, name);
const vidtwin = commandOf(release, MADE_IN);

async function makeVideos() {
  const small = { filter: 'scale=128:-2', codec: [...h264(32), '-c:a', 'copy'] };
  const original = (name, seed, seconds) => makeVideo(at(name), { seed, seconds, size: '192x108', codec: h264(28) });
  const silent = await original('silent.mp4', 'film', 20);
  const tune = "aevalsrc='sin(2*PI*t*(300+90*mod(floor(3*t)*floor(3*t),11)))/3':s=16000:d=20";
  await ffmpeg('-i', silent, '-f', 'lavfi', '-i', tune, '-c:v', 'copy', '-b:a', '12k', at('videos/film.mp4'));
  rmSync(silent);
  await makeCopy(at('videos/film.mp4'), at('videos/film-small.mp4'), small);
  await ffmpeg('-ss', 6, '-t', 8, '-i', at('videos/film.mp4'), '-an', h264(30), at('videos/clip.mp4'));
  await original('videos/walk.mp4', 'walk', 4);
  await makeCopy(at('videos/walk.mp4'), at('videos/walk-ignored.mp4'), { ...small, filter: 'hflip' });
  await makeCopy(await original('drive/trip.mp4', 'trip', 6), at('videos/trip-small.mp4'), small);
  await makeCopy(await original('tidied/party.mp4', 'party', 3), at('tidied/party-small.mp4'), small);
  await ffmpeg('-f', 'lavfi', '-i', 'color=black:s=128x72:r=12:d=2', h264(), at('videos/black.mp4'));
  writeFileSync(at('videos/broken.mp4'), 'This is no video.');
}

// This fails if the folder exists, so that nothing but the script's own files is removed at the end.
mkdirSync(MADE_IN);
try {
  for (const folder of ['videos', 'drive', 'tidied', 'hashes']) mkdirSync(at(folder));
  await makeVideos();
  const videos = readdirSync(MADE_IN, { recursive: true }).filter((name) => name.endsWith('.mp4'));
  for (const name of videos) utimesSync(at(name), MODIFIED_SECONDS, MODIFIED_SECONDS);

  await vidtwin('ignore', 'videos/walk.mp4', 'videos/walk-ignored.mp4');
  await vidtwin('scan', 'drive');
  await vidtwin('scan', 'videos', '--parts', '--output', 'report.json');
  const plan = await vidtwin('clean', 'report.json', '--quarantine', 'planned', '--format', 'json');
  const { quarantine, groups } = JSON.parse(plan);
  assert.equal(groups.flatMap(({ moves }) => moves).length, 1);
  writeFileSync(at('plan.json'), JSON.stringify({ quarantine, groups }, null, 2));
  await vidtwin('scan', 'tidied', '--no-cache', '--output', 'tidied.json');
  await vidtwin('clean', 'tidied.json', '--no-cache', '--quarantine', 'quarantine', '--apply');
  for (const name of ['film', 'walk', 'black']) {
    const hash = await library.hashVideo(at(`videos/${name}.mp4`), { parts: name === 'film' });
    writeFileSync(at(`hashes/${name}.hash`), library.serializeHash(hash));
  }

  const stored = storedFolder(version);
  const kept = ['videos', 'tidied', 'quarantine', 'hashes', 'report.json', 'plan.json', 'vidtwin'];
  for (const name of kept) cpSync(at(name), join(stored, name), { recursive: true });
  writeFileSync(join(stored, 'interface.json'), JSON.stringify(await describeInterface(release, version), null, 1));
} finally {
  rmSync(MADE_IN, { recursive: true });
}
