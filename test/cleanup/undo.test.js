import assert from 'node:assert/strict';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { applyCleanup } from '../../dist/cleanup/apply.js';
import { undoCleanup } from '../../dist/quarantine/undo.js';
import { scratchFolder } from '../helpers/folders.js';
import { systemError, withIntercepted } from './faults.js';
import { digestOf, heldIn, NEEDS_OTHER_DRIVE, smallLibrary, treeOf, writeFile } from './trees.js';

async function cleanedLibrary(options) {
  const library = await smallLibrary(options);
  await applyCleanup(library.plan);
  const journal = join(library.quarantine, 'vidtwin-journal.jsonl');
  const editJournal = (edit) => fs.writeFileSync(journal, edit(fs.readFileSync(journal, 'utf8')));
  return { ...library, stored: library.quarantine + library.spare, editJournal };
}

const problemsOf = ({ files }) => files.map(({ problem }) => problem ?? 'restored').join('\n');

test('a journal of format 1 stays readable', async () => {
  const [quarantine, from] = [scratchFolder(), join(scratchFolder(), 'a.mp4')];
  writeFile(join(quarantine, 'videos/a.mp4'), 'video');
  const move = `"from":${JSON.stringify(from)},"to":"videos/a.mp4","keeper":"/k.mp4","volume":"/","bytes":5,"contentId":"0"`;
  writeFile(
    join(quarantine, 'vidtwin-journal.jsonl'),
    `{"version":1,"event":"moving","at":"2026-01-01T00:00:00.000Z","id":"1",${move},` +
      '"accessedMs":0,"modifiedMs":0,"mode":420,"uid":0,"gid":0}\n' +
      '{"version":1,"event":"moved","at":"2026-01-01T00:00:00.001Z","id":"1"}\n',
  );
  assert.equal(problemsOf(await undoCleanup(quarantine)), 'restored');
  assert.equal(fs.readFileSync(from, 'utf8'), 'video');
  assert.deepEqual(await undoCleanup(quarantine), { files: [], unknown: [] });
});

const OCCUPANTS = {
  'another file': ({ spare }) => writeFile(spare),
  'an identical file': ({ spare, stored }) => fs.copyFileSync(stored, spare),
  'a link to the quarantined file': ({ spare, stored }) => fs.symlinkSync(stored, spare),
  'a dangling link': ({ spare }) => fs.symlinkSync('nowhere', spare),
};
for (const [occupant, occupy] of Object.entries(OCCUPANTS)) {
  test(`undo does not replace ${occupant}, and works once that is gone`, async () => {
    const library = await cleanedLibrary();
    occupy(library);
    const { ino } = fs.lstatSync(library.spare);
    assert.match(problemsOf(await undoCleanup(library.quarantine)), /another file now has that name/);
    assert.equal(fs.lstatSync(library.spare).ino, ino);
    fs.rmSync(library.spare);
    await undoCleanup(library.quarantine);
    assert.deepEqual(treeOf(library.root), library.before);
  });
}

for (const hasLinks of [true, false]) {
  test(`a file that appears at the last moment is not replaced${hasLinks ? '' : ', without hard links'}`, async () => {
    const { spare, stored, quarantine, before } = await cleanedLibrary();
    const appear = (name) => {
      if (name === 'link') writeFile(spare, 'newcomer');
      if (name === 'link' && !hasLinks) throw systemError('EPERM', name);
    };
    assert.match(problemsOf(await withIntercepted(appear, () => undoCleanup(quarantine))), /in the way/);
    assert.equal(fs.readFileSync(spare, 'utf8'), 'newcomer');
    assert.equal(digestOf(stored), before[spare].digest);
  });
}

test('after a kill, a link to the quarantine is not taken for a second copy', async () => {
  const { spare, stored, quarantine, before, editJournal } = await cleanedLibrary();
  editJournal((text) => text.split('\n')[0]);
  fs.rmdirSync(dirname(spare));
  fs.symlinkSync(dirname(stored), dirname(spare));
  await undoCleanup(quarantine);
  assert.equal(digestOf(stored), before[spare].digest);
});

