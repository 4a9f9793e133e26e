import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { linkSync, mkdirSync, realpathSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { walk } from '../../dist/files/walk.js';
import { scratchFolder } from '../helpers/folders.js';
import { check } from '../helpers/properties.js';
import { folderWith } from '../helpers/samples.js';

const tree = (...names) => folderWith(Object.fromEntries(names.map((name) => [name, Buffer.from(name)])));

async function walkIn(folder, { paths = ['.'], refs = [], listed = [], exclude = [] } = {}) {
  const inside = (names) => names.map((name) => join(folder, name));
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const { files, problems } = await walk({
    paths: inside(paths),
    refs: inside(refs),
    listed: inside(listed),
    exclude,
    warn,
  });
  return {
    names: files.map(({ path, isReference }) => `${isReference ? 'ref ' : ''}${relative(folder, path)}`),
    problems: Object.fromEntries(problems.map(({ path, code }) => [relative(folder, path), code])),
    warnings,
  };
}

test('finds video extensions in any case, and tries a named file whatever it is called', async () => {
  const folder = await tree('a.MP4', '.hidden/b.MkV', 'c.mp4/d.mts', 'notes.txt', 'mp4', 'e.bin');
  assert.deepEqual((await walkIn(folder, { paths: ['.', 'e.bin'] })).names, [
    '.hidden/b.MkV',
    'a.MP4',
    'c.mp4/d.mts',
    'e.bin',
  ]);
});

test('keeps the bytes of names that are not UTF-8', async () => {
  const folder = await tree('\udce9t\udce9/\udcff.mp4', '\udce9t\udce9/\udcfe.mp4');
  assert.deepEqual((await walkIn(folder)).names, ['\udce9t\udce9/\udcfe.mp4', '\udce9t\udce9/\udcff.mp4']);
});

test('a file is found once, under its own name, through links, loops and overlapping roots', async () => {
  const folder = await tree('real/z.mp4');
  linkSync(join(folder, 'real/z.mp4'), join(folder, 'real/zz.mp4'));
  symlinkSync('real/z.mp4', join(folder, 'a.mp4'));
  symlinkSync('real', join(folder, 'alias'));
  symlinkSync('..', join(folder, 'real/up'));
  assert.deepEqual((await walkIn(folder, { paths: ['a.mp4', 'alias', '.', 'real', '.'] })).names, ['real/z.mp4']);
});

test('follows links that lead out of the roots', async () => {
  const folder = await tree('in/a.mp4', 'out/b.mp4', 'c.bin');
  symlinkSync('../out', join(folder, 'in/more'));
  symlinkSync('../c.bin', join(folder, 'in/c.mp4'));
  assert.deepEqual((await walkIn(folder, { paths: ['in'] })).names, ['in/a.mp4', 'in/c.mp4', 'in/more/b.mp4']);
});

test('any web of links gives each file exactly once', async () => {
  const node = fc.nat(4);
  const links = fc.array(fc.tuple(node, node, fc.constantFrom('folder', 'file', 'hard')), { maxLength: 8 });
  const property = fc.asyncProperty(links, fc.array(node), async (web, refs) => {
    const folder = scratchFolder();
    const folders = ['0', '1', '0/2', '0/2/3', '1/4'].map((name) => join(folder, name));
    for (const path of folders) {
      mkdirSync(path);
      writeFileSync(join(path, 'v.mp4'), path);
    }
    for (const [i, [from, to, kind]] of web.entries()) {
      (kind === 'hard' ? linkSync : symlinkSync)(
        join(folders[to], kind === 'folder' ? '' : 'v.mp4'),
        join(folders[from], `${i}.mp4`),
      );
    }
    const { files, problems } = await walk({
      paths: [folder],
      refs: refs.map((i) => folders[i]),
      listed: [],
      exclude: [],
    });
    const inodes = (paths) => paths.map((path) => statSync(realpathSync(path)).ino).sort();
    assert.deepEqual(problems, []);
    assert.deepEqual(inodes(files.map(({ path }) => path)), inodes(folders.map((path) => join(path, 'v.mp4'))));
  });
  await check(property, 40);
});

test('a file reached as a reference and as a scanned file is a reference', async () => {
  const folder = await tree('lib/a.mp4', 'new/b.mp4');
  linkSync(join(folder, 'lib/a.mp4'), join(folder, 'new/a.mp4'));
  for (const paths of [['.'], ['new', 'lib'], ['new', 'lib/a.mp4']]) {
    assert.deepEqual((await walkIn(folder, { paths, refs: ['lib'] })).names, ['ref lib/a.mp4', 'new/b.mp4']);
  }
});

test('a scanned folder inside the references is scanned', async () => {
  const folder = await tree('a.mp4', 'inbox/b.mp4');
  assert.deepEqual((await walkIn(folder, { paths: ['inbox'], refs: ['.'] })).names, ['ref a.mp4', 'inbox/b.mp4']);
});

test('names what it cannot use, and goes on', async () => {
  const folder = await tree('a.mp4');
  execFileSync('mkfifo', [join(folder, 'pipe.mp4')]);
  symlinkSync('/dev/zero', join(folder, 'device.mp4'));
  symlinkSync('nowhere', join(folder, 'dangling.mp4'));
  symlinkSync('nowhere', join(folder, 'dangling.txt'));
  symlinkSync('loop.mp4', join(folder, 'loop.mp4'));
  const { names, problems } = await walkIn(folder, { listed: ['gone.mp4'] });
  assert.deepEqual(names, ['a.mp4']);
  assert.deepEqual(problems, {
    'pipe.mp4': 'NOT_VIDEO',
    'device.mp4': 'NOT_VIDEO',
    'dangling.mp4': 'NOT_FOUND',
    'loop.mp4': 'UNREADABLE',
    'gone.mp4': 'NOT_FOUND',
  });
});

test('passes over a quarantine however it is reached, and says so when it was named', async () => {
  const folder = await tree('a.mp4', 'q/.vidtwin-quarantine', 'q/old/b.mp4');
  symlinkSync('q/old', join(folder, 'alias'));
  symlinkSync('q/old/b.mp4', join(folder, 'b.mp4'));
  assert.deepEqual(await walkIn(folder), { names: ['a.mp4'], problems: {}, warnings: [] });
  for (const roots of [{ paths: ['q'] }, { paths: ['alias'] }, { paths: [], listed: ['q/old/b.mp4', 'b.mp4'] }]) {
    const { names, warnings } = await walkIn(folder, roots);
    assert.deepEqual([names, warnings.length], [[], 1]);
    assert.match(warnings[0], /\/q is a quarantine/);
  }
});

test('passes over trash and snapshots unless they are named', async () => {
  const folder = await tree(
    'a.mp4',
    '.Trash-1000/b.mp4',
    '$RECYCLE.BIN/c.mp4',
    '#snapshot/d.mp4',
    '.local/share/Trash/e.mp4',
  );
  assert.deepEqual((await walkIn(folder, { paths: ['.', '#snapshot'] })).names, ['#snapshot/d.mp4', 'a.mp4']);
});

test('excludes take paths, names and globs', async (t) => {
  const all = ['!x/e.mp4', '[2020] trip/c.mp4', 'a.mp4', 'old/b.mkv', 'old/deep/new\nline.mkv', 'older/d.mp4'];
  const folder = join(await tree(...all.map((name) => `top (1)[a]/${name}`)), 'top (1)[a]');
  const [bang, trip, a, b, newline, d] = all;
  const start = process.cwd();
  t.after(() => process.chdir(start));
  process.chdir(folder);
  for (const [pattern, left] of [
    [join(folder, 'old'), [b, newline]],
    ['old/', [b, newline]],
    ['./old', [b, newline]],
    ['deep', [newline]],
    ['*.mkv', [b, newline]],
    ['**/deep/**', [newline]],
    ['old*/*.mp4', [d]],
    ['./*.mp4', [a]],
    ['/**/{a,d}.mp4', [a, d]],
    ['[2020] trip', [trip]],
    ['!x', [bang]],
    ['nothing', []],
  ]) {
    const expected = all.filter((name) => !left.includes(name));
    assert.deepEqual((await walkIn(folder, { exclude: [pattern] })).names, expected, pattern);
    assert.deepEqual((await walkIn(folder, { paths: [], listed: all, exclude: [pattern] })).names, expected, pattern);
  }
});

test('an excluded folder is not reached through a link, and a glob ignores folders above the root', async () => {
  const folder = await tree('tmp/videos/a.mp4', 'private/b.mp4');
  symlinkSync('../../private', join(folder, 'tmp/videos/alias'));
  const exclude = [join(folder, 'private'), 'tmp'];
  assert.deepEqual((await walkIn(folder, { paths: ['tmp/videos'], exclude })).names, ['tmp/videos/a.mp4']);
});

test('an exclude matches either Unicode form, and one that matches nothing is named', async () => {
  for (const [stored, typed] of [
    ['NFC', 'NFD'],
    ['NFD', 'NFC'],
  ]) {
    const folder = await tree(...['été/a.mp4', 'Zoë 1.mp4', 'ñ/b.mp4', 'c.mp4'].map((name) => name.normalize(stored)));
    const exclude = ['été', 'ét?', 'Zoë*', join(folder, 'ñ'), 'typo'].map((pattern) => pattern.normalize(typed));
    const { names, warnings } = await walkIn(folder, { exclude });
    assert.deepEqual(names, ['c.mp4']);
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /'typo' matches nothing/);
  }
});

