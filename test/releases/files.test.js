import assert from 'node:assert/strict';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { test } from 'node:test';
import { applyCleanup, compareHashes, deserializeHash, hashVideo, listDecisions, scan } from '../../dist/index.js';
import { search, searchParts, searchWithReferences, serializeHash } from '../../dist/index.js';
import { fingerprintKey, methodOf } from '../../dist/fingerprint/fingerprint-format.js';
import { readFullReport } from '../../dist/report/read-report.js';
import { makeCopy } from '../../fixtures/videos.js';
import { groupNames } from '../helpers/samples.js';
import { commandOf, MODIFIED_SECONDS, THIS_PACKAGE, unpack } from './stored.js';

const { at: stored } = unpack('1.0.0');
const [film, walk, black] = ['film', 'walk', 'black'].map((name) =>
  deserializeHash(readFileSync(stored(`hashes/${name}.hash`))),
);

test('a hash of 1.0.0 opens whole, and can be stored again', () => {
  const { durationSeconds, width, height, codec, audioTracks, bytes, fingerprint, timeline } = film;
  assert.deepEqual(
    [Math.round(durationSeconds), width, height, codec, audioTracks, bytes, methodOf(fingerprint), timeline.length > 0],
    [20, 192, 108, 'h264', 1, statSync(stored('videos/film.mp4')).size, 1, true],
  );
  for (const hash of [film, walk, black]) assert.deepEqual(deserializeHash(serializeHash(hash)), hash);
});

test('a hash of 1.0.0 matches new hashes of copies, and of nothing else', async () => {
  const edits = { mirrored: 'hflip', bars: 'pad=iw:ih+36:0:18', cropped: 'crop=iw*0.9:ih*0.9' };
  const copies = [stored('videos/walk.mp4')];
  for (const [name, filter] of Object.entries(edits)) {
    copies.push(await makeCopy(copies[0], stored(`${name}.mp4`), { filter }));
  }
  const others = ['film-small', 'trip-small'].map((name) => stored(`videos/${name}.mp4`));
  const fresh = await Promise.all([...copies, ...others].map((path) => hashVideo(path)));
  const found = searchWithReferences([film, walk], fresh).map(({ reference, files: [, ...rest] }) => [
    reference,
    rest.map(({ path }) => path).sort(),
  ]);
  assert.deepEqual(Object.fromEntries(found), { [walk.path]: copies.toSorted(), [film.path]: [others[0]] });
  assert.deepEqual(compareHashes(walk, fresh[1]).differences, ['mirrored']);
  assert.equal(search([film, walk, ...fresh.slice(-2)]).length, 1);
});

test("a blank video's hash of 1.0.0 still matches its exact copy", async () => {
  const fresh = await hashVideo(stored('videos/black.mp4'));
  assert.equal(fingerprintKey(fresh.fingerprint), fingerprintKey(black.fingerprint));
  assert.equal(search([black, fresh]).length, 1);
  assert.equal(compareHashes(black, fresh).matches, true);
});

test('a timeline of 1.0.0 places a new clip', async () => {
  const { overlaps } = searchParts([film, await hashVideo(stored('videos/clip.mp4'), { parts: true })]);
  assert.equal(overlaps.length, 1);
  assert.ok(Math.abs(overlaps[0].a.startSeconds - overlaps[0].b.startSeconds - 6) <= 0.5);
});

test('a report of 1.0.0 opens whole, and clean carries it out', async () => {
  const { home, at } = unpack('1.0.0');
  assert.deepEqual(await readFullReport(at('report.json')), JSON.parse(readFileSync(at('report.json'))));
  await commandOf(THIS_PACKAGE, home)('clean', 'report.json', '--quarantine', 'planned', '--apply');
  assert.deepEqual([existsSync(at('videos/film.mp4')), existsSync(at('videos/film-small.mp4'))], [true, false]);
});

test('a plan of 1.0.0 is applied', async () => {
  const { at } = unpack('1.0.0');
  const { groups } = await applyCleanup(JSON.parse(readFileSync(at('plan.json'))));
  assert.deepEqual(
    groups.flatMap(({ moves }) => moves.map(({ file, quarantinePath }) => [file.path, existsSync(quarantinePath)])),
    [[at('videos/film-small.mp4'), true]],
  );
});

test('a quarantine of 1.0.0 is undone', async () => {
  const { home, at } = unpack('1.0.0');
  const bytes = readFileSync(at('quarantine/tmp/vidtwin-release/tidied/party-small.mp4'));
  await commandOf(THIS_PACKAGE, home)('undo', 'quarantine');
  assert.deepEqual(readFileSync(at('tidied/party-small.mp4')), bytes);
  assert.equal(statSync(at('tidied/party-small.mp4')).mtimeMs, MODIFIED_SECONDS * 1000);
});

test('the decisions of 1.0.0 still keep their pair apart', async () => {
  const { at, decisions } = unpack('1.0.0');
  const pair = ['walk.mp4', 'walk-ignored.mp4'].map((name) => at(`videos/${name}`));
  assert.equal((await listDecisions({ file: decisions })).length, 1);
  assert.deepEqual(groupNames(await scan(pair, { cache: false, decisions }), at('videos')), []);
  assert.equal((await scan(pair, { cache: false, decisions: false })).groups.length, 1);
});
