import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { heldIn, newQuarantine, treeOf, writeFile } from './trees.js';
import { videoFolder } from './videos.js';

async function scanned(...entries) {
  const [user, folder, report] = [cliUser(), await videoFolder(...entries), join(scratchFolder(), 'report.json')];
  fs.writeFileSync(report, JSON.stringify(await user.json(['scan', folder.root])));
  return { ...folder, user, report };
}

test('clean shows its plan, moves with --apply, hides the quarantine from scans, and undo restores the tree', async () => {
  const { root, paths, user, report } = await scanned(
    'original.mp4',
    ['tracks.mkv', 'sub/\x1b[31mred.mkv'],
    'other.mp4',
  );
  const [before, quarantine] = [treeOf(root), join(root, 'spare')];
  const clean = ['clean', report, '--quarantine', quarantine];

  const dry = await user.run(clean);
  assert.equal(dry.status, 0);
  assert.match(
    dry.stdout,
    /^keep +\S+original\.mp4\nmove +\S+sub\/\\x1b\[31mred\.mkv .*\n +warning: it has 1 audio.*Add --apply/s,
  );
  assert.match(dry.stderr, /warning: .*audio track/);
  assert.ok(!(dry.stdout + dry.stderr).includes('\x1b'));
  assert.deepEqual(treeOf(root), before);

  const { version, applied, groups } = await user.json([...clean, '--apply']);
  assert.deepEqual([version, applied, groups[0].moves[0].quarantinePath], [1, true, quarantine + paths[1]]);
  assert.deepEqual(heldIn(quarantine), [quarantine + paths[1]]);
  assert.deepEqual((await user.json(['scan', root])).groups, []);

  const undone = await user.run(['undo', quarantine]);
  assert.deepEqual([undone.status, undone.stderr], [0, '']);
  assert.deepEqual(heldIn(quarantine), []);
  fs.rmSync(quarantine, { recursive: true });
  assert.deepEqual(treeOf(root), before);
});

test('a changed file makes clean exit 1 and a blocked one makes undo exit 1, after doing the rest', async () => {
  const { paths, user, report } = await scanned('original.mp4', 'small.mp4', 'other.mp4', 'other-small.mp4');
  const quarantine = newQuarantine();
  fs.appendFileSync(paths[0], 'x');
  const cleaned = await user.run(['clean', report, '--quarantine', quarantine, '--apply']);
  assert.equal(cleaned.status, 1);
  assert.match(cleaned.stderr, /original\.mp4: its size has changed since the scan/);
  assert.deepEqual(heldIn(quarantine), [quarantine + paths[3]]);

  writeFile(paths[3]);
  const undone = await user.run(['undo', quarantine]);
  assert.equal(undone.status, 1);
  assert.match(undone.stderr, /other-small\.mp4: another file now has that name/);
});

test('ignore keeps two videos apart through renames and a cleared cache, until it is removed', async () => {
  const { root, paths, user } = await scanned('original.mp4', 'small.mp4');
  const groupCount = async () => (await user.json(['scan', root])).groups.length;
  assert.equal((await user.run(['ignore', ...paths])).status, 0);
  assert.equal(await groupCount(), 0);
  fs.renameSync(paths[1], join(root, 'renamed.mp4'));
  assert.equal((await user.run(['cache', 'clear'])).status, 0);
  assert.equal(await groupCount(), 0);

  const { decisions } = await user.json(['ignore', '--list']);
  assert.deepEqual(decisions.flatMap(({ a, b }) => [a.path, b.path]).sort(), paths);
  assert.match((await user.run(['ignore', '--remove', paths[1], paths[0]])).stdout, /^Forgotten/);
  assert.equal(await groupCount(), 1);
});

test('wrong usage gets one line and status 2', async () => {
  const root = scratchFolder();
  const [report, quarantine] = [writeFile(join(root, 'report.json'), '{"version":1,"groups":[]}'), newQuarantine()];
  const cases = [
    [['clean', report], /--quarantine/],
    [['clean', join(root, 'missing.json'), '--quarantine', quarantine], /no such file/],
    [['clean', report, '--quarantine', root], /holds other files/],
    [['clean', report, '--quarantine', quarantine, '--keep', 'biggest'], /--keep must be one of/],
    [['undo', quarantine], /no such file/],
    [['ignore', report], /name two videos/],
    [['ignore', report, report], /one file/],
    [['review', root, '--port', '99999'], /--port/],
  ];
  for (const [args, message] of cases) {
    const { status, stdout, stderr } = await cliUser().run(args);
    assert.deepEqual([status, stdout, stderr.split('\n').length], [2, '', 2], stderr);
    assert.match(stderr, message);
  }
});
