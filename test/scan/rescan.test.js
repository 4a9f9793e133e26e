import assert from 'node:assert/strict';
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { openDatabase } from '../../dist/store/sqlite.js';
import { scan } from '../../dist/index.js';
import { folderWith, groupNames, isolated, sample, skipCodes } from '../helpers/samples.js';
import { wrappedTools } from '../helpers/wrappers.js';

const JUNK = Buffer.from('this is no video\n');
const counts = ({ stats }) => [stats.hashed, stats.cached];
const findings = (report) => ({ ...report, stats: undefined });

/** Scans a new folder once. `again` scans it again, and `quietly` insists that no process starts for that. */
async function scanned(files, actions) {
  const folder = await folderWith(files);
  const tools = await wrappedTools(actions);
  const options = isolated(tools.options);
  const again = (more) => scan([folder], { ...options, ...more });
  const quietly = async (more) => {
    const before = tools.starts().length;
    const report = await again(more);
    assert.equal(tools.starts().length, before, 'a process was started');
    return report;
  };
  const sql = (text) => openDatabase(options.cache).exec(text).close();
  return { folder, at: (name) => join(folder, name), tools, first: await again(), again, quietly, sql };
}

/** Two different videos of one size. An MP4 may end with a box that players pass over. */
async function sameSizePair() {
  const videos = await Promise.all(['a', 'b'].map(async (name) => readFileSync(await sample(name))));
  return videos.map((video) => {
    const padding = Buffer.alloc(400_000 - video.length);
    padding.writeUInt32BE(padding.length);
    padding.write('free', 4);
    return Buffer.concat([video, padding]);
  });
}

test('a rescan starts no process and finds the same, and other search options hash nothing again', async () => {
  const { first, again, quietly, tools } = await scanned({
    '1.mp4': 'a',
    '2.mp4': 'a-small',
    '\udcff.mp4': 'b',
    'x.mp4': JUNK,
    'y.mp4': JUNK,
  });
  assert.ok(tools.starts().length > 0);
  const second = await quietly();
  assert.deepEqual([counts(first), counts(second), first.groups.length], [[3, 0], [0, 3], 2]);
  assert.deepEqual(findings(second), findings(first));
  const loose = { tolerance: 1, durationTolerancePercent: 5 };
  assert.deepEqual(counts(await again(loose)), [0, 3]);
  assert.equal((await quietly(loose)).groups[0].files.length, 3);
  assert.deepEqual(findings(await quietly()), findings(first));
});

test('each set of hashing options has its own entry', async () => {
  const { again, quietly } = await scanned({ '1.mp4': 'a' });
  const choices = [{ skipSeconds: 1 }, { spanSeconds: 2 }, { cropdetect: 'none' }, { parts: true }];
  for (const choice of choices) assert.deepEqual(counts(await again(choice)), [1, 0]);
  for (const choice of [{}, ...choices]) assert.deepEqual(counts(await quietly(choice)), [0, 1]);
});

test('added and removed files change the result as they would a first scan', async () => {
  const { folder, at, again } = await scanned({ '1.mp4': 'a-small', '2.mp4': 'b', '3.mp4': 'b-small' });
  await folderWith({ '0.mp4': 'a' }, folder);
  rmSync(at('2.mp4'));
  const report = await again();
  assert.deepEqual([groupNames(report, folder), counts(report)], [[['0.mp4', '1.mp4']], [1, 2]]);
  assert.deepEqual(findings(report), findings(await again({ cache: false })));
});

test('renamed, moved and swapped files are not decoded again', async () => {
  const { folder, at, quietly } = await scanned({ 'in/1.mp4': 'a', '2.mp4': 'a-small', '3.mp4': 'b', 'x.mp4': JUNK });
  for (const [from, to] of [
    ['in', 'out'],
    ['2.mp4', 'swap'],
    ['3.mp4', '2.mp4'],
    ['swap', '3.mp4'],
    ['x.mp4', 'y.mp4'],
  ]) {
    renameSync(at(from), at(to));
  }
  for (let round = 0; round < 2; round++) {
    const report = await quietly();
    assert.deepEqual(
      [groupNames(report, folder), skipCodes(report, folder)],
      [[['out/1.mp4', '3.mp4']], { 'y.mp4': 'NOT_VIDEO' }],
    );
  }
});

test('a move to a file system that rounds times is not decoded again', async () => {
  const { at, quietly, first } = await scanned({ '1.mp4': 'a', '2.mp4': 'a' });
  const seconds = 2 * Math.ceil((first.groups[0].files[0].modifiedMs + 1) / 2000);
  cpSync(first.groups[0].files[0].path, at('3.mp4'));
  utimesSync(at('3.mp4'), seconds, seconds);
  rmSync(at('1.mp4'));
  assert.deepEqual(counts(await quietly()), [0, 2]);
});

test('new device and inode numbers, as after a remount, cost no decoding', async () => {
  const { sql, quietly } = await scanned({ '1.mp4': 'a' });
  for (const change of ['device = device + 1', 'inode = inode + 1']) {
    sql(`UPDATE files SET ${change}`);
    assert.deepEqual(counts(await quietly()), [0, 1]);
  }
});

