import assert from 'node:assert/strict';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { csvOf } from '../../dist/cli/output/report-csv.js';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, groupNames, skipCodes } from '../helpers/samples.js';
import { needsPermissions, unprivileged } from '../helpers/unprivileged.js';

const user = cliUser();
const cwd = await folderWith({
  'a.mp4': 'a',
  'copy, "2".mp4': 'a-mirrored',
  'b.mp4': 'b',
  'empty.mp4': Buffer.alloc(0),
});
const onLinux = { skip: process.platform !== 'linux' && 'needs Linux' };

test('text shows each group, the copy to keep, the skipped files and the space to be won', async () => {
  const { status, stdout } = await user.run(['.', '--unique'], { cwd });
  assert.equal(status, 0);
  assert.ok(stdout.startsWith(`In ${cwd}/\n\nGroup 1: 2 files, `), stdout);
  assert.match(stdout, / kB to be won\n {2}keep +320x180 +0:04 +h264 +[\d.]+ kB +a\.mp4\n/);
  assert.match(stdout, /\n {2}\d+% alike +256x144 +0:04 +h264 .*copy, "2"\.mp4 +\(mirrored\)\n/);
  assert.match(stdout, /Without a duplicate: 1 file\n {2}b\.mp4\n\nSkipped: 1 file\n {2}empty\.mp4: .*empty/);
  assert.match(stdout, /Found 1 duplicate in 1 group\. Space to be won: [\d.]+ kB\.\n.*: vidtwin review \.\n$/);
});

test('the last line repeats the flags that shaped the scan, or cleans the saved report', onLinux, async () => {
  const shaped = await user.run(['.', '--refs', 'copy, "2".mp4', '--exclude', 'b*', '--min-size', '1k'], { cwd });
  assert.match(shaped.stdout, /: vidtwin review \. --refs 'copy, "2"\.mp4' --exclude 'b\*' --min-size 1000\n$/);
  const folder = scratchFolder();
  const { stderr } = await user.run([cwd, '--json', '-o', "-it's saved"], { cwd: folder });
  const [, command] = /: vidtwin (clean .*)\n$/.exec(stderr);
  const pasted = await user.run([], { cwd: folder, via: ['bash', '-c', `exec "$@" ${command}`, 'bash'] });
  assert.equal(pasted.status, 0, pasted.stderr);
});

test('a loose tolerance and an exclude that matches nothing get warnings', async () => {
  const { status, stderr } = await user.run(['a.mp4', '--tolerance', '90%', '--exclude', 'typo'], { cwd });
  assert.equal(status, 0);
  assert.match(stderr, /warning: .*unrelated videos.* write --tolerance 0\.1\n.*warning: the exclude 'typo' matches/);
});

test('CSV has a row for each file of each finding', async () => {
  const { stdout } = await user.run(['scan', '.', '--format', 'csv', '--unique'], { cwd });
  const rows = stdout.replaceAll(`${cwd}/`, '').trimEnd().split('\n');
  assert.equal(rows.length, 5);
  assert.match(rows[0], /^kind,group,role,path,bytes,durationSeconds,width,height,codec,distance,differences,/);
  assert.match(rows[1], /^group,1,keep,a\.mp4,\d+,[\d.]+,320,180,h264,,,/);
  assert.match(rows[2], /^group,1,duplicate,"copy, ""2""\.mp4",.*,h264,[\d.]+,mirrored,/);
  assert.match(rows[3], /^unique,,,b\.mp4,/);
  assert.match(rows[4], /^skipped,,,empty\.mp4,.*,NOT_VIDEO,.*empty/);
});

test('no CSV cell becomes a formula, and negative numbers stay numbers', () => {
  const csv = csvOf([{ path: '=1+1', codec: '@x', offsetSeconds: -2, code: 'a;=b', message: '-\x1b' }]);
  assert.equal(csv.split('\n')[1], `,,,'=1+1,,,,,'@x,,,-2,,,,,,,"a;=b",'-\\x1b,,,,,`);
});

test('--output takes its format from the name, and --quiet leaves both streams empty', async () => {
  const output = join(scratchFolder(), 'report.json');
  const { status, stdout, stderr } = await user.run(['.', '--output', output, '--quiet'], {
    cwd,
    env: { VIDTWIN_NATIVE: '0' },
  });
  assert.deepEqual([status, stdout, stderr], [0, '', '']);
  assert.deepEqual(groupNames(JSON.parse(readFileSync(output)), cwd), [['a.mp4', 'copy, "2".mp4']]);
});

test('results that cannot be written are a failure, and go to stdout if they can', onLinux, async () => {
  const toFile = await user.run(['.', '--output', '/dev/full'], { cwd });
  assert.equal(toFile.status, 1);
  assert.match(toFile.stdout + toFile.stderr, /^In .*\n\nGroup 1[^]*the disk is full/);
  const toStdout = await user.run(['.'], { cwd, via: ['sh', '-c', 'exec "$@" > /dev/full', 'sh'] });
  assert.equal(toStdout.status, 1);
  assert.match(toStdout.stderr, /could not write the results: the disk is full/);
});

test('a reader that leaves early causes no stack trace', async () => {
  const child = user.start(['.', '--verbose'], { cwd });
  child.stdout.destroy();
  const { status, stderr } = await child.done;
  assert.equal(status, 0);
  assert.doesNotMatch(stderr, /EPIPE|\n +at /);
});

