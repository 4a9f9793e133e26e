/* global document, axe, innerWidth, innerHeight */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import axeCore from 'axe-core';
import { createLocalInspector } from '../../dist/verify/local-inspector.js';
import { heldIn, treeOf, writeFile } from '../cleanup/trees.js';
import { launchBrowser, NEEDS_BROWSER } from '../helpers/browser.js';
import { scratchFolder } from '../helpers/folders.js';
import { madeUpReport, SAFE } from './made-up.js';
import { served, serving, waitingServer } from './serve.js';

const LAPTOP = { width: 1366, height: 768 };
const PHONE = { width: 360, height: 700 };

describe('the review page', NEEDS_BROWSER, () => {
  let browser, page, base;
  const faults = [];
  // One tab serves all tests, since a new one costs more than most of them.
  before(async () => {
    browser = await launchBrowser();
    page = await browser.newPage({ reducedMotion: 'reduce' });
    page.setDefaultTimeout(120_000);
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on(
      'console',
      (message) => /Content Security Policy|Trusted/.test(message.text()) && faults.push(message.text()),
    );
    page.on(
      'request',
      (request) => /^blob:/.test(request.url()) || request.url().startsWith(base) || faults.push(request.url()),
    );
  });
  after(() => browser?.close());

  /** Fails the test on a script error, a breach of the page's policy, or a request to anywhere else. */
  async function open(t, url, viewport = LAPTOP) {
    await page.goto('about:blank');
    base = url;
    t.after(() => assert.deepEqual(faults.splice(0), []));
    await page.setViewportSize(viewport);
    await page.emulateMedia({ colorScheme: 'light' });
    await page.goto(url);
  }

  const card = (name) => page.getByRole('article', { name, exact: true });
  const press = (name, scope = page) => scope.getByRole('button', { name, exact: true }).click();
  const openTab = (name) => page.locator('.tab', { hasText: name }).click();
  const sees = (text, scope = page) => scope.getByText(text).first().waitFor();
  const videoTimes = () => page.$$eval('video', (videos) => videos.map(({ currentTime }) => currentTime));
  const playsPast = (seconds) =>
    page.waitForFunction((least) => document.querySelector('video').currentTime > least, seconds);
  const seek = (seconds) => page.getByRole('slider', { name: 'Position' }).fill(String(seconds));

  /** Presses a key, and waits until its effect shows. */
  async function type(key, text, scope = page) {
    await page.keyboard.press(key);
    await sees(text, scope);
    await page.locator('.detail-body[aria-busy=true], .task').first().waitFor({ state: 'detached' });
  }

  function assertNear(actual, expected, slack) {
    assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);
  }

  async function assertAccessible(schemes = ['light']) {
    if (await page.evaluate(() => typeof axe === 'undefined')) await page.evaluate(axeCore.source);
    for (const colorScheme of schemes) {
      await page.emulateMedia({ colorScheme });
      const { violations } = await page.evaluate(() => axe.run({ resultTypes: ['violations'], preload: false }));
      const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
      assert.deepEqual(
        serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme}, ${id}: ${html}`)),
        [],
      );
    }
  }

  test('shows progress, then why a copy is kept and what the others add, without scrolling', async (t) => {
    const { report } = await served(t, ['original.mp4', 'trimmed.mp4', 'tracks.mkv']);
    const [group] = report.groups;
    group.keepReason = 'it has the most detail';
    const details = { audioLanguages: ['deu'], subtitleLanguages: ['spa'], chapters: 0, camera: '<b>Camera</b>' };
    const additions = [{ kind: 'subtitles', reason: 'it has Spanish subtitles' }];
    Object.assign(
      group.files.find(({ subtitleTracks }) => subtitleTracks),
      { details, additions, adds: ['subtitles'] },
    );
    const { server, url } = await waitingServer(t);
    server.showProgress({ phase: 'hashing', done: 1200, total: 3000, path: '/videos/now.mp4' });
    await open(t, url);
    await sees('1,200 of 3,000');
    await assertAccessible();
    await server.showReport(report);

    await card('trimmed.mp4').locator('h2').click();
    for (const text of [
      'Kept because it has the most detail',
      'It has Spanish subtitles',
      'German',
      '<b>Camera</b>',
      'Trimmed: lacks 0:04',
    ]) {
      const { y, height } = await page.locator('.cards').getByText(text).boundingBox();
      assert.ok(y > 0 && y + height < (await page.evaluate(() => innerHeight)), text);
    }
    await page.waitForFunction(
      () => [...document.querySelectorAll('.strip img')].filter((img) => img.naturalWidth).length === 9,
    );
    assert.deepEqual(await page.locator('.strip > *').allTextContents(), [
      ...['0:02', '0:06', '0:10', '0:14', '0:18'],
      ...['Not in this copy', '0:02', '0:06', '0:10', '0:14'],
    ]);
    await assertAccessible(['light', 'dark']);
  });

  test('moves, undoes and ignores by mouse, and shows a name like a tag as text', async (t) => {
    const name = '<img src=x onerror=alert(1)>.mp4';
    const { url, root, paths, quarantine, rescan } = await served(t, [
      ['original.mp4', `<b>${name}`],
      ['small.mp4', `<i>/${name}`],
    ]);
    const tree = treeOf(root);
    await open(t, url);
    await press('Move', card(name));
    await sees(`Moved ${name}`);
    await sees('Done', page.locator('.row'));
    await sees('1 of 1 done');
    assert.deepEqual(heldIn(quarantine), [quarantine + paths[1]]);

    await press('Undo');
    await sees(`Put back ${name}`);
    assert.deepEqual(treeOf(root), tree);

    await press('Not a duplicate', card(name));
    await sees(`Marked ${name}`);
    assert.deepEqual((await rescan()).groups, []);
    await press('Unmark', card(name));
    await sees(`Unmarked ${name}`);
    assert.equal(await page.locator('h1').textContent(), `<b>${name}`);
    assert.equal(await page.locator('img[src="x"], b').count(), 0);
  });

  test('does it all by keyboard, asks before a track would be lost, and comes back after a reload', async (t) => {
    const { url, paths, quarantine } = await served(t, [
      'original.mp4',
      'medium.mp4',
      'tracks.mkv',
      'other.mp4',
      'other-small.mp4',
    ]);
    await open(t, url);
    await card('medium.mp4').waitFor();
    await type('a', 'subtitle', page.getByRole('dialog'));
    await assertAccessible();
    await page.keyboard.press('Escape');
    assert.deepEqual(heldIn(quarantine), []);
    await type('a', 'Something would be lost');
    for (const key of ['Tab', 'Tab']) await page.keyboard.press(key);
    await type('Enter', 'Moved 2 copies');
    assert.deepEqual(heldIn(quarantine).sort(), [quarantine + paths[1], quarantine + paths[2]]);

    const title = page.locator('h1');
    await type('ArrowDown', 'other.mp4', title);
    await type('s', '2 of 2 done');
    await type('b', 'Unmarked other-small.mp4');
    await type('k', 'other-small.mp4', title);
    await page.reload();
    await sees('other-small.mp4', title);
    await type('u', 'Put back 2 copies');
    assert.deepEqual(heldIn(quarantine), []);

    await type('ArrowUp', 'original.mp4', title);
    await page.keyboard.press('ArrowRight');
    await page.locator('.card:last-of-type[aria-current=true]').waitFor();
    await page.keyboard.press('/');
    await page.keyboard.type('quake');
    await sees('Nothing matches the filter');
    assert.deepEqual(heldIn(quarantine), []);
  });

  test('sets a rule, moves a pair of folders in bulk, rescans, puts back and purges', async (t) => {
    const entries = ['Photos', 'Backup'].flatMap((folder) =>
      ['original.mp4', 'other.mp4'].map((kind) => [kind, `${folder}/${kind}`]),
    );
    const { url, root, paths, quarantine } = await served(t, entries);
    await open(t, url);
    await press('Keeper rules');
    await page.getByLabel('Prefer a folder').fill(join(root, 'Photos'));
    await press('Add');
    await assertAccessible();
    await press('Apply to all groups');
    await sees('The rules changed');
    await openTab('Folders');
    await sees('Backup has 2 videos that are all in Photos');
    await assertAccessible();
    await press('Move the safe ones');
    await sees(/2 copies .* will move/);
    await assertAccessible(['dark']);
    await press('Check and move');
    await sees('Moved 2 copies');
    await press('Rescan');
    await sees('2 videos');
    await sees('2 of 2 done');

    await openTab('Quarantine');
    await press('Put back', page.getByRole('listitem').filter({ hasText: 'other.mp4' }));
    await sees('Put back other.mp4');
    await assertAccessible();
    await press('Purge…');
    assert.ok(await page.getByRole('button', { name: 'Delete 1 file' }).isDisabled());
    await page.getByLabel('cannot be undone').check();
    await assertAccessible();
    await press('Delete 1 file');
    await sees('The quarantine is empty');
    assert.deepEqual([paths.map((path) => fs.existsSync(path)), heldIn(quarantine)], [[true, true, false, true], []]);
  });

  test('shows the check from end to end with its estimate, through a reload, and cancels it', async (t) => {
    const { report, root } = await served(t, ['original.mp4', 'small.mp4']);
    // The real inspector, after a start that lasts until it is cancelled.
    const real = await createLocalInspector();
    t.after(() => real.close());
    const inspect = async (a, b, depth, options) => {
      let share = 0;
      const timer = setInterval(() => options.onProgress((share += (0.9 - share) / 50)), 100);
      await new Promise((resolve) => options.signal.addEventListener('abort', resolve));
      clearInterval(timer);
      return real.inspect(a, b, depth, options);
    };
    const { url } = await serving(t, report, { cache: false, inspector: { inspect, close() {} } });
    const tree = treeOf(root);
    await open(t, url);
    await press('Move all that are safe');
    await press('Check and move');
    await sees('Checking from end to end');
    await page.reload();
    await sees(/Checking from end to end · about \d+:\d\d left/);
    await assertAccessible();
    await type('x', 'Cancelled');
    assert.deepEqual(treeOf(root), tree);
  });

  test('plays two copies in step, with the sound of either', async (t) => {
    const { url, server, report } = await served(t, ['original.mp4', 'trimmed.mp4', 'tracks.mkv']);
    const { files } = report.groups[0];
    files.sort((a, b) => Number(b === files[0]) - Number(a === files[0]) || a.audioTracks - b.audioTracks);
    await server.showReport(report);
    await open(t, url);
    await seek(1);
    await sees('Not in this video', page.locator('.pane').last());
    await seek(10);
    await press('Play');
    await playsPast(11);
    await press('Pause');
    await page.waitForFunction(() => {
      const [left, right] = document.querySelectorAll('video');
      return left.paused && right.paused && Math.abs(left.currentTime - right.currentTime - 4) < 0.2;
    });

    await card('tracks.mkv').locator('h2').click();
    await page.getByLabel('Sound', { exact: true }).selectOption('Hear right');
    await press('Play');
    await playsPast(0.5);
    const heard = await page.$$eval('video', (videos) =>
      videos.map((v) => !v.muted && v.webkitAudioDecodedByteCount > 0),
    );
    assert.deepEqual([heard, await page.getByText('Converted preview').count()], [[false, true], 0]);
  });

  test('plays a format that the browser lacks, and steps through its full-size frames', async (t) => {
    await open(t, (await served(t, ['original.mp4', 'old.avi'])).url);
    await seek(15);
    await page.keyboard.press(' ');
    await sees('Converted preview', page.locator('.pane').last());
    await playsPast(17);
    await page.keyboard.press(' ');
    const [left, right] = await videoTimes();
    assertNear(left - right, 16, 1);

    await seek(10);
    await press('Look closer');
    const [dialog, frames] = [page.getByRole('dialog'), page.locator('.layer img')];
    await sees('0:10.04', dialog);
    await type('.', '0:10.12', dialog);
    await press('1:1');
    await page.waitForFunction(() => [...document.querySelectorAll('.layer img')].every((img) => img.naturalWidth));
    const sizes = await frames.evaluateAll((images) => images.map((img) => [img.naturalWidth, img.clientWidth]));
    assert.deepEqual(sizes, [
      [320, 320],
      [160, 320],
    ]);
    await page.getByLabel('Position of the wipe').fill('30');
    assert.match(await page.locator('.layer.b').evaluate(({ style }) => style.clipPath), /30%/);
    await assertAccessible();
    await press('Full screen', dialog);
    await page.waitForFunction(() => document.fullscreenElement);
    await press('Close');
    await page.waitForFunction(() => !document.fullscreenElement);
  });

  test("draws a version's timelines and jumps to where they differ, and a part on its host's", async (t) => {
    const { url, server, report, paths } = await served(t, ['original.mp4', 'trimmed.mp4']);
    const [a, b] = report.groups[0].files;
    const span = (startSeconds, endSeconds) => ({ startSeconds, endSeconds });
    const segments = [
      { a: span(0, 8), b: span(0, 8) },
      { a: span(12, 20), b: span(8, 16) },
    ];
    const [inHost, inPart] = [
      { path: paths[0], ...span(4, 20), coverage: 0.8 },
      { path: paths[1], ...span(0, 16), coverage: 1 },
    ];
    const versions = [{ a, b, segments, differences: ['recut'] }];
    await server.showReport({ ...report, groups: [], versions, overlaps: [{ a: inHost, b: inPart, differences: [] }] });
    const assertDrawnAt = async (selector, start, end) => {
      const [lane, bar] = await Promise.all(
        ['.lane', selector].map((part) => page.locator(part).first().boundingBox()),
      );
      assertNear(((bar.x - lane.x) / lane.width) * 20, start, 0.1);
      assertNear((bar.width / lane.width) * 20, end - start, 0.1);
    };
    await open(t, url);
    await press('Only A: 0:08 to 0:12');
    await assertDrawnAt('.own', 8, 12);
    await sees('Not in this video', page.locator('.pane').last());
    await playsPast(8.5);
    await assertAccessible();

    await type(']', 'Part 1');
    await assertDrawnAt('.bar', 4, 20);
    assert.equal(await page.getByRole('button', { name: /^Move/ }).count(), 0);
    await seek(3);
    await page.waitForFunction(
      () => [...document.querySelectorAll('video')].map((v) => Math.round(v.currentTime)).join() === '7,3',
    );
    await assertAccessible();
  });

  test('holds only a screenful of 5,000 groups or 500 copies, and fits a phone', async (t) => {
    const groups = Array.from({ length: 5000 }, (_, i) => [[`a/${i}.mp4`], [`b/${i}b.mp4`, SAFE]]);
    groups[0].push(...Array.from({ length: 498 }, (_, i) => [`b/${'long name '.repeat(9)}${i}.mp4`, SAFE]));
    await open(t, (await serving(t, madeUpReport(scratchFolder(), groups))).url, PHONE);
    const assertFits = async () => {
      const widest = await page.$$eval('html, .detail, .list', (parts) => Math.max(...parts.map((e) => e.scrollWidth)));
      assert.ok(widest <= (await page.evaluate(() => innerWidth)), `${widest} pixels wide`);
    };
    await sees('0 of 5,000 done');
    await press('Filter');
    await assertFits();
    await assertAccessible();
    await page.getByRole('listbox').getByRole('option').first().click();
    await sees('Show more (491 left)');
    await assertFits();
    await assertAccessible();
    await press('List');
    await page.getByRole('listbox').evaluate((list) => (list.scrollTop = list.scrollHeight));
    await page.getByTitle('4999.mp4').click();
    await card('4999b.mp4').waitFor();
    assert.ok((await page.locator('.row').count()) < 30);
  });

  test('says when there is nothing, and what was skipped', async (t) => {
    const { url, root } = await served(t, []);
    await open(t, url);
    await sees('No videos found');
    writeFile(join(root, 'empty.mp4'), '');
    await press('Rescan');
    await sees('No duplicates');
    await openTab('Skipped');
    assert.match(await page.getByRole('listitem').textContent(), /empty\.mp4.*empty/i);
  });

  test('says why a scan failed, why a file stayed, and that the server has gone', async (t) => {
    const failed = await waitingServer(t);
    failed.server.showFailure('no working ffmpeg was found');
    await open(t, failed.url);
    await sees('no working ffmpeg was found', page.getByRole('alert'));

    const { url, paths, server } = await served(t, ['original.mp4', 'small.mp4']);
    await open(t, url);
    fs.rmSync(paths[0]);
    await press('Move');
    await sees('No such file', page.getByRole('alert'));
    assert.ok(fs.existsSync(paths[1]));
    await assertAccessible(['light', 'dark']);
    await server.close();
    await press('Move');
    await sees('no longer running', page.getByRole('alert'));
  });
});
