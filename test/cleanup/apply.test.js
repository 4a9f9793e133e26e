import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { applyCleanup } from '../../dist/cleanup/apply.js';
import { undoCleanup } from '../../dist/quarantine/undo.js';
import { scratchFolder } from '../helpers/folders.js';
import { systemError, withIntercepted } from './faults.js';
import { reasonsOf } from './plans.js';
import {
  digestOf,
  heldIn,
  NEEDS_OTHER_DRIVE,
  newQuarantine,
  planFor,
  smallLibrary,
  treeOf,
  writeFile,
} from './trees.js';

for (const isAcrossDrives of [false, true]) {
  const where = isAcrossDrives ? 'across file systems' : 'on one file system';
  test(
    `moves keep folders, times and rights ${where}, for names of any kind`,
    isAcrossDrives ? NEEDS_OTHER_DRIVE : {},
    async () => {
      const strayBytes = process.platform === 'linux' ? ['caf\udce9/\udcff.mp4'] : [];
      const names = [
        'x/y/b.mp4',
        '-rf.mp4',
        'new\nline "%d".mp4',
        '日本語/<b>.mkv',
        `${'n'.repeat(250)}.mp4`,
        ...strayBytes,
      ];
      const { root, keeper, spares, quarantine, plan, before } = await smallLibrary({ spares: names, isAcrossDrives });
      const { groups } = await applyCleanup(plan);
      assert.deepEqual(
        groups[0].moves.map((move) => move.quarantinePath),
        spares.map((path) => quarantine + path),
      );
      assert.deepEqual(Object.keys(treeOf(root)), [keeper]);
      for (const path of spares) assert.deepEqual(treeOf(quarantine)[quarantine + path], before[path]);
      assert.deepEqual((await undoCleanup(quarantine)).unknown, []);
      assert.deepEqual(treeOf(root), before);
      assert.deepEqual(fs.readdirSync(quarantine).sort(), ['.vidtwin-quarantine', 'vidtwin-journal.jsonl']);
    },
  );
}

const CHANGES = {
  'was deleted': [(path) => fs.rmSync(path), /no such file/],
  grew: [(path) => fs.appendFileSync(path, 'x'), /size has changed/],
  'has other content of the same size and time': [(path) => writeFile(path), /content has changed/],
  'was touched': [(path) => fs.utimesSync(path, 1e9, 1e9), /modified since the scan/],
};
for (const [change, [make, reason]] of Object.entries(CHANGES)) {
  for (const victim of ['keeper', 'last spare']) {
    test(`the whole group stays when its ${victim} ${change} after the plan`, async () => {
      const { root, keeper, spares, plan } = await smallLibrary({ spares: ['b.mp4', 'c.mp4'] });
      make(victim === 'keeper' ? keeper : spares[1]);
      const before = treeOf(root);
      assert.match(reasonsOf(await applyCleanup(plan)), reason);
      assert.deepEqual(treeOf(root), before);
    });
  }
}

test('a problem in one group does not stop the next', async () => {
  const root = scratchFolder();
  const [a, b, c, d] = ['a', 'b', 'c', 'd'].map((name) => writeFile(join(root, name)));
  const plan = await planFor(newQuarantine(), [a, b], [c, d]);
  fs.rmSync(a);
  await applyCleanup(plan);
  assert.deepEqual(Object.keys(treeOf(root)), [b, c]);
});

for (const makeLink of [fs.symlinkSync, fs.linkSync]) {
  test(`a keeper that became a link to its twin holds it back (${makeLink.name})`, async () => {
    const root = scratchFolder();
    const bytes = randomBytes(100);
    const [keeper, twin] = ['a', 'b'].map((name) => writeFile(join(root, name), bytes));
    const plan = await planFor(newQuarantine(), [keeper, twin]);
    fs.rmSync(keeper);
    makeLink(twin, keeper);
    assert.match(reasonsOf(await applyCleanup(plan)), /one file under two names/);
    assert.deepEqual(fs.readFileSync(twin), bytes);
  });
}