test('undo remakes deleted folders, and follows a quarantine that was moved', async () => {
  const { root, spare, quarantine, before } = await cleanedLibrary();
  fs.rmdirSync(dirname(spare));
  fs.renameSync(quarantine, `${quarantine} 2`);
  await undoCleanup(`${quarantine} 2`);
  assert.deepEqual(treeOf(root), before);
});

test('times and rights come back even if the quarantine lost them', NEEDS_OTHER_DRIVE, async () => {
  const { root, stored, quarantine, before } = await cleanedLibrary({ isAcrossDrives: true });
  fs.utimesSync(stored, 1e9, 1e9);
  fs.chmodSync(stored, 0o777);
  await undoCleanup(quarantine);
  assert.deepEqual(treeOf(root), before);
});

test('undo works when the journal cannot grow', async () => {
  const { root, quarantine, before } = await cleanedLibrary();
  const full = (name) => name === 'append' && Promise.reject(systemError('ENOSPC', 'write'));
  await withIntercepted(full, () => undoCleanup(quarantine));
  assert.deepEqual(treeOf(root), before);
  assert.equal(problemsOf(await undoCleanup(quarantine)), 'restored');
});

test('nothing is put into the empty mount point of an unplugged drive', async () => {
  const { spare, stored, quarantine, editJournal } = await cleanedLibrary();
  editJournal((text) => text.replace(/"volume":"[^"]*"/, `"volume":${JSON.stringify(dirname(spare))}`));
  assert.match(problemsOf(await undoCleanup(quarantine)), /is not connected/);
  assert.deepEqual(heldIn(quarantine), [stored]);
});

test('files that were deleted from the quarantine, or added to it, are named, and the rest come back', async () => {
  const { spares, quarantine } = await cleanedLibrary({ spares: ['b.mp4', 'c.mp4'] });
  fs.renameSync(quarantine + spares[1], join(quarantine, 'renamed.mp4'));
  const result = await undoCleanup(quarantine);
  assert.equal(problemsOf(result), 'it is no longer in the quarantine\nrestored');
  assert.deepEqual(result.unknown, [join(quarantine, 'renamed.mp4')]);
});

test('only puts back a file or a folder', async () => {
  const { root, spares, quarantine } = await cleanedLibrary({ spares: ['x/b.mp4', 'xy/c.mp4', 'd.mp4'] });
  await undoCleanup(quarantine, { only: [join(root, 'x'), spares[2]] });
  assert.deepEqual(heldIn(quarantine), [quarantine + spares[1]]);
});

test('a journal that was re-saved with a BOM and CRLF works', async () => {
  const { root, quarantine, before, editJournal } = await cleanedLibrary();
  editJournal((text) => `\ufeff${text.replaceAll('\n', '\r\n')}`);
  await undoCleanup(quarantine);
  assert.deepEqual(treeOf(root), before);
});

const BAD_JOURNALS = {
  'from a newer release': [(text) => text.replaceAll('"version":1', '"version":3'), /newer vidtwin/],
  'in UTF-16': [(text) => Buffer.from(`\ufeff${text}`, 'utf16le'), /UTF-16/],
  'that points out of the quarantine': [(text) => text.replace('"to":"', '"to":"../../'), /line 1 /],
  'with a relative origin': [(text) => text.replace('"from":"/', '"from":"'), /line 1 /],
};
for (const [kind, [edit, message]] of Object.entries(BAD_JOURNALS)) {
  test(`a journal ${kind} is refused and left as it is`, async () => {
    const { quarantine, editJournal } = await cleanedLibrary();
    editJournal(edit);
    const before = treeOf(quarantine);
    await assert.rejects(undoCleanup(quarantine), { code: 'BAD_QUARANTINE', message });
    assert.deepEqual(treeOf(quarantine), before);
  });
}

test('a folder that is no quarantine is refused, as is misuse', async () => {
  const { root } = await smallLibrary();
  await assert.rejects(undoCleanup(root), { code: 'BAD_QUARANTINE', path: root });
  await assert.rejects(undoCleanup(join(root, 'missing')), { code: 'NOT_FOUND' });
  await assert.rejects(undoCleanup(root, { only: 'a.mp4' }), TypeError);
});
