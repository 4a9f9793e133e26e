import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, groupNames, sample } from '../helpers/samples.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';

const folder = await folderWith({ '1.mp4': 'a', '2.mp4': 'a-small', '3.mp4': 'b' });
// A closer look at a transport stream needs ffprobe as well.
await makeCopy(await sample('b'), join(folder, '4.ts'), { filter: 'scale=160:-2' });
const GROUPS = [
  ['1.mp4', '2.mp4'],
  ['3.mp4', '4.ts'],
];
const checksOf = ({ checks }) =>
  Object.fromEntries(checks.map(({ name, status, message }) => [name, `${status}: ${message}`]));

test('with no ffmpeg on PATH the packaged one does the work', async () => {
  const user = cliUser({ PATH: scratchFolder(), VIDTWIN_FFMPEG: '', VIDTWIN_FFPROBE: '' });
  assert.deepEqual(groupNames(await user.json([folder]), folder).sort(), GROUPS);
  const { ffmpeg, ffprobe } = checksOf(await user.json(['doctor']));
  assert.match(ffmpeg, /^ok: .* from (@ffmpeg-installer\/ffmpeg|ffmpeg-static)/);
  assert.match(ffprobe, /^ok: .* from ffprobe-static/);
});

test('the packaged ffmpeg keeps the last frame, so a clip of one frame matches its copy', async () => {
  const clips = scratchFolder();
  await makeCopy(await makeVideo(join(clips, 'a.mp4'), { seconds: 1 / 25, fps: 25 }), join(clips, 'b.mkv'));
  const user = cliUser({ PATH: scratchFolder(), VIDTWIN_FFMPEG: '', VIDTWIN_FFPROBE: '' });
  assert.deepEqual(groupNames(await user.json([clips]), clips)[0]?.sort(), ['a.mp4', 'b.mkv']);
});

test('the TypeScript kernel gives the same report, and a missing or outdated addon is mentioned once', async () => {
  const usual = await cliUser().json([folder]);
  assert.deepEqual(groupNames(usual, folder).sort(), GROUPS);
  const expected = { ...usual, stats: { ...usual.stats, kernel: 'typescript' } };
  const noAddon = { VIDTWIN_NATIVE: '', VIDTWIN_ADDON: join(folder, 'gone.node') };
  const outdated = { VIDTWIN_NATIVE: '', VIDTWIN_ADDON: join(scratchFolder(), 'outdated.cjs') };
  writeFileSync(outdated.VIDTWIN_ADDON, "module.exports = { vectors: ['portable'], createKernel: () => ({}) };");
  for (const [env, warnings] of [
    [{ VIDTWIN_NATIVE: '0' }, 0],
    [noAddon, 1],
    [outdated, 1],
  ]) {
    const { stdout, stderr } = await cliUser(env).run([folder, '--format', 'json']);
    assert.deepEqual(JSON.parse(stdout), expected);
    assert.equal(stderr.match(/TypeScript kernel/g)?.length ?? 0, warnings);
  }
  assert.match(checksOf(await cliUser(noAddon).json(['doctor'])).kernel, /^warning: .*npm rebuild/);
});

test('an ffmpeg that does not work stops the scan with the remedy, and doctor fails', async () => {
  const user = cliUser({ VIDTWIN_FFMPEG: join(folder, 'gone') });
  const scanned = await user.run([folder]);
  assert.deepEqual([scanned.status, scanned.stdout], [1, '']);
  assert.match(scanned.stderr, /gone: .*Point VIDTWIN_FFMPEG at a working ffmpeg.*\n$/);
  const examined = await user.run(['doctor']);
  assert.equal(examined.status, 1);
  assert.match(examined.stdout, /ffmpeg +failed .*VIDTWIN_FFMPEG.*\n +ffprobe +ok /);
});