test('twins that differ only between the samples of their content id both stay', async () => {
  const root = scratchFolder();
  const bytes = randomBytes(1_000_000);
  const sound = writeFile(join(root, 'sound.mp4'), bytes);
  const corrupt = writeFile(join(root, 'corrupt.mp4'), Buffer.from(bytes).fill(0, 50_000, 60_000));
  const plan = await planFor(newQuarantine(), [corrupt, sound]);
  assert.equal(plan.groups[0].moves[0].file.contentId, plan.groups[0].moves[0].keeper.contentId);
  assert.match(reasonsOf(await applyCleanup(plan)), /one of them may be corrupt/);
  assert.deepEqual(fs.readFileSync(sound), bytes);
});

test('a file goes back when its keeper vanishes with it, as under two mounts of one share', async () => {
  const { keeper, spare, quarantine, plan, before } = await smallLibrary();
  const result = await withIntercepted(
    (name) => name === 'rename' && fs.rmSync(keeper),
    () => applyCleanup(plan),
  );
  assert.match(reasonsOf(result), /vanished as this one moved, so it was put back/);
  assert.equal(digestOf(spare), before[spare].digest);
  assert.deepEqual(heldIn(quarantine), []);
});

test('two runs with opposite keepers never move both copies', async () => {
  for (let round = 0; round < 10; round++) {
    const { root, keeper, spare, plan } = await smallLibrary();
    const opposite = await planFor(newQuarantine(), [spare, keeper]);
    await Promise.all([applyCleanup(plan), applyCleanup(opposite)]);
    assert.notDeepEqual(treeOf(root), {});
  }
});

test('a second run is kept out of a quarantine that is in use', async () => {
  const { quarantine, plan, spare } = await smallLibrary();
  let refusal;
  const intrude = async (name) =>
    name === 'rename' && (refusal = await undoCleanup(quarantine).catch((error) => error));
  await withIntercepted(intrude, () => applyCleanup(plan));
  assert.match(refusal.message, new RegExp(`another vidtwin \\(process ${process.pid}\\)`));
  assert.deepEqual(heldIn(quarantine), [quarantine + spare]);
});

test('a name that is taken in the quarantine, in any letter case, gets a number', async () => {
  const { root, keeper, spare, quarantine, plan } = await smallLibrary({ spares: ['b.mp4'] });
  await applyCleanup(plan);
  const byHand = writeFile(join(quarantine, root, 'b (3).mp4'));
  const before = treeOf(quarantine);
  const again = await planFor(quarantine, [keeper, writeFile(join(root, 'B.mp4')), writeFile(spare)]);
  const { groups } = await applyCleanup(again);
  assert.deepEqual(
    groups[0].moves.map((move) => move.quarantinePath),
    ['B (2).mp4', 'b (4).mp4'].map((name) => join(quarantine, root, name)),
  );
  for (const path of [quarantine + spare, byHand]) assert.equal(digestOf(path), before[path].digest);
});

test('a link inside the quarantine does not lead a file out of it', async () => {
  const { keeper, spare, quarantine, plan } = await smallLibrary();
  await applyCleanup(plan);
  fs.rmSync(dirname(quarantine + spare), { recursive: true });
  fs.symlinkSync(dirname(spare), dirname(quarantine + spare));
  assert.match(reasonsOf(await applyCleanup(await planFor(quarantine, [keeper, writeFile(spare)]))), /is a link/);
  assert.deepEqual(fs.readdirSync(dirname(spare)), ['b.mp4']);
});

test('a keeper inside a quarantine keeps nothing', async () => {
  const { keeper, spare, quarantine, plan } = await smallLibrary();
  await applyCleanup(plan);
  const reverse = await planFor(newQuarantine(), [quarantine + spare, keeper]);
  assert.match(reasonsOf(await applyCleanup(reverse)), /inside a quarantine/);
  assert.ok(fs.existsSync(keeper));
});

test('a folder that holds other files does not become a quarantine', async () => {
  const { root, plan, before } = await smallLibrary();
  await assert.rejects(applyCleanup({ ...plan, quarantine: root }), {
    code: 'BAD_QUARANTINE',
    message: /holds other files/,
  });
  assert.deepEqual(treeOf(root), before);
});