test('the old versions of sync programs are passed over unless named', async () => {
  const folder = await tree('.stversions/a~1.mp4', '.sync/Archive/a.mp4', '.dropbox.cache/a.mp4', 'Archive/a.mp4');
  assert.deepEqual((await walkIn(folder)).names, ['Archive/a.mp4']);
  assert.deepEqual((await walkIn(folder, { paths: ['.stversions'] })).names, ['.stversions/a~1.mp4']);
});

test('the files that symbolic links point to are marked, whatever the links are called', async () => {
  const folder = await tree('refs/a.mp4', 'in/b.mp4', 'in/c.mp4', 'in/sub/d.mp4');
  const links = { 'in/to-a.mp4': 'refs/a.mp4', 'in/latest': 'in/b.mp4', 'in/folder': 'in/sub' };
  for (const [link, target] of Object.entries(links)) symlinkSync(join(folder, target), join(folder, link));
  const options = { paths: [join(folder, 'in')], refs: [join(folder, 'refs')], listed: [], exclude: [] };
  const { files } = await walk(options);
  assert.deepEqual(
    files.map(({ path, isLinkTarget }) => `${relative(folder, path)} ${isLinkTarget}`),
    ['in/b.mp4 true', 'in/c.mp4 false', 'in/sub/d.mp4 false', 'refs/a.mp4 true'],
  );
  const some = await walk({ ...options, only: (path) => join(folder, 'in/sub/d.mp4').startsWith(path) });
  assert.equal(some.files.length, 1);
});
