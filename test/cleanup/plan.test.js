import assert from 'node:assert/strict';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { test } from 'node:test';
import { addDecision, applyCleanup, planCleanup } from '../../dist/cleanup/index.js';
import { scan } from '../../dist/scan/scan.js';
import { makeCopy } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { newQuarantine, treeOf, writeFile } from './trees.js';
import { videoFolder } from './videos.js';

const OPTIONS = { cache: join(scratchFolder(), 'cache.sqlite'), decisions: false };

/** As a script would write it: no times, content ids or settings. */
const listing = (...groups) => ({
  version: 1,
  groups: groups.map((paths) => ({ files: paths.map((path) => ({ path, bytes: fs.statSync(path).size })) })),
});
const plan = (report, options) => planCleanup(report, { ...OPTIONS, quarantine: newQuarantine(), ...options });

/** The plan in a line a file, for comparing. */
function outline({ groups }) {
  const remarks = (label, list) => list.map(({ path, reason }) => `${label} ${basename(path)}: ${reason}`);
  return groups
    .flatMap(({ keeper, moves, stays, problems }) => [
      `keep ${basename(keeper)}`,
      ...moves.map(({ file }) => `move ${basename(file.path)}`).sort(),
      ...remarks('stay', stays),
      ...remarks('problem', problems),
    ])
    .join('\n');
}

test('each rule keeps its copy, and planning changes nothing', async () => {
  const { root, paths } = await videoFolder(
    'original.mp4',
    ['medium.mp4', 'nas/medium.mp4'],
    ['small.mp4', 'nas2/small.mp4'],
  );
  paths.forEach((path, i) => fs.utimesSync(path, 1e9, 1e9 + [1, 0, 2][i]));
  const [before, report, quarantine] = [treeOf(root), await scan([root], OPTIONS), newQuarantine()];
  const keepers = { best: 0, largest: 0, smallest: 2, oldest: 1, newest: 2 };
  for (const [keep, index] of [
    ...Object.entries(keepers),
    [{ folder: join(root, 'nas') }, 1],
    [{ folder: scratchFolder() }, 0],
  ]) {
    const [group] = (await plan(report, { keep, quarantine })).groups;
    assert.equal(group.keeper, paths[index]);
    assert.deepEqual(group.moves.map(({ file }) => file.path).sort(), paths.toSpliced(index, 1).sort());
  }
  assert.deepEqual(treeOf(root), before);
  assert.equal(fs.existsSync(quarantine), false);
});

test('a video that an edit put into the wrong group does not move', async () => {
  const { paths } = await videoFolder('original.mp4', 'small.mp4', 'other.mp4');
  assert.match(
    outline(await plan(listing(paths))),
    /^keep original.mp4\nmove small.mp4\nproblem other.mp4: it does not match/,
  );
  assert.doesNotMatch(outline(await plan(listing(paths.toReversed()))), /move/);
});

test("a copy is judged by the report's tolerance", async () => {
  const { paths } = await videoFolder('original.mp4', 'trimmed.mp4');
  assert.match(outline(await plan(listing(paths))), /move trimmed.mp4/);
  const strict = { ...listing(paths), settings: { durationTolerancePercent: 5 } };
  assert.match(outline(await plan(strict)), /problem trimmed.mp4: it does not match/);
});

test('a complete copy never gives way to a trimmed one', async () => {
  const { paths } = await videoFolder('trimmed.mp4', 'original.mp4');
  const expected =
    /^keep trimmed.mp4\nstay original.mp4: the kept copy is a trimmed version that lacks 0:0[345] of it$/;
  assert.match(outline(await plan(listing(paths))), expected);
  assert.match(outline(await plan(listing(paths.toReversed()), { keep: 'smallest' })), expected);
});

test('nor when the cut is outside the stretch that was hashed', async () => {
  const { paths } = await videoFolder('small.mp4', 'original.mp4');
  await makeCopy(paths[1], paths[0], { filter: 'trim=end=16' });
  assert.match(
    outline(await plan({ ...listing(paths), settings: { spanSeconds: 10 } })),
    /stay original.mp4: .*trimmed/,
  );
});

