import assert from 'node:assert/strict';
import { linkSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { addDecision, DEFAULT_SEARCH_TOLERANCE, hashFiles, scan } from '../../dist/index.js';
import { h264, makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, groupNames, isolated, sample, skipCodes } from '../helpers/samples.js';

test('groups the copies, best first, and lists the rest', async () => {
  const folder = await folderWith({ '1.mp4': 'a-small', 'sub/2.MP4': 'a', 'sub/3.mp4': 'a-mirrored', '4.mp4': 'b' });
  const phases = [];
  const report = await scan([folder], isolated({ unique: true, onProgress: ({ phase }) => phases.push(phase) }));

  const [[first, ...copies], ...others] = groupNames(report, folder);
  assert.deepEqual([first, copies.sort(), others], ['sub/2.MP4', ['1.mp4', 'sub/3.mp4'], []]);
  const { files } = report.groups[0];
  const { size, mtimeMs } = statSync(files[0].path, { bigint: true });
  const { bytes, modifiedMs, width, height, codec, distance, fingerprint } = files[0];
  assert.deepEqual([bytes, modifiedMs, width, height, codec], [Number(size), Number(mtimeMs), 320, 180, 'h264']);
  assert.deepEqual([distance, fingerprint], [undefined, undefined]);
  assert.deepEqual(files.find(({ path }) => path.endsWith('3.mp4')).differences, ['mirrored']);
  assert.deepEqual(report.unique, [join(folder, '4.mp4')]);
  assert.deepEqual([report.version, report.stats.files, report.stats.hashed, report.stats.cached], [1, 4, 4, 0]);
  assert.equal(report.settings.tolerance, DEFAULT_SEARCH_TOLERANCE);
  assert.deepEqual([...new Set(phases)], ['walking', 'checking', 'hashing', 'searching', 'looking']);
  assert.deepEqual(JSON.parse(JSON.stringify(report)), report);
});

test('with references, only matches against them count, and the reference is kept', async () => {
  const folder = await folderWith({
    'lib/a.mp4': 'a-small',
    'new/a.mp4': 'a',
    'new/b.mp4': 'b',
    'new/b2.mp4': 'b-small',
  });
  linkSync(join(folder, 'lib/a.mp4'), join(folder, 'new/link.mp4'));
  const report = await scan([join(folder, 'new')], isolated({ refs: [join(folder, 'lib')], unique: true }));
  assert.deepEqual(groupNames(report, folder), [['lib/a.mp4', 'new/a.mp4']]);
  assert.equal(report.groups[0].reference, join(folder, 'lib/a.mp4'));
  assert.deepEqual(report.unique, [join(folder, 'new/b.mp4'), join(folder, 'new/b2.mp4')]);
});

test('says so when the references are empty or cover everything, and reports no match', async () => {
  const folder = await folderWith({ '1.mp4': 'a', '2.mp4': 'a' });
  for (const [refs, warning] of [
    [[folder], /every video found is a reference/],
    [[scratchFolder()], /references hold no video/],
  ]) {
    const options = isolated({ refs });
    assert.deepEqual((await scan([folder], options)).groups, []);
    assert.match(options.warnings.join(), warning);
  }
});

test('skips what is no video with the reason, and does not mention source code or macOS attribute files', async () => {
  const folder = await folderWith({
    'a.mp4': 'a',
    'empty.mp4': Buffer.alloc(0),
    'empty too.mp4': Buffer.alloc(0),
    'page.mkv': Buffer.from('<html>Not found</html>\n'),
    'code.ts': Buffer.from('export const answer = 42;\n'),
    'same code.ts': Buffer.from('export const answer = 42;\n'),
    'blank.mts': Buffer.alloc(0),
    'go.mod': Buffer.from('module example\n'),
    '._a.mp4': Buffer.from([0, 5, 22, 7, 0, 2, 0, 0]),
    'named.ts': Buffer.from('export {};\n'),
  });
  const report = await scan([folder, join(folder, 'named.ts')], isolated());
  const names = ['empty too.mp4', 'empty.mp4', 'named.ts', 'page.mkv'];
  assert.deepEqual(skipCodes(report, folder), Object.fromEntries(names.map((name) => [name, 'NOT_VIDEO'])));
  assert.match(report.skipped[0].message, /empty/);
  assert.deepEqual([report.groups, report.stats.files], [[], 5]);
});

test('files that cannot be decoded match only when every byte does', async () => {
  const noise = Buffer.alloc(500_000, 'not a video\n');
  // Between the samples that a content id reads.
  const almost = Buffer.from(noise).fill('-', 30_000, 30_001);
  const folder = await folderWith({ 'lib/1.mp4': noise, '2.mp4': almost, '3.mp4': noise });
  const options = isolated();
  for (const round of ['cold', 'cached']) {
    const report = await scan([folder], options);
    assert.deepEqual(groupNames(report, folder), [['3.mp4', 'lib/1.mp4']], round);
    assert.deepEqual(
      report.groups[0].files.map(({ undecodable, distance }) => [undecodable, distance]),
      [
        [true, undefined],
        [true, 0],
      ],
    );
    assert.equal(report.skipped.length, 3);
  }
  const withReferences = await scan([folder], { ...options, refs: [join(folder, 'lib')] });
  assert.deepEqual(groupNames(withReferences, folder), [['lib/1.mp4', '3.mp4']]);
});

test('a download that stopped is listed as damaged', async () => {
  const whole = readFileSync(
    await makeVideo(join(scratchFolder(), 'whole.mp4'), { codec: [...h264(), '-movflags', 'faststart'] }),
  );
  const folder = await folderWith({ 'half.mp4': whole.subarray(0, whole.length * 0.9), 'whole.mp4': whole });
  assert.deepEqual((await scan([folder], isolated())).damaged, [join(folder, 'half.mp4')]);
});

test('applies "not a duplicate" decisions, also to a search that it remembers', async () => {
  const folder = await folderWith({ '1.mp4': 'a', '2.mp4': 'a-small' });
  const options = isolated({ decisions: join(scratchFolder(), 'decisions.sqlite') });
  const [a, b] = (await scan([folder], options)).groups[0].files;
  await addDecision(a, b, { file: options.decisions });
  assert.deepEqual((await scan([folder], options)).groups, []);
  assert.equal((await scan([folder], { ...options, decisions: false })).groups.length, 1);
});

test('a missing root is an error, and a missing listed file is skipped', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'gone');
  await assert.rejects(scan([folder, path], isolated()), { name: 'VidtwinError', code: 'NOT_FOUND', path });
  await assert.rejects(scan([folder], isolated({ refs: [path] })), { code: 'NOT_FOUND', path });
  assert.deepEqual(skipCodes(await scan([], isolated({ listed: [path] })), folder), { gone: 'NOT_FOUND' });
});

