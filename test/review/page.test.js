/* global document */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, test } from 'node:test';
import { heldIn, treeOf, writeFile } from '../cleanup/trees.js';
import { launchBrowser, NEEDS_BROWSER } from '../helpers/browser.js';
import { served, waitingServer } from './serve.js';

describe('the review page', NEEDS_BROWSER, () => {
  let browser;
  before(async () => (browser = await launchBrowser()));
  after(() => browser?.close());

  /** Fails the test on a script error, a breach of the page's policy, or a request to anywhere else. */
  async function open(t, url) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 } });
    const faults = [];
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
    page.on(
      'request',
      (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(url) || faults.push(request.url()),
    );
    t.after(async () => {
      await page.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(url);
    return page;
  }

  const card = (page, name) => page.getByRole('article', { name, exact: true });
  const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
  const sees = (scope, text) => scope.getByText(text).first().waitFor();
  const videoTimes = (page) => page.$$eval('video', (videos) => videos.map(({ currentTime }) => currentTime));
  const playsPast = (page, seconds) =>
    page.waitForFunction((least) => document.querySelector('video').currentTime > least, seconds);
  const seek = (page, seconds) => page.getByRole('slider').fill(String(seconds));

  function assertNear(actual, expected, slack) {
    assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);
  }

  test('shows progress, then a group with aligned thumbnails, facts and differences', async (t) => {
    const { report } = await served(t, ['original.mp4', 'trimmed.mp4']);
    const { server, url } = await waitingServer(t);
    server.showProgress({ phase: 'hashing', done: 1200, total: 3000, path: '/videos/now.mp4' });
    const page = await open(t, url);
    await sees(page, '1,200 of 3,000');
    server.showReport(report);

    const [kept, trimmed] = [card(page, 'original.mp4'), card(page, 'trimmed.mp4')];
    await page.waitForFunction(
      () => [...document.querySelectorAll('.strip img')].filter((img) => img.naturalWidth).length === 9,
    );
    assert.deepEqual(await kept.locator('.stamp').allTextContents(), ['0:02', '0:06', '0:10', '0:14', '0:18']);
    assert.deepEqual(await trimmed.locator('.strip > *').allTextContents(), [
      'Not in this copy',
      '0:02',
      '0:06',
      '0:10',
      '0:14',
    ]);
    assert.deepEqual((await kept.locator('.best').allTextContents()).slice(0, 2), ['320×180', '0:20']);
    assert.equal(await trimmed.locator('.best').count(), 0);
    await sees(trimmed, 'Trimmed: lacks 0:04');
  });

  test('quarantines, undoes and ignores by mouse, and shows a name like a tag as text', async (t) => {
    const name = '<img src=x onerror=alert(1)>.mp4';
    const { url, root, paths, quarantine, rescan } = await served(t, [
      ['original.mp4', `<b>${name}`],
      ['small.mp4', `<i>/${name}`],
    ]);
    const [tree, page] = [treeOf(root), await open(t, url)];
    await press(card(page, name), 'Quarantine');
    await sees(page.getByRole('status'), `Moved ${name}`);
    await sees(page.locator('.row'), 'Done');
    assert.deepEqual(heldIn(quarantine), [quarantine + paths[1]]);

    await press(page, 'Undo');
    await sees(page.getByRole('status'), `Put back ${name}`);
    assert.deepEqual(treeOf(root), tree);

    await press(card(page, name), 'Not a duplicate');
    await sees(page.getByRole('status'), `Marked ${name}`);
    assert.deepEqual((await rescan()).groups, []);
    await press(card(page, name), 'Unmark');
    await sees(page.getByRole('status'), `Unmarked ${name}`);
    assert.equal((await rescan()).groups.length, 1);
    assert.equal(await page.locator('h1').textContent(), `<b>${name}`);
    assert.equal(await page.locator('img[src="x"], b, i').count(), 0);
  });

  test('does it all by keyboard, and asks before a track would be lost', async (t) => {
    const { url, paths, quarantine } = await served(t, [
      'original.mp4',
      'medium.mp4',
      'tracks.mkv',
      'other.mp4',
      'other-small.mp4',
    ]);
    const page = await open(t, url);
    const type = async (key, scope, text) => {
      await page.keyboard.press(key);
      await sees(scope, text);
    };
    await card(page, 'medium.mp4').waitFor();
    await type('a', page.getByRole('dialog'), 'It has 1 audio track');
    await page.keyboard.press('Escape');
    await page.locator('#workspace[aria-busy=false]').waitFor();
    assert.deepEqual(heldIn(quarantine), []);
    await page.keyboard.press('a');
    await press(page, 'Quarantine anyway');
    await sees(page.getByRole('status'), 'Moved 2 copies');
    assert.deepEqual(heldIn(quarantine).sort(), [quarantine + paths[1], quarantine + paths[2]]);

    await type('ArrowDown', page.locator('h1'), 'other.mp4');
    await type('n', page.getByRole('status'), 'Marked other-small.mp4');
    await type('b', page.getByRole('status'), 'Unmarked other-small.mp4');
    await type('k', page.locator('h1'), 'other-small.mp4');
    await type('u', page.locator('h1'), 'original.mp4');
    assert.deepEqual(heldIn(quarantine), []);

    await page.getByRole('article').nth(1).locator('h2').click();
    await page.keyboard.press('ArrowRight');
    assert.equal(await page.getByRole('article').nth(2).getAttribute('aria-current'), 'true');
    await page.keyboard.press('ArrowLeft');
    await card(page, 'medium.mp4').locator('h2').click();
    await type('q', page.getByRole('status'), 'Moved medium.mp4');
    await page.keyboard.press('/');
    await page.keyboard.type('quake');
    await sees(page, 'Nothing matches the filter');
    assert.deepEqual(heldIn(quarantine), [quarantine + paths[1]]);
  });

  test('plays two copies in step at the matched offset', async (t) => {
    const page = await open(t, (await served(t, ['original.mp4', 'trimmed.mp4'])).url);
    await seek(page, 1);
    await sees(page.locator('.pane').last(), 'Not in this video');
    await seek(page, 10);
    await press(page, 'Play');
    await playsPast(page, 11);
    const [left, right] = await videoTimes(page);
    assertNear(left - right, 4, 0.5);
    await press(page, 'Pause');
    assert.deepEqual(await page.$$eval('video', (videos) => videos.map(({ paused }) => paused)), [true, true]);
  });

  test('plays a converted preview of a format that the browser lacks, from piece to piece', async (t) => {
    const page = await open(t, (await served(t, ['original.mp4', 'old.avi'])).url);
    await seek(page, 15);
    await page.keyboard.press(' ');
    await sees(page.locator('.pane').last(), 'Converted preview');
    await playsPast(page, 17);
    const [left, right] = await videoTimes(page);
    assertNear(left - right, 16, 0.5);
  });

  test("draws a part on its host's timeline, and plays it there", async (t) => {
    const { url } = await served(t, ['original.mp4', 'clip.mp4'], () => ({ parts: true }));
    const page = await open(t, url);
    await card(page, 'clip.mp4').waitFor();
    const [lane, bar] = await Promise.all(['.lane', '.bar'].map((part) => page.locator(part).boundingBox()));
    assertNear(((bar.x - lane.x) / lane.width) * 20, 5, 1.5);
    assertNear((bar.width / lane.width) * 20, 12, 2);
    assert.equal(await page.getByRole('button', { name: /Quarantine/ }).count(), 0);
    await press(page, 'Play');
    await playsPast(page, 7);
    const [host, part] = await videoTimes(page);
    assertNear(host - part, 5, 0.75);
  });

  test('holds only a screenful of 5,000 groups, or of 500 copies, and reaches the last', async (t) => {
    const { url, server, report, root } = await served(t, ['original.mp4', 'small.mp4']);
    const [keeper, spare] = report.groups[0].files;
    const file = (like, name) => ({ ...like, path: join(root, name) });
    const groups = Array.from({ length: 5000 }, (_, i) => ({
      files: [file(keeper, `${i}.mp4`), file(spare, `${i}b.mp4`)],
    }));
    groups[0].files.push(...Array.from({ length: 498 }, (_, i) => file(spare, `copy ${i}.mp4`)));
    server.showReport({ ...report, groups });
    const page = await open(t, url);
    await press(page, 'Show more (480 left)');
    assert.equal(await page.getByRole('article').count(), 40);
    await page.locator('#list').evaluate((list) => (list.scrollTop = list.scrollHeight));
    await page.getByTitle('4999.mp4').first().click();
    await sees(card(page, '4999b.mp4'), 'No picture');
    assert.ok((await page.locator('.row').count()) < 30);
  });

  test('says when there is nothing, and what was skipped', async (t) => {
    const { url, root, server, rescan } = await served(t, []);
    const page = await open(t, url);
    await sees(page, 'No videos found');
    writeFile(join(root, 'empty.mp4'), '');
    server.showReport(await rescan());
    await page.reload();
    await sees(page, 'No duplicates');
    await press(page, 'Skipped 1');
    assert.match(await page.getByRole('listitem').textContent(), /empty\.mp4.*empty/i);
  });

  test('says why a scan failed, why a file stayed, and that the server has gone', async (t) => {
    const failed = await waitingServer(t);
    failed.server.showFailure('no working ffmpeg was found');
    await sees((await open(t, failed.url)).getByRole('alert'), 'no working ffmpeg was found');

    const { url, paths, server } = await served(t, ['original.mp4', 'small.mp4']);
    const page = await open(t, url);
    fs.rmSync(paths[0]);
    await press(page, 'Quarantine');
    await sees(page.getByRole('alert'), 'No such file');
    assert.ok(fs.existsSync(paths[1]));
    await server.close();
    await press(page, 'Quarantine');
    await sees(page.getByRole('status'), 'no longer running');
  });
});
