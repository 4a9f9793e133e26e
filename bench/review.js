// Times the review page on 50,000 groups in a real browser: its first page after a scan, and its answer to a filter.
/* global document, MutationObserver, requestAnimationFrame */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startReview } from '../dist/review/server/server.js';
import { launchBrowser } from '../test/helpers/browser.js';
import { madeUpReport, SAFE, SUBTITLED } from '../test/review/made-up.js';

const FOLDERS = 500;
/** Each is set on a control, as a user would. */
const FILTERS = [
  ['search', '[type=search]', 'clip 7'],
  ['clearing it', '[type=search]', ''],
  ['category', '.tab-look'],
  ['all again', '.tab-all'],
  ['sort by folder', '.filter-line select', '6'],
  ['sort by length', '.filter-line select', '4'],
  ['likeness', '.filter-grid label:nth-child(2) select', '1'],
];

export async function review(groups = 50_000, runs = 5) {
  const folder = mkdtempSync(join(tmpdir(), 'vidtwin-bench-'));
  const browser = await launchBrowser();
  try {
    const report = largeReport(folder, groups);
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    const results = [];
    for (let run = 0; run < runs; run++) results.push(await timeOnce(page, report, folder, run));
    console.log(`review: ${groups} groups, median and slowest of ${runs} runs`);
    for (const name of Object.keys(results[0])) {
      const times = results.map((result) => Math.round(result[name])).sort((a, b) => a - b);
      console.log(`  ${name}: ${times[runs >> 1]} ms, ${times.at(-1)} ms`);
    }
  } finally {
    await browser.close();
    rmSync(folder, { recursive: true });
  }
}

/** The folders exist and the videos do not, so no thumbnail is made. */
function largeReport(folder, count) {
  const groups = Array.from({ length: count }, (_, i) => {
    const [name, bytes] = [`trip ${(i * 31) % FOLDERS}/clip ${i}.mp4`, 1e6 + ((i * 7919) % count) * 1e3];
    const facts = { bytes, durationSeconds: 1 + ((i * 104_729) % 7001) };
    const copy = {
      ...facts,
      ...[{ contentId: `Photos/${name}` }, SAFE, SAFE, SUBTITLED][i % 4],
      distance: (i % 23) / 100,
    };
    return [
      [`Photos/${name}`, facts],
      [`Backup/${name}`, copy],
    ];
  });
  return madeUpReport(folder, groups);
}

async function timeOnce(page, report, folder, run) {
  const server = await startReview({
    quarantine: join(folder, 'quarantine'),
    cache: false,
    decisions: false,
    choices: false,
  });
  try {
    await page.goto(server.url);
    await page.getByRole('progressbar').waitFor();
    // A scan can end at any moment between two of the page's polls.
    await page.waitForTimeout(run * 31);
    const start = performance.now();
    await server.showReport(report);
    await page.waitForFunction(() => document.querySelector('.row-name') && document.querySelector('.card'));
    await page.evaluate(() => new Promise(requestAnimationFrame));
    const times = { 'first page': performance.now() - start };
    await page.getByRole('button', { name: 'Filter' }).click();
    for (const [name, ...control] of FILTERS) {
      await page.waitForTimeout(300);
      times[name] = await page.evaluate(timeFilter, control);
    }
    return times;
  } finally {
    await page.goto('about:blank');
    await server.close();
  }
}

/** Runs in the page, from the input until a new list with its rows' names is painted. */
async function timeFilter([selector, value]) {
  const [control, earlier] = [selector, '.list'].map((part) => document.querySelector(part));
  const start = performance.now();
  await new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (earlier.isConnected || !document.querySelector('.row-name')) return;
      observer.disconnect();
      requestAnimationFrame(resolve);
    });
    observer.observe(document.body, { childList: true, subtree: true });
    if (value === undefined) return control.click();
    control.value = value;
    return control.dispatchEvent(new Event(control.matches('select') ? 'change' : 'input'));
  });
  return performance.now() - start;
}
