// Times the review page from the end of a scan that found 5,000 groups to its first page, in a real browser.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startReview } from '../dist/review/server/server.js';
import { scan } from '../dist/scan/scan.js';
import { makeCopy, makeVideo } from '../fixtures/videos.js';
import { launchBrowser } from '../test/helpers/browser.js';

const GROUPS = 5000;
const RUNS = 7;

export async function review() {
  const folder = mkdtempSync(join(tmpdir(), 'vidtwin-bench-'));
  const browser = await launchBrowser();
  try {
    const report = await largeReport(folder);
    const times = [];
    for (let run = 0; run < RUNS; run++) times.push(await timeFirstPage(browser, report, folder, run));
    times.sort((a, b) => a - b);
    const [median, slowest] = [times[RUNS >> 1], times.at(-1)].map((ms) => (ms / 1000).toFixed(2));
    console.log(`review: first page of ${GROUPS} groups ${median} s after the scan (slowest of ${RUNS}: ${slowest} s)`);
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}

/** One scanned group, and made-up ones like it. */
async function largeReport(folder) {
  const copy = await makeCopy(await makeVideo(join(folder, 'a.mp4')), join(folder, 'b.mp4'));
  const report = await scan([folder], { cache: false, decisions: false });
  const madeUp = Array.from({ length: GROUPS - 1 }, (_, i) => ({
    files: report.groups[0].files.map((file, n) => ({
      ...file,
      path: join(folder, `folder ${i % 97}`, `video ${i} (${n}).mp4`),
      bytes: (i * 7919) % statSync(copy).size,
    })),
  }));
  return { ...report, groups: [...madeUp, ...report.groups] };
}

/** Until the list and the first group's cards are painted. Thumbnails follow as ffmpeg makes them. */
async function timeFirstPage(browser, report, folder, run) {
  const server = await startReview({ quarantine: join(folder, 'quarantine'), cache: false });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    await page.goto(server.url);
    await page.getByRole('progressbar').waitFor();
    // A scan can end at any moment between two of the page's polls.
    await page.waitForTimeout(run * 23);
    const start = performance.now();
    server.showReport(report);
    await page.waitForFunction(() => ['.row', '.card'].every((part) => globalThis.document.querySelector(part)));
    await page.evaluate(() => new Promise((resolve) => globalThis.requestAnimationFrame(resolve)));
    return performance.now() - start;
  } finally {
    await page.close();
    await server.close();
  }
}
