import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { scan, watch } from '../../dist/index.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, groupNames, isolated, sample } from '../helpers/samples.js';
import { wrappedTools } from '../helpers/wrappers.js';
import { inWords, watching } from './setup.js';

// A step that must cause no event is followed by one that must, and the next event has to be that one.
for (const [mode, options] of Object.entries({ events: {}, polling: { poll: 0.1 } })) {
  describe(`with ${mode}`, () => {
    test('arrivals get the groups of a scan, and renames and deletions are followed', async (t) => {
      const top = await folderWith({ 'a.mp4': 'a', 'old/b.mp4': 'b', 'old/b-small.mp4': 'b-small' });
      const tools = await wrappedTools();
      const {
        report,
        next,
        told,
        toldInAnyOrder,
        options: used,
      } = await watching(t, top, [top], { ...options, ...tools.options });
      assert.deepEqual(groupNames(report, top), [['old/b.mp4', 'old/b-small.mp4']]);

      await folderWith({ 'new/deep/caf\udce9.mp4': 'a-small' }, top);
      const arrival = await next();
      assert.equal(inWords(arrival, top), 'arrived new/deep/caf\udce9.mp4 = a.mp4');
      const starts = tools.starts().length;
      const { groups } = await scan([top], used);
      assert.deepEqual(
        arrival.groups,
        groups.filter(({ files }) => files[0].path.endsWith('a.mp4')),
      );

      fs.renameSync(join(top, 'a.mp4'), join(top, 'old/kept.mp4'));
      assert.equal(await told(), 'renamed a.mp4 old/kept.mp4');
      fs.renameSync(join(top, 'new'), join(top, 'newer'));
      assert.equal(await told(), 'renamed new/deep/caf\udce9.mp4 newer/deep/caf\udce9.mp4');
      fs.rmSync(join(top, 'old/b.mp4'));
      fs.rmSync(join(top, 'newer'), { recursive: true });
      assert.deepEqual(await toldInAnyOrder(2), ['removed newer/deep/caf\udce9.mp4', 'removed old/b.mp4']);
      assert.equal(tools.starts().length, starts);

      await folderWith({ 'again.mp4': 'a-small' }, top);
      assert.equal(await told(), 'arrived again.mp4 = old/kept.mp4');
      await folderWith({ 'again.mp4': 'b' }, top);
      assert.equal(await told(), 'arrived again.mp4 = old/b-small.mp4');
      assert.deepEqual(used.warnings, []);
    });

    test('a drive that goes away loses no video, and is watched again when it is back', async (t) => {
      const top = await folderWith({ 'drive/a.mp4': 'a', 'drive/b.mp4': 'b', 'home/.keep': Buffer.of() });
      const [drive, unplugged] = [join(top, 'drive'), join(top, 'unplugged')];
      const { told, toldInAnyOrder } = await watching(t, top, [drive, join(top, 'home')], options);
      fs.renameSync(drive, unplugged);
      assert.equal(await told(), 'disconnected drive');
      // The folder that it was mounted on.
      fs.mkdirSync(drive);
      await folderWith({ 'home/a-small.mp4': 'a-small' }, top);
      assert.equal(await told(), 'arrived home/a-small.mp4 = drive/a.mp4 (offline)');

      fs.rmSync(join(unplugged, 'b.mp4'));
      await folderWith({ 'meanwhile.mp4': 'b-small' }, unplugged);
      fs.renameSync(unplugged, drive);
      assert.equal(await told(), 'reconnected drive');
      assert.deepEqual(await toldInAnyOrder(2), ['arrived drive/meanwhile.mp4', 'removed drive/b.mp4']);
      await folderWith({ 'b.mp4': 'b' }, drive);
      assert.equal(await told(), 'arrived drive/b.mp4 = drive/meanwhile.mp4');
    });
  });
}

test('a file is read only once it has stopped growing', async (t) => {
  const top = await folderWith({ 'a.mp4': 'a' });
  const bytes = fs.readFileSync(await sample('a-small'));
  const { told } = await watching(t, top, [top], { settleSeconds: 3 });
  const event = told();
  const step = Math.ceil(bytes.length / 40);
  for (let at = 0; at < bytes.length; at += step, await sleep(100)) {
    fs.appendFileSync(join(top, 'slow.mp4'), bytes.subarray(at, at + step));
  }
  assert.equal(await event, 'arrived slow.mp4 = a.mp4');
});

