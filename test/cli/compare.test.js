import assert from 'node:assert/strict';
import { linkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fastCuts } from '../../fixtures/scenes.js';
import { makeCopy, makeVideo } from '../../fixtures/videos.js';
import { cliUser } from '../helpers/cli.js';
import { folderWith } from '../helpers/samples.js';

const user = cliUser();
const junk = Buffer.from('no video');
const cwd = await folderWith({ 'a.mp4': 'a', 'a2.mp4': 'a-small', 'b.mp4': 'b', 'junk.mp4': junk, 'junk2.mp4': junk });
const host = await makeVideo(join(cwd, 'host.mp4'), { draw: fastCuts('host'), seconds: 40, size: '160x90' });
await makeCopy(host, join(cwd, 'trimmed.mp4'), { filter: 'trim=start=4,setpts=PTS-STARTPTS,hflip' });
await makeCopy(host, join(cwd, 'clip.mp4'), { filter: 'trim=20:34,setpts=PTS-STARTPTS' });
const text = async (...args) => (await user.run(args, { cwd })).stdout;

test('shows the differences and the time offset of a match', async () => {
  const { matches, differences, offsetSeconds, a, b } = await user.json(['compare', 'host.mp4', 'trimmed.mp4'], {
    cwd,
  });
  assert.deepEqual([matches, differences.sort(), Math.round(offsetSeconds)], [true, ['mirrored', 'trimmed'], 4]);
  assert.deepEqual([a.path, b.width, a.fingerprint], [host, 160, undefined]);
  assert.match(
    await text('compare', 'host.mp4', 'trimmed.mp4'),
    /Match: \d+% alike[^]*mirrored[^]*b starts [34]\.\d s into a/,
  );
  assert.match(await text('compare', 'trimmed.mp4', 'host.mp4'), /a starts [34]\.\d s into b[^]*Only in b/);
  assert.match(
    await text('compare', 'host.mp4', 'trimmed.mp4', '--format', 'csv'),
    /\nmatch,,a,.*\nmatch,,b,.*mirrored/,
  );
});

test('gives the reason when there is no match, and has still done its job', async () => {
  const { status, stdout } = await user.run(['compare', 'a.mp4', 'b.mp4'], { cwd });
  assert.equal(status, 0);
  assert.match(stdout, /\nNo match: \w.*\n$/);
});

test('shows where a clip lies in its host, unless told not to look', async () => {
  assert.match(
    await text('compare', 'clip.mp4', 'host.mp4'),
    /No match[^]*Overlap 1[^]*0:(19|20|21) to 0:3[345] +3\d% of .*host\.mp4/,
  );
  assert.doesNotMatch(await text('compare', 'clip.mp4', 'host.mp4', '--no-parts'), /Overlap/);
});

test('scan --parts reports the clip in every format, and never as a duplicate', async () => {
  const args = ['scan', 'clip.mp4', 'b.mp4', '--refs', 'host.mp4', '--parts'];
  const { groups, overlaps } = await user.json(args, { cwd });
  assert.deepEqual([groups, overlaps.map(({ a, b }) => [a.path, b.path])], [[], [[host, join(cwd, 'clip.mp4')]]]);
  assert.ok(Math.abs(overlaps[0].a.startSeconds - 20) <= 1.5);
  assert.match(await text(...args), /Overlap 1: .* in common\n.*host\.mp4\n.*clip\.mp4\n/);
  assert.match(
    await text(...args, '--format', 'csv'),
    /\noverlap,1,a,.*host\.mp4,+[\d.]+,[\d.]+,0\.3\d*,.*\noverlap,1,b,/,
  );
  assert.equal((await user.json(args.slice(0, -1), { cwd })).overlaps, undefined);
});

test('a file is not its own duplicate', async () => {
  linkSync(join(cwd, 'b.mp4'), join(cwd, 'link.mp4'));
  assert.match(await text('compare', 'b.mp4', 'link.mp4'), /No match: both paths lead to the same file/);
});

test('a file that cannot be decoded is a failure, unless the other has the same bytes', async () => {
  const { status, stderr } = await user.run(['compare', 'a.mp4', 'junk.mp4'], { cwd });
  assert.equal(status, 1);
  assert.match(stderr, /vidtwin: .*junk\.mp4: \w/);
  assert.match(await text('compare', 'junk.mp4', 'junk2.mp4'), /Match: .*every byte is the same/);
});

test('mentions a "not a duplicate" decision', async () => {
  await text('ignore', 'a.mp4', 'a2.mp4');
  assert.match(await text('compare', 'a.mp4', 'a2.mp4'), /Match: [^]*marked as not duplicates/);
});
