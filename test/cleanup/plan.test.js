import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { addDecision, applyCleanup, planCleanup } from '../../dist/cleanup/index.js';
import { ADDITION_KINDS } from '../../dist/match/types.js';
import { scan } from '../../dist/scan/scan.js';
import { verifyFiles } from '../../dist/scan/verify-files.js';
import { VidtwinError } from '../../dist/util/errors.js';
import { makeCopy } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';
import { listing, OPTIONS, outline, plan } from './plans.js';
import { newQuarantine, treeOf, writeFile } from './trees.js';
import { sharedVideos, videoFolder } from './videos.js';

/** Where pictures play no part. Identical files need no decoding, and the shortest name comes first. */
const IDENTICAL = ['a.mp4', 'bb.mp4', 'ccc.mp4'].map((name) => ['small.mp4', name]);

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
  const paths = await sharedVideos('original.mp4', 'small.mp4', 'other.mp4');
  assert.match(
    outline(await plan(listing(paths))),
    /^keep original.mp4\nmove small.mp4\nproblem other.mp4: it does not match/,
  );
  assert.doesNotMatch(outline(await plan(listing(paths.toReversed()))), /move/);
});

test('a loose tolerance moves no other video, and a strict one holds back no true copy', async () => {
  const paths = await sharedVideos('original.mp4', 'small.mp4', 'other.mp4');
  const loose = outline(await plan({ ...listing(paths), settings: { tolerance: 1 } }, { accept: ADDITION_KINDS }));
  assert.match(loose, /^keep original.mp4\nmove small.mp4\nstay other.mp4: it does not match[^\n]*$/);
  assert.match(outline(await plan({ ...listing(paths), settings: { tolerance: 0 } })), /move small.mp4/);
});

test('a complete copy never gives way to a trimmed one', async () => {
  const paths = await sharedVideos('trimmed.mp4', 'original.mp4');
  assert.match(outline(await plan(listing(paths))), /^keep trimmed.mp4\nstay original.mp4: .*footage/);
  const smallest = await plan(listing(paths.toReversed()), { keep: 'smallest' });
  assert.equal(outline(smallest), 'keep trimmed.mp4\nstay original.mp4: [footage]');
});

test('nor when the cut is outside the stretch that was hashed', async () => {
  const { paths } = await videoFolder('small.mp4', 'original.mp4');
  await makeCopy(paths[1], paths[0], { filter: 'trim=end=16' });
  assert.match(
    outline(await plan({ ...listing(paths), settings: { spanSeconds: 10 } }, { accept: ['picture'] })),
    /stay original.mp4: .*footage/,
  );
});

test('a damaged file keeps nothing, even if the report does not say that it is damaged', async () => {
  const paths = await sharedVideos('unfinished.mp4', 'small.mp4');
  assert.equal(outline(await plan(listing(paths))), 'keep unfinished.mp4\nstay small.mp4: the kept copy is damaged');
  assert.match(outline(await plan(listing(paths), { keep: 'largest' })), /^keep small.mp4/);
});

test('an offline file neither keeps nor moves', async () => {
  const paths = await sharedVideos('original.mp4', 'small.mp4');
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
  const accept = ['picture'];
  const expected = 'keep small.mp4\nmove original.mp4\nstay medium.mp4: it is a reference';
  assert.equal(outline(await plan({ ...listing(paths), settings: { refs: [alias] } }, { accept })), expected);
  const aliased = listing([paths[0], join(alias, 'small.mp4'), join(alias, 'medium.mp4')]);
  assert.equal(outline(await plan({ ...aliased, settings: { refs: [join(root, 'refs')] } }, { accept })), expected);
  const named = listing(paths.slice(0, 2));
  named.groups[0].reference = paths[1];
  assert.equal(outline(await plan(named, { keep: 'largest' })), 'keep small.mp4\nstay original.mp4: [picture]');
});

test('neither a part nor its host moves', async () => {
  const paths = await sharedVideos('original.mp4', 'medium.mp4', 'small.mp4');
  const report = { ...listing(paths), overlaps: [{ a: { path: paths[1] }, b: { path: paths[2] } }] };
  assert.match(
    outline(await plan(report)),
    /^keep original.mp4\nstay medium.mp4: it is a part.*\nstay small.mp4: it is a part/,
  );
});

test('a file that one group keeps is not moved by another, even through a link', async () => {
  const { root, paths } = await videoFolder(...IDENTICAL);
  const [a, b, c] = paths;
  assert.match(
    outline(await plan(listing([a, b], [b, a]))),
    /^(keep \S+\nstay \S+ it is the copy that another group keeps\n?){2}$/,
  );
  fs.symlinkSync(b, join(root, 'link.mp4'));
  const expected = 'keep a.mp4\nstay bb.mp4: a symbolic link points to it\nkeep link.mp4\nmove ccc.mp4';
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
  const { root, paths } = await videoFolder(...IDENTICAL);
  const report = await scan([root], OPTIONS);
  fs.utimesSync(paths[2], 1e9, 1e9);
  assert.equal(outline(await plan(report)), 'keep a.mp4\nproblem ccc.mp4: it was modified since the scan');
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
  const { root } = await videoFolder(...IDENTICAL.toSpliced(1, 1));
  const [report, decisions] = [await scan([root], OPTIONS), join(scratchFolder(), 'decisions.sqlite')];
  await addDecision(...report.groups[0].files, { file: decisions });
  assert.match(outline(await plan(report, { decisions })), /stay ccc.mp4: it is marked as not a duplicate/);
});

