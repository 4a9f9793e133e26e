import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { applyCleanup } from '../../dist/cleanup/apply.js';
import { undoCleanup } from '../../dist/quarantine/undo.js';
import { systemError, withIntercepted } from './faults.js';
import { wasKilled } from './kills.js';
import { heldIn, NEEDS_OTHER_DRIVE, smallLibrary, treeOf } from './trees.js';

/** Even a rename takes a lock, an announcement in two halves, the move and a note. */
const FEWEST_STEPS = 8;

function assertNothingLost({ root, quarantine, before, keeper, spare }, step) {
  const [library, held] = [treeOf(root), treeOf(quarantine)];
  const places = [library[spare], held[quarantine + spare]].filter(Boolean);
  assert.deepEqual(library[keeper], before[keeper], `step ${step}`);
  assert.ok(places.length > 0, `step ${step} lost the file`);
  for (const { digest } of places) assert.equal(digest, before[spare].digest, `step ${step} left a torn file`);
}

async function assertUndoRestores({ root, quarantine, before }, step) {
  const result = await undoCleanup(quarantine).catch((error) => assert.equal(error.code, 'NOT_FOUND'));
  assert.deepEqual(result?.files.filter(({ problem }) => problem) ?? [], [], `step ${step}`);
  assert.deepEqual(treeOf(root), before, `step ${step}`);
  assert.deepEqual(heldIn(quarantine), [], `step ${step}`);
}

/** Runs `disturb` with each step in turn, until it says that the run had no such step. */
async function atEveryStep({ command, isAcrossDrives }, disturb) {
  for (let step = 1; ; step++) {
    const library = await smallLibrary({ isAcrossDrives });
    if (command === 'undo') await applyCleanup(library.plan);
    const wasDisturbed = await disturb(library, step);
    assertNothingLost(library, step);
    if (!wasDisturbed) assert.equal(library.spare in treeOf(library.root), command === 'undo');
    await assertUndoRestores(library, step);
    if (!wasDisturbed) return assert.ok(step > FEWEST_STEPS, `only ${step} steps were seen`);
  }
}

for (const isAcrossDrives of [false, true]) {
  describe(
    isAcrossDrives ? 'across file systems' : 'on one file system',
    isAcrossDrives ? NEEDS_OTHER_DRIVE : {},
    () => {
      for (const [command, hasLinks] of [
        ['apply', true],
        ['undo', true],
        ['undo', false],
      ]) {
        test(`SIGKILL at each step of ${command}${hasLinks ? '' : ' without hard links'} loses nothing`, () =>
          atEveryStep({ command, isAcrossDrives }, ({ plan }, step) => wasKilled(command, plan, step, hasLinks)));
      }

      for (const command of ['apply', 'undo']) {
        const failing =
          (code, fails) =>
          async ({ plan }, step) => {
            let steps = 0;
            const before = (name) => {
              if (fails(++steps, step, name)) throw systemError(code, name);
            };
            const run = () => (command === 'apply' ? applyCleanup(plan) : undoCleanup(plan.quarantine));
            await withIntercepted(before, run).catch((error) => assert.equal(error.code, 'BAD_QUARANTINE'));
            return steps >= step;
          };

        test(`a disk that fills at each step of ${command} loses nothing`, () =>
          atEveryStep(
            { command, isAcrossDrives },
            failing('ENOSPC', (now, step, name) => now >= step && name !== 'unlink'),
          ));

        test(`an I/O error at each step of ${command} loses nothing`, () =>
          atEveryStep(
            { command, isAcrossDrives },
            failing('EIO', (now, step) => now === step),
          ));
      }
    },
  );
}

test('a clean-up that was killed at any step can be run again', NEEDS_OTHER_DRIVE, async () => {
  for (let step = 1, isDone = false; !isDone; step++) {
    const library = await smallLibrary({ isAcrossDrives: true });
    isDone = !(await wasKilled('apply', library.plan, step));
    await applyCleanup(library.plan);
    assert.deepEqual(heldIn(library.quarantine), [library.quarantine + library.spare], `step ${step}`);
    assert.deepEqual(Object.keys(treeOf(library.root)), [library.keeper], `step ${step}`);
    await assertUndoRestores(library, step);
  }
});