test('can be cancelled in every phase', async () => {
  const folder = await folderWith({ '1.mp4': 'a', '2.mp4': 'a-small' });
  await assert.rejects(scan([folder], isolated({ signal: AbortSignal.abort() })), { code: 'CANCELLED' });
  for (const when of ['walking', 'checking', 'hashing', 'searching', 'looking']) {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === when && controller.abort();
    await assert.rejects(
      scan([folder], isolated({ signal: controller.signal, onProgress })),
      { code: 'CANCELLED' },
      when,
    );
  }
});

test('misuse is a TypeError or a RangeError that names the argument', async () => {
  await assert.rejects(scan('/videos'), { name: 'TypeError', message: /^paths must be an array/ });
  await assert.rejects(scan([]), RangeError);
  await assert.rejects(scan(['.'], null), TypeError);
  for (const [name, value, kind] of [
    ['tolerance', 2, 'RangeError'],
    ['tolerance', '0.3', 'TypeError'],
    ['jobs', 1.5, 'RangeError'],
    ['refs', '/library', 'TypeError'],
    ['cropdetect', 'all', 'RangeError'],
    ['cache', true, 'TypeError'],
    ['unique', 'yes', 'TypeError'],
    ['onProgress', {}, 'TypeError'],
    ['signal', {}, 'TypeError'],
  ]) {
    await assert.rejects(scan(['.'], isolated({ [name]: value })), {
      name: kind,
      message: new RegExp(`^${name} must`),
    });
  }
});

test('hashFiles gives each path its hash or its failure', async () => {
  const paths = [await sample('a'), join(scratchFolder(), 'gone.mp4'), scratchFolder()];
  const outcomes = await hashFiles(paths, isolated());
  assert.deepEqual(
    paths.map((path) => outcomes.get(path).code ?? outcomes.get(path).width),
    [320, 'NOT_FOUND', 'NOT_VIDEO'],
  );
});