test('--files-from reads a file or standard input', async () => {
  const input = Buffer.from('\ufeff"a.mp4"\r\n\r\ncopy, "2".mp4\r\ngone.mp4\r\n', 'utf16le');
  const list = join(await folderWith({ 'list.txt': input }), 'list.txt');
  for (const source of [list, '-']) {
    const report = await user.json(['--files-from', source], { cwd, input });
    assert.deepEqual(
      [groupNames(report, cwd), skipCodes(report, cwd)],
      [[['a.mp4', 'copy, "2".mp4']], { 'gone.mp4': 'NOT_FOUND' }],
    );
  }
});

test('an empty list, or one in a legacy code page, gets a warning', async () => {
  for (const [list, warning] of [
    ['\r\n', /the list is empty/],
    ['a.mp4\nF\xfc\xdfe.mp4\n', /F\\xfc\\xdfe.* save the list as UTF-8/],
  ]) {
    const { status, stderr } = await user.run(['--files-from', '-'], { cwd, input: Buffer.from(list, 'latin1') });
    assert.equal(status, 0);
    assert.match(stderr, warning);
  }
});

test('the flags reach the scan, and --no-cache writes nothing', async () => {
  const fresh = cliUser();
  const flags = '--tolerance 12,5% --duration-tolerance 5 --skip 1 --span 0:02 --cropdetect none --jobs 1 --no-cache';
  const { settings, stats } = await fresh.json(
    ['.', '--refs', 'a.mp4', '--exclude', 'b*', '--exclude', 'e*', ...flags.split(' ')],
    { cwd },
  );
  const refs = [join(cwd, 'a.mp4')];
  assert.deepEqual(settings, {
    tolerance: 0.125,
    durationTolerancePercent: 5,
    skipSeconds: 1,
    spanSeconds: 2,
    cropdetect: 'none',
    refs,
  });
  assert.deepEqual([stats.files, existsSync(fresh.cacheFile)], [2, false]);
});

test('every odd name is hashed and reported, and none reaches the terminal raw', onLinux, async () => {
  const names = [
    `it's "a" $(name)`,
    '-i',
    '%d%03d',
    'a:b',
    'concat:x|y',
    'new\nline',
    '\x1b[2J\x9b\u202e',
    '日本語',
    '=1+1',
    '\udcff\udce9',
  ];
  const files = names.map((name) => `${name}.mp4`);
  const folder = await folderWith(Object.fromEntries(files.map((name) => [name, 'a'])));
  // The shell passes the names as bytes, which Node.js cannot.
  const named = await user.run(['--format', 'json'], { cwd: folder, via: ['sh', '-c', 'exec "$@" -- *', 'sh'] });
  assert.deepEqual(groupNames(JSON.parse(named.stdout), folder).flat().sort(), files.sort());
  for (const format of ['text', 'csv', 'json']) {
    const { stdout, stderr } = await user.run([
      folder,
      '--format',
      format,
      '--verbose',
      ...(format === 'text' ? ['--no-cache'] : []),
    ]);
    assert.doesNotMatch((stdout + stderr).replaceAll('\n', ''), /[\p{Cc}\u202e\ufffd]/u, format);
    assert.match(stdout, format === 'json' ? /\\udcff\\udce9\.mp4/ : /\\xff\\xe9\.mp4/);
  }
});

test('relative paths work in a folder whose name is not UTF-8', onLinux, async () => {
  const folder = await folderWith({ '\udcff/1.mp4': 'a', '\udcff/2.mp4': 'a-small' });
  const report = await user.json(['.'], { cwd: folder, via: ['sh', '-c', 'cd ./* && exec "$@"', 'sh'] });
  assert.deepEqual(groupNames(report, folder), [['\udcff/1.mp4', '\udcff/2.mp4']]);
});

test('what cannot be read is reported, and its siblings are scanned', needsPermissions, async (t) => {
  const folder = await folderWith({ '1.mp4': 'a', 'shut/2.mp4': 'b', 'shut.mp4': 'b', 'z/3.mp4': 'a-small' });
  for (const name of ['shut', 'shut.mp4']) chmodSync(join(folder, name), 0);
  t.after(() => chmodSync(join(folder, 'shut'), 0o700));
  const report = await user.json([folder], { via: unprivileged });
  assert.deepEqual(groupNames(report, folder), [['1.mp4', 'z/3.mp4']]);
  assert.deepEqual(skipCodes(report, folder), { shut: 'UNREADABLE', 'shut.mp4': 'UNREADABLE' });
  const { status, stderr } = await user.run([join(folder, 'shut')], { via: unprivileged });
  assert.equal(status, 1);
  assert.match(stderr, /shut: permission denied/);
});

test('a terminal gets a progress bar, which is gone before the results', onLinux, async () => {
  const via = ['sh', '-c', 'exec script -qec "$(printf "\\"%s\\" " "$@")" /dev/null', 'sh'];
  const { stdout } = await user.run(['.', '--no-cache'], { cwd, via, env: { TERM: 'xterm', NO_COLOR: '' } });
  assert.match(stdout, /Hashing \[#+-+\] 50% +2\/4/);
  assert.ok(stdout.includes('\r\x1b[K\x1b[2mIn /'));
});