test('a damaged file keeps nothing, even if the report does not say that it is damaged', async () => {
  const { paths } = await videoFolder('unfinished.mp4', 'small.mp4');
  assert.equal(outline(await plan(listing(paths))), 'keep unfinished.mp4\nstay small.mp4: the kept copy is damaged');
  assert.match(outline(await plan(listing(paths), { keep: 'largest' })), /^keep small.mp4/);
});

test('an offline file neither keeps nor moves', async () => {
  const { paths } = await videoFolder('original.mp4', 'small.mp4');
  const report = listing(paths);
  report.groups[0].files[0].offline = true;
  assert.match(outline(await plan(report)), /stay small.mp4: the kept copy was offline/);
  assert.match(outline(await plan(report, { keep: 'smallest' })), /stay original.mp4: it was offline/);
});

test('a reference never moves, however it is named or ordered', async () => {
  const { root, paths } = await videoFolder(
    'original.mp4',
    ['small.mp4', 'refs/small.mp4'],
    ['medium.mp4', 'refs/medium.mp4'],
  );
  const alias = join(scratchFolder(), 'alias');
  fs.symlinkSync(join(root, 'refs'), alias);
  const expected = 'keep small.mp4\nmove original.mp4\nstay medium.mp4: it is a reference';
  assert.equal(outline(await plan({ ...listing(paths), settings: { refs: [alias] } })), expected);
  const aliased = listing([paths[0], join(alias, 'small.mp4'), join(alias, 'medium.mp4')]);
  assert.equal(outline(await plan({ ...aliased, settings: { refs: [join(root, 'refs')] } })), expected);
  const named = listing(paths.slice(0, 2));
  named.groups[0].reference = paths[1];
  assert.equal(outline(await plan(named, { keep: 'largest' })), 'keep small.mp4\nmove original.mp4');
});

test('neither a part nor its host moves', async () => {
  const { paths } = await videoFolder('original.mp4', 'medium.mp4', 'small.mp4');
  const report = { ...listing(paths), overlaps: [{ a: { path: paths[1] }, b: { path: paths[2] } }] };
  assert.match(
    outline(await plan(report)),
    /^keep original.mp4\nstay medium.mp4: it is a part.*\nstay small.mp4: it is a part/,
  );
});

test('a file that one group keeps is not moved by another, even through a link', async () => {
  const { root, paths } = await videoFolder('original.mp4', 'medium.mp4', 'small.mp4');
  const [a, b, c] = paths;
  assert.doesNotMatch(outline(await plan(listing([a, b], [b, a]))), /move/);
  fs.symlinkSync(b, join(root, 'link.mp4'));
  const expected =
    'keep original.mp4\nstay medium.mp4: it is the copy that another group keeps\nkeep link.mp4\nmove small.mp4';
  assert.equal(outline(await plan(listing([a, b], [join(root, 'link.mp4'), c]))), expected);
  assert.equal(outline(await plan(listing([a, c, c], [b, c]))).match(/^move/gm).length, 1);
});

test('a file is never its own duplicate, and a link to another is not moved', async () => {
  const { root, paths } = await videoFolder('original.mp4', 'small.mp4');
  const [soft, hard] = [join(root, 'soft.mp4'), join(root, 'hard.mp4')];
  fs.symlinkSync(paths[0], soft);
  fs.linkSync(paths[0], hard);
  for (const group of [
    [paths[0], paths[0]],
    [soft, paths[0]],
    [paths[0], hard, paths[1]],
  ]) {
    assert.match(
      outline(await plan(listing(group))),
      /^keep \S+\nproblem \S+: it and the kept copy are one file[^\n]*$/,
    );
  }
  assert.match(outline(await plan(listing([paths[1], soft]))), /stay soft.mp4: it is a symbolic link/);
});

test('a file that changed since the scan leaves its group alone', async () => {
  const { root, paths } = await videoFolder('original.mp4', 'medium.mp4', 'small.mp4');
  const report = await scan([root], OPTIONS);
  fs.utimesSync(paths[2], 1e9, 1e9);
  assert.equal(outline(await plan(report)), 'keep original.mp4\nproblem small.mp4: it was modified since the scan');
});