test('files that cannot be decoded move only when identical', async () => {
  const root = scratchFolder();
  const paths = ['same', 'same', 'else'].map((content, i) => writeFile(join(root, `${i}.mp4`), content));
  assert.match(outline(await plan(listing(paths))), /^keep 0.mp4\nmove 1.mp4\nproblem 2.mp4: it cannot be compared/);
});

test('a second run with the same report goes on where the first stopped, and cannot turn on the keeper', async () => {
  const { paths } = await videoFolder(...IDENTICAL);
  const [report, quarantine] = [listing(paths), newQuarantine()];
  await applyCleanup(await plan(listing([paths[0], paths[2]]), { quarantine }));
  const resumed = 'keep a.mp4\nmove bb.mp4\nstay ccc.mp4: it is already in the quarantine';
  assert.equal(outline(await plan(report, { quarantine })), resumed);
  report.groups[0].files.reverse();
  assert.equal(
    outline(await plan(report, { quarantine })),
    'keep ccc.mp4\nproblem ccc.mp4: it is already in the quarantine',
  );
});

test('what a copy adds holds it back until its kind is accepted, and is then a warning', async () => {
  const paths = await sharedVideos('medium.mp4', 'sound.mkv', 'subtitled.mkv', 'hdr.mp4', 'original.mp4');
  const held = ['sound.mkv: [sound]', 'subtitled.mkv: [subtitles]', 'hdr.mp4: [picture]', 'original.mp4: [picture]'];
  assert.equal(outline(await plan(listing(paths))), ['keep medium.mp4', ...held].join('\nstay '));
  const accepted = await plan(listing(paths.slice(0, 3)), { accept: ['subtitles'] });
  assert.equal(outline(accepted), 'keep medium.mp4\nmove subtitled.mkv\nstay sound.mkv: [sound]');
  assert.match(accepted.groups[0].moves[0].warnings.join(), /subtitle/);
});

test('an explicit rule accepts a lesser picture, and nothing else', async () => {
  const paths = await sharedVideos('original.mp4', 'sound.mkv', 'small.mp4');
  const expected = 'keep small.mp4\nmove original.mp4\nstay sound.mkv: [sound]';
  assert.equal(outline(await plan(listing(paths), { keep: [{ folder: scratchFolder() }, 'smallest'] })), expected);
});

test('a copy that stays is a keeper for those after it', async () => {
  const { paths } = await videoFolder('small.mp4', 'sound.mkv', ['sound.mkv', 'again.mkv'], ['small.mp4', 'twin.mp4']);
  const planned = await plan(listing(paths));
  assert.equal(
    outline(planned),
    'keep small.mp4\nmove again.mkv for sound.mkv\nmove twin.mp4\nstay sound.mkv: [sound]',
  );
  await applyCleanup(planned);
  assert.deepEqual(paths.filter(fs.existsSync), paths.slice(0, 2));
});

test('a pair that its headers hold back is not read', async () => {
  const paths = await sharedVideos('original.mp4', 'subtitled.mkv', 'sound.mkv');
  const phases = new Set();
  await plan(listing(paths), { onProgress: ({ phase }) => phases.add(phase) });
  assert.ok(phases.has('checking') && !phases.has('verifying'));
});

test('only a copy that was read to the end moves, whatever is accepted', async () => {
  const paths = await sharedVideos('original.mp4', 'small.mp4');
  const copy = await verifyFiles(...paths, OPTIONS);
  const answers = [
    [/\nmove/, () => copy],
    [/\nstay .*not compared from end to end$/, () => ({ ...copy, verified: false })],
    [/\nstay .*another version/, () => ({ ...copy, verdict: 'version' })],
    [/\nstay .*too little was seen/, () => ({ verdict: 'unknown', verified: true, reason: 'it is dark' })],
    [/\nproblem .*cannot be compared.*hung/, () => Promise.reject(new VidtwinError('TIMEOUT', 'it hung'))],
  ];
  for (const [expected, inspect] of answers) {
    // New files, whose pair the cache does not know.
    const report = listing((await videoFolder('original.mp4', 'small.mp4')).paths);
    assert.match(outline(await plan(report, { inspector: { inspect }, accept: ADDITION_KINDS })), expected);
  }
});

test('a dry run and the run after it read each pair once', async () => {
  const paths = await sharedVideos('original.mp4', 'small.mp4');
  await plan(listing(paths));
  const options = { inspector: { inspect: assert.fail }, ffmpeg: join(scratchFolder(), 'missing') };
  assert.equal(
    outline(await applyCleanup(await plan(listing(paths), options), options)),
    'keep original.mp4\nmove small.mp4',
  );
});

test('misuse throws before any work', async () => {
  await assert.rejects(planCleanup(listing(), {}), TypeError);
  for (const wrong of [{ keep: 'worst' }, { keep: ['oldest', 'worst'] }, { accept: ['all'] }, { link: 'any' }]) {
    await assert.rejects(plan(listing(), wrong), RangeError);
  }
  await assert.rejects(plan(listing(), { accept: 'sound' }), TypeError);
  await assert.rejects(plan(listing(), { keep: { folder: join(scratchFolder(), 'missing') } }), { code: 'NOT_FOUND' });
});
