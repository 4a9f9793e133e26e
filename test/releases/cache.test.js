import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { basename } from 'node:path';
import { test } from 'node:test';
import { hashFiles, scan, VidtwinError } from '../../dist/index.js';
import { createLocalHasher } from '../../dist/hashing/local-hasher.js';
import { openDatabase } from '../../dist/store/sqlite.js';
import { groupNames, isolated, skipCodes } from '../helpers/samples.js';
import { wrappedTools } from '../helpers/wrappers.js';
import { commandOf, THIS_PACKAGE, unpack } from './stored.js';

const FILMS = ['videos/film.mp4', 'videos/film-small.mp4'];
const TRIPS = ['drive/trip.mp4', 'videos/trip-small.mp4'];

function upgrading() {
  const { home, at, cache, decisions } = unpack('1.0.0');
  const options = isolated({ cache, decisions });
  /** The method or version of each row of a table, by the name of its file. */
  const rows = (table) => {
    const database = openDatabase(cache);
    const found = database
      .prepare(`SELECT path, settings FROM ${table} JOIN files USING (content) ORDER BY path`)
      .all();
    database.close();
    return found.map(({ path, settings }) => `${basename(path, '.mp4')} ${parseInt(settings)}`);
  };
  return { home, at, options, rows, run: (paths, more) => scan(paths.map(at), { ...options, ...more }) };
}

test('a cache of 1.0.0 is upgraded once, keeps its timelines, and still knows its unplugged drive', async (t) => {
  const { home, options, rows, run } = upgrading();
  const timelines = rows('timelines');
  const tools = await wrappedTools();
  const local = await createLocalHasher(tools.options);
  t.after(() => local.close());
  const wantedTimelines = [];
  const hash = (path, settings) => (settings.parts && wantedTimelines.push(basename(path)), local.hash(path, settings));

  const first = await run(['videos'], { ...tools.options, offline: true, parts: true, hasher: { hash } });
  assert.equal(options.warnings.length, 1);
  assert.match(options.warnings[0], /^7 videos that an earlier vidtwin hashed are decoded again/);
  assert.deepEqual(groupNames(first, home), [FILMS, TRIPS]);
  assert.deepEqual([first.overlaps.length > 0, skipCodes(first, home)], [true, { 'videos/broken.mp4': 'NOT_VIDEO' }]);
  assert.deepEqual([wantedTimelines, rows('timelines'), rows('failures')], [['broken.mp4'], timelines, ['broken 2']]);
  assert.deepEqual([rows('hashes').length, rows('hashes').filter((row) => row.endsWith(' 1'))], [8, ['trip 1']]);

  const started = tools.starts().length;
  const second = await run(['videos'], { ...tools.options, offline: true, parts: true });
  assert.deepEqual([second.groups, second.overlaps], [first.groups, first.overlaps]);
  assert.deepEqual([second.stats.hashed, options.warnings.length, tools.starts().length], [0, 1, started]);
});

test('an old hash serves when the new decode fails for a passing cause, and outlives any failure', async () => {
  const { at, options, rows } = upgrading();
  const codes = { 'film.mp4': 'TIMEOUT', 'walk.mp4': 'DECODE_FAILED' };
  const hash = (path) => Promise.reject(new VidtwinError(codes[basename(path)], 'it failed', { path }));
  const before = rows('hashes');
  const paths = Object.keys(codes).map((name) => at(`videos/${name}`));
  const [film, walk] = (await hashFiles(paths, { ...options, hasher: { hash } })).values();
  assert.deepEqual([film.width, walk.code, rows('hashes')], [192, 'DECODE_FAILED', before]);
});

test('an old hash does not serve for a file that has changed', async () => {
  const { at, options } = upgrading();
  const hash = async (path) => {
    chmodSync(path, 0o600);
    throw new VidtwinError('TIMEOUT', 'it hung', { path });
  };
  const [film] = (await hashFiles([at(FILMS[0])], { ...options, hasher: { hash } })).values();
  assert.equal(film.code, 'FILE_CHANGED');
});

test('with no ffmpeg, the old hashes and failures serve', async () => {
  const { at, options } = upgrading();
  const paths = [FILMS[0], 'videos/broken.mp4'].map(at);
  const [film, broken] = (await hashFiles(paths, { ...options, parts: true, ffmpeg: at('no-ffmpeg') })).values();
  assert.deepEqual([film.width, broken.code], [192, 'NOT_VIDEO']);
  assert.match(options.warnings.join('\n'), /^going on with what the cache holds: .*no-ffmpeg/);
});

test('prune drops old hashes only when told, and those of an unplugged drive only when told that too', async () => {
  const { home, rows } = upgrading();
  const vidtwin = commandOf(THIS_PACKAGE, home);
  assert.equal(JSON.parse(await vidtwin('cache', 'stats', '--format', 'json')).outdatedHashes, 8);
  assert.match(await vidtwin('cache', 'prune'), /Kept 7 hashes from an earlier vidtwin.*--outdated/);
  assert.match(await vidtwin('cache', 'prune', '--outdated', '--dry-run'), /Would drop 7 hashes from an earlier/);
  assert.deepEqual([rows('hashes').length, rows('failures')], [8, ['broken 1']]);
  await vidtwin('cache', 'prune', '--outdated');
  assert.deepEqual([rows('hashes'), rows('failures'), rows('timelines').length], [['trip 1'], [], 7]);
  await vidtwin('cache', 'prune', '--outdated', '--unreachable');
  assert.deepEqual(rows('hashes'), []);
});