const COPY_FAULTS = {
  'reads back differently': [
    /read back differently/,
    (name, [piece]) => name === 'append' && piece.length === 1500 && piece.fill(0),
  ],
  'does not fit': [
    /the disk is full/,
    (name, [piece]) => name === 'append' && piece.length === 1500 && Promise.reject(systemError('ENOSPC', 'write')),
  ],
  'leaves a source that cannot be removed': [
    /read-only/,
    (name, [path]) =>
      name === 'unlink' &&
      /b\.mp4$/.test(path) &&
      !path.startsWith('/dev/shm') &&
      Promise.reject(systemError('EROFS', name)),
  ],
};
for (const [fault, [reason, before]] of Object.entries(COPY_FAULTS)) {
  test(`a copy that ${fault} is discarded, and the source stays`, NEEDS_OTHER_DRIVE, async () => {
    const library = await smallLibrary({ isAcrossDrives: true });
    assert.match(reasonsOf(await withIntercepted(before, () => applyCleanup(library.plan))), reason);
    assert.deepEqual(treeOf(library.root), library.before);
    assert.deepEqual(heldIn(library.quarantine), []);
  });
}

for (const moment of ['utimes', 'rename']) {
  test(
    `a source that is written to at its copy's ${moment} stays, and is not journalled as moved`,
    NEEDS_OTHER_DRIVE,
    async () => {
      const { spare, quarantine, plan } = await smallLibrary({ isAcrossDrives: true });
      const write = (name, [from]) => name === moment && from !== spare && fs.appendFileSync(spare, 'more');
      assert.match(
        reasonsOf(await withIntercepted(write, () => applyCleanup(plan))),
        /changed while it was being copied/,
      );
      assert.equal(fs.statSync(spare).size, 3004);
      assert.deepEqual(await undoCleanup(quarantine), { files: [], unknown: [] });
    },
  );
}

test('a file that cannot be put back after Ctrl-C is reported', async () => {
  const { keeper, spare, plan } = await smallLibrary();
  const [stop, groups] = [new AbortController(), []];
  const disturb = (name) => {
    if (name === 'link') writeFile(spare);
    if (name !== 'rename') return;
    fs.rmSync(keeper);
    stop.abort();
  };
  const apply = () => applyCleanup(plan, { signal: stop.signal, onGroup: (group) => groups.push(group) });
  await assert.rejects(withIntercepted(disturb, apply), { code: 'CANCELLED' });
  assert.match(reasonsOf({ groups }), /could not be put back from/);
});

test('a plan that was written without the rules on places still obeys them', async () => {
  const root = scratchFolder();
  const [filed, trashed, disc] = ['a.mp4', '.Trash/a.mp4', 'BDMV/1.m2ts'].map((name) => writeFile(join(root, name)));
  const before = treeOf(root);
  assert.match(
    reasonsOf(await applyCleanup(await planFor(newQuarantine(), [trashed, filed], [filed, disc]))),
    /trash.*\n.*disc/,
  );
  assert.deepEqual(treeOf(root), before);
});

test('cancelling in the middle of a copy leaves no trace of it', NEEDS_OTHER_DRIVE, async () => {
  const { root, quarantine, plan, before } = await smallLibrary({ isAcrossDrives: true });
  const stop = new AbortController();
  const cancel = (name, [piece]) => name === 'append' && piece.length === 1500 && stop.abort();
  await assert.rejects(
    withIntercepted(cancel, () => applyCleanup(plan, { signal: stop.signal })),
    { code: 'CANCELLED' },
  );
  assert.deepEqual(treeOf(root), before);
  assert.deepEqual(heldIn(quarantine), []);
});

test('no mix of clean-ups, undos and new files ever loses or overwrites a file', async () => {
  const names = ['b.mp4', 'B.mp4', 'b (2).mp4', 'sub/b.mp4'];
  const step = fc.record({ kind: fc.constantFrom('write', 'clean', 'undo'), name: fc.constantFrom(...names) });
  const property = fc.asyncProperty(fc.array(step, { minLength: 6, maxLength: 16 }), async (steps) => {
    const { root, keeper, quarantine, plan } = await smallLibrary();
    const digests = Object.values(treeOf(root)).map(({ digest }) => digest);
    await applyCleanup(plan);
    for (const { kind, name } of steps) {
      const path = join(root, name);
      if (kind !== 'undo' && !fs.existsSync(path)) digests.push(digestOf(writeFile(path)));
      if (kind === 'clean') assert.equal(reasonsOf(await applyCleanup(await planFor(quarantine, [keeper, path]))), '');
      if (kind === 'undo') assert.deepEqual((await undoCleanup(quarantine)).unknown, []);
      assert.deepEqual([...Object.keys(treeOf(root)), ...heldIn(quarantine)].map(digestOf).sort(), digests.sort());
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 20 });
});