test('what a scan passes over is passed over, and a second name is no duplicate', async (t) => {
  const top = await folderWith({ 'a.mp4': 'a' });
  const { told } = await watching(t, top, [top], { exclude: ['samples'] });
  const passedOver = {
    ...{ 'q/.vidtwin-quarantine': Buffer.of(), 'q/a.mp4': 'a', 'x/samples/a.mp4': 'a', '@eaDir/a.mp4': 'a' },
    ...{ 'b.mp4.part': 'b', 'b.mp4': Buffer.of(), 'code.ts': Buffer.from('let x;') },
  };
  await folderWith(passedOver, top);
  fs.linkSync(join(top, 'a.mp4'), join(top, 'hard.mp4'));
  fs.symlinkSync(top, join(top, 'loop'));
  fs.chmodSync(join(top, 'a.mp4'), 0o600);
  const event = told();
  await sleep(1500);
  fs.renameSync(join(top, 'b.mp4.part'), join(top, 'b.mp4'));
  assert.equal(await event, 'arrived b.mp4');

  await folderWith({ 'junk.mp4': Buffer.from('no video'), 'junk2.mp4': Buffer.from('no video') }, top);
  assert.equal(await told(), 'arrived junk.mp4 NOT_VIDEO');
  assert.equal(await told(), 'arrived junk2.mp4 NOT_VIDEO = junk.mp4');
  fs.rmSync(join(top, 'a.mp4'));
  assert.equal(await told(), 'renamed a.mp4 hard.mp4');
});

test('with references, an arrival on either side is matched against the other side only', async (t) => {
  const top = await folderWith({ 'have/a.mp4': 'a', 'new/b.mp4': 'b' });
  const { told, next } = await watching(t, top, [join(top, 'new')], { refs: [join(top, 'have')], cache: false });
  await folderWith({ 'new/a-small.mp4': 'a-small' }, top);
  assert.equal(await told(), 'arrived new/a-small.mp4 = have/a.mp4');
  await folderWith({ 'new/b-small.mp4': 'b-small' }, top);
  assert.equal(await told(), 'arrived new/b-small.mp4');
  await folderWith({ 'have/b.mp4': 'b' }, top);
  const arrival = await next();
  assert.deepEqual(
    [inWords(arrival, top), arrival.reference],
    ['arrived have/b.mp4 = new/b-small.mp4 = new/b.mp4', true],
  );
});

test('a folder that is replaced by another of its name is still watched', async (t) => {
  const top = await folderWith({ 'inbox/a.mp4': 'a' });
  const { told } = await watching(t, top);
  fs.renameSync(join(top, 'inbox'), join(top, 'done'));
  fs.mkdirSync(join(top, 'inbox'));
  assert.equal(await told(), 'renamed inbox/a.mp4 done/a.mp4');
  const event = told();
  await sleep(3000);
  await folderWith({ 'inbox/a.mp4': 'a-small' }, top);
  assert.equal(await event, 'arrived inbox/a.mp4 = done/a.mp4');
});

test('a video that arrives during the first scan is not missed', async (t) => {
  const [top, late] = [await folderWith({ 'a.mp4': 'a' }), await sample('a-small')];
  const onProgress = ({ phase, done }) =>
    phase === 'hashing' && done === 0 && fs.copyFileSync(late, join(top, 'late.mp4'));
  const { report, told } = await watching(t, top, [top], { onProgress });
  assert.deepEqual([report.stats.files, await told()], [1, 'arrived late.mp4 = a.mp4']);
});

test('with offline, an arrival is matched against the cached videos of an unplugged drive', async (t) => {
  const top = await folderWith({ 'drive/a.mp4': 'a', 'home/.keep': Buffer.of() });
  const { cache } = isolated();
  await scan([top], isolated({ cache }));
  fs.rmSync(join(top, 'drive'), { recursive: true });
  const { told } = await watching(t, top, [join(top, 'home')], { cache, offline: true });
  await folderWith({ 'home/a-small.mp4': 'a-small' }, top);
  assert.equal(await told(), 'arrived home/a-small.mp4 = drive/a.mp4 (offline)');
});

test('a signal ends the watch, and bad options and paths are refused', async (t) => {
  const top = scratchFolder();
  const { next, stop } = await watching(t, top);
  const waiting = next();
  stop.abort();
  await assert.rejects(waiting, { code: 'CANCELLED' });
  await assert.rejects(watch([top], isolated({ poll: 'yes' })).next(), /poll must be a number/);
  await assert.rejects(watch([top], isolated({ settleSeconds: -1 })).next(), /settleSeconds must be/);
  await assert.rejects(watch([join(top, 'missing')], isolated()).next(), { code: 'NOT_FOUND' });
});