test('a name that was respelt when the report was saved is not guessed at', async () => {
  const { paths } = await videoFolder('original.mp4', ['small.mp4', 'été.mp4']);
  const report = listing(paths);
  report.groups[0].files[1].path = Buffer.from(paths[1]).toString('latin1');
  assert.match(
    outline(await plan(report)),
    /^keep original.mp4\nproblem .*no such file.*saving the report changed its name/,
  );
});

test('a pair that was marked as not duplicates after the scan stays', async () => {
  const { root } = await videoFolder('original.mp4', 'small.mp4');
  const [report, decisions] = [await scan([root], OPTIONS), join(scratchFolder(), 'decisions.sqlite')];
  await addDecision(...report.groups[0].files, { file: decisions });
  assert.match(outline(await plan(report, { decisions })), /stay small.mp4: it is marked as not a duplicate/);
});

test('files that cannot be decoded move only when identical', async () => {
  const root = scratchFolder();
  const paths = ['same', 'same', 'else'].map((content, i) => writeFile(join(root, `${i}.mp4`), content));
  assert.match(outline(await plan(listing(paths))), /^keep 0.mp4\nmove 1.mp4\nproblem 2.mp4: it cannot be compared/);
});

test('a second run with the same report goes on where the first stopped, and cannot turn on the keeper', async () => {
  const { paths } = await videoFolder('original.mp4', 'medium.mp4', 'small.mp4');
  const [report, quarantine] = [listing(paths), newQuarantine()];
  await applyCleanup(await plan(listing([paths[0], paths[2]]), { quarantine }));
  const resumed = 'keep original.mp4\nmove medium.mp4\nstay small.mp4: it is already in the quarantine';
  assert.equal(outline(await plan(report, { quarantine })), resumed);
  assert.doesNotMatch(outline(await plan(report, { quarantine, keep: 'smallest' })), /^move/m);
});

test('warns of what a copy has and its keeper lacks, and of nothing else', async () => {
  const { root, paths } = await videoFolder('medium.mp4', 'tracks.mkv', 'hdr.mp4', 'small.mp4', 'original.mp4', [
    'old.avi',
    'medium.avi',
  ]);
  for (const name of ['small.en.srt', 'Small.NFO', 'medium.nfo', 'smaller.srt']) writeFile(join(root, name));
  fs.linkSync(paths[2], join(scratchFolder(), 'seeded.mp4'));
  const [{ moves }] = (await plan(listing(paths))).groups;
  assert.deepEqual(Object.fromEntries(moves.map(({ file, warnings }) => [basename(file.path), warnings])), {
    'tracks.mkv': [
      'it has 1 audio track, and the kept copy has none',
      'it has 1 subtitle track, and the kept copy has none',
    ],
    'hdr.mp4': ['it is HDR, and the kept copy is not', 'it has other hard links, which go on using its space'],
    'small.mp4': ['it has files beside it that the kept copy lacks: small.en.srt'],
    'original.mp4': ['it is 320x180, and the kept copy is 256x144'],
    'medium.avi': [],
  });
});

test('warns of a match that rests on a loose tolerance or on one stretch', async () => {
  const { paths } = await videoFolder('original.mp4', 'small.mp4', 'other.mp4');
  const warningsWith = async (settings, group) =>
    (await plan({ ...listing(group), settings })).groups[0].moves.map(({ warnings }) => warnings.join());
  const loose = "it matches at the scan's tolerance of 1, but not at the default";
  assert.deepEqual(await warningsWith({ tolerance: 1 }, paths), ['', loose]);
  assert.deepEqual(await warningsWith({ spanSeconds: 10 }, paths.slice(0, 2)), ['only 0:10 of it was compared']);
});

test('misuse throws before any work', async () => {
  await assert.rejects(planCleanup(listing(), {}), TypeError);
  await assert.rejects(plan(listing(), { keep: 'worst' }), RangeError);
  await assert.rejects(plan(listing(), { keep: { folder: join(scratchFolder(), 'missing') } }), { code: 'NOT_FOUND' });
});
