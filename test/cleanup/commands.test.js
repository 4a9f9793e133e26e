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
    ['subtitled.mkv', 'sub/\x1b[31mred.mkv'],
    'other.mp4',
  );
  const [before, quarantine] = [treeOf(root), join(root, 'spare')];
  const held = await user.run(['clean', report, '--quarantine', quarantine, '--dry-run']);
  assert.match(held.stdout, /\nleave .*\n +it has 1 subtitle track.*\(--accept subtitles\)\n.*Nothing to move/s);
  assert.ok(held.stdout.endsWith(`: vidtwin clean ${report} --quarantine ${quarantine} --accept subtitles\n`));

  const clean = ['clean', report, '--quarantine', quarantine, '--accept', 'subtitles'];
  const dry = await user.run(clean);
  assert.equal(dry.status, 0);
  assert.ok(dry.stdout.startsWith(`In ${root}/\n`));
  assert.match(
    dry.stdout,
    /\nkeep +320x180 +0:20 +h264 .* original\.mp4\n +\w.*\nmove +160x90 .* sub\/\\x1b\[31mred\.mkv\n +warning/,
  );
  assert.ok(dry.stdout.endsWith(`: vidtwin ${clean.join(' ')} --apply\n`));
  assert.match(dry.stderr, /warning: .*subtitle/);
  assert.ok(!(dry.stdout + dry.stderr).includes('\x1b'));
  assert.ok((await user.run(clean, { env: { FORCE_COLOR: '1', NO_COLOR: '' } })).stdout.includes('\x1b[32mkeep'));
  assert.deepEqual(treeOf(root), before);

  const { version, applied, groups } = JSON.parse((await user.run([...clean, '--apply', '--json'])).stdout);
  assert.deepEqual([version, applied, groups[0].moves[0].quarantinePath], [1, true, quarantine + paths[1]]);
  assert.deepEqual((await user.json(['scan', root])).groups, []);
  const wouldUndo = await user.json(['undo', quarantine, '--dry-run']);
  assert.deepEqual([wouldUndo.applied, wouldUndo.files.map(({ path }) => path)], [false, [paths[1]]]);
  assert.deepEqual(heldIn(quarantine), [quarantine + paths[1]]);

  const undone = await user.run(['undo', quarantine]);
  assert.deepEqual([undone.status, undone.stderr], [0, '']);
  assert.deepEqual(heldIn(quarantine), []);
  fs.rmSync(quarantine, { recursive: true });
  assert.deepEqual(treeOf(root), before);
});

test('repeated --keep gives rules in order, and list and purge finish what clean began', async () => {
  const { root, paths, user, report } = await scanned(
    'original.mp4',
    ['medium.mp4', 'nas/b.mp4'],
    ['small.mp4', 'nas/c.mp4'],
  );
  const quarantine = newQuarantine();
  const keep = ['--keep', join(root, 'nas'), '--keep', 'smallest'];
  const [group] = (await user.json(['clean', report, '--quarantine', quarantine, ...keep, '--apply'])).groups;
  assert.equal(group.keeper, paths[2]);
  const listed = await user.run(['quarantine', 'list', quarantine]);
  assert.match(listed.stdout, /\d{4}-\d\d-\d\d \d\d:\d\d .* nas\/b\.mp4 +\(kept: nas\/c\.mp4\).*holds 2 files/s);

  const purge = ['quarantine', 'purge', quarantine];
  assert.match((await user.run(purge)).stdout, /Would delete 2 files.*purge \S+ --apply\n$/s);
  assert.match((await user.run([...purge, '--older-than', '30d', '--apply'])).stdout, /^Nothing to delete/);
  fs.renameSync(paths[2], `${paths[2]}.away`);
  assert.equal((await user.run([...purge, '--apply'])).status, 1);
  assert.equal(heldIn(quarantine).length, 2);
  fs.renameSync(`${paths[2]}.away`, paths[2]);
  assert.equal((await user.json([...purge, '--apply'])).applied, true);
  assert.deepEqual(heldIn(quarantine), []);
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
    [['clean', root, '--quarantine', quarantine], /a folder, not a report/],
    [['clean', report, '--quarantine', quarantine, '--accept', 'all'], /--accept must be one of/],
    [['clean', report, '--quarantine', quarantine, '--dry-run', '--apply'], /cannot be used with/],
    [['undo', quarantine], /no such file/],
    [['undo', root], /not a quarantine/],
    [['quarantine', 'purge', root, '--apply'], /not a quarantine/],
    [['quarantine', 'purge', scratchFolder(), '--older-than', '3m'], /--older-than must be an age/],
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