test('a file replaced by other content is hashed again, even with the same size and mtime', async () => {
  const [a, b] = await sameSizePair();
  const { folder, at, again } = await scanned({ '1.mp4': 'a-small' });
  const replace = async (bytes) => {
    writeFileSync(at('2.mp4'), bytes);
    utimesSync(at('2.mp4'), 1e9, 1e9);
    const report = await again();
    return [counts(report), groupNames(report, folder).length];
  };
  assert.deepEqual(await replace(a), [[1, 1], 1]);
  assert.deepEqual(await replace(b), [[1, 1], 0]);
  // One byte, between the samples that a content id reads.
  assert.deepEqual(await replace(b.fill(1, 360_000, 360_001)), [[1, 1], 0]);
});

test('a new file is not taken for a moved one for having its size and mtime', async () => {
  const [a, b] = await sameSizePair();
  const { at, again } = await scanned({});
  mkdirSync(at('sub'));
  for (const [name, bytes] of [
    ['1.mp4', a],
    ['sub/1.mp4', b],
  ]) {
    writeFileSync(at(name), bytes);
    utimesSync(at(name), 1e9, 1e9);
    const report = await again();
    assert.deepEqual([report.stats.hashed, report.groups], [1, []]);
  }
});

test('a file that changes while it is hashed is skipped, and not cached', async () => {
  const grow = 'for arg; do case "$arg" in file:*growing.mp4) printf x >> "${arg#file:}" ;; esac; done';
  const { folder, first, again } = await scanned({ 'growing.mp4': 'a' }, { 'growing.mp4': grow });
  assert.deepEqual(skipCodes(first, folder), { 'growing.mp4': 'FILE_CHANGED' });
  assert.deepEqual(counts(await again({ ffmpeg: undefined })), [1, 0]);
});

test('a real failure is remembered until the file or ffmpeg changes, or a retry is asked for', async () => {
  const fail = 'echo "Invalid data found when processing input" >&2; exit 1';
  const files = { 'bad1.mp4': 'a', 'bad2.mp4': 'b' };
  const { folder, first, again, quietly, tools } = await scanned(files, { '/bad': fail });
  const startsOf = async (more) => -tools.starts().length + (await again(more).then(() => tools.starts().length));
  assert.equal(first.skipped.length, 2);
  assert.deepEqual((await quietly()).skipped, first.skipped);
  assert.ok((await startsOf({ retryFailed: true })) > 0);
  await folderWith({ 'bad1.mp4': 'a-small' }, folder);
  assert.ok((await startsOf()) > 0);
  await quietly();
  // An upgrade in place.
  utimesSync(tools.options.ffmpeg, 1e9, 1e9);
  assert.ok((await startsOf()) > 0);
  await quietly();
  assert.deepEqual(counts(await again({ ffmpeg: undefined })), [2, 0]);
  assert.deepEqual(counts(await quietly()), [0, 2]);
});

for (const [code, action] of [
  ['CRASHED', 'kill -SEGV $$'],
  ['NO_DECODER', 'echo "Decoder (codec h264) not found for input stream #0:0" >&2; exit 1'],
  ['UNREADABLE', 'echo "file:odd.mp4: Input/output error" >&2; exit 1'],
]) {
  test(`${code} costs one file, and is not remembered`, async () => {
    const { folder, first, again } = await scanned(
      { '1.mp4': 'a', 'odd.mp4': 'b', '3.mp4': 'a-small' },
      { 'odd.mp4': action },
    );
    assert.deepEqual(
      [skipCodes(first, folder), groupNames(first, folder)],
      [{ 'odd.mp4': code }, [['1.mp4', '3.mp4']]],
    );
    assert.deepEqual(counts(await again({ ffmpeg: undefined })), [1, 2]);
  });
}

test('a damaged hash or search memory in the cache is made anew', async () => {
  const { first, again, sql } = await scanned({ '1.mp4': 'a', '2.mp4': 'a-small' });
  sql("UPDATE hashes SET data = substr(data, 1, 100) WHERE rowid = 1; UPDATE searches SET memory = x'0102'");
  const report = await again();
  assert.deepEqual([counts(report), findings(report)], [[1, 1], findings(first)]);
});

test('the last report answers a scan of the very same files and options, and no other', async () => {
  const { at, first, again, quietly, sql } = await scanned({ '1.mp4': 'a', '2.mp4': 'a-small', '3.mp4': 'b' });
  const isRemembered = async (more) => {
    const phases = new Set();
    await quietly({ ...more, onProgress: ({ phase }) => phases.add(phase) });
    return !phases.has('searching');
  };
  assert.equal(await isRemembered(), true);
  assert.deepEqual(findings(await quietly()), findings(first));
  const changes = [
    () => renameSync(at('3.mp4'), at('4.mp4')),
    () => rmSync(at('4.mp4')),
    () => sql("UPDATE last_report SET report = x'0102030405'"),
    () => sql('UPDATE pairs SET result = result'),
  ];
  for (const change of changes) {
    change();
    assert.deepEqual([await isRemembered(), await isRemembered()], [false, true], String(change));
  }
  for (const more of [
    { unique: true },
    { minBytes: 1 },
    { tolerance: 0.24 },
    { retryFailed: true },
    { offline: true },
  ]) {
    await again();
    assert.equal(await isRemembered(more), false, JSON.stringify(more));
  }
});
