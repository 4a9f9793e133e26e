// Rescans through the real command. The files are empty stand-ins, cached with made-up hashes.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openDatabase } from '../dist/store/sqlite.js';
import { madeUpLibrary } from '../fixtures/made-up.js';
import { CLI, inScratchFolder, median, timeNode } from './measure.js';
import { addToLibrary, scanWithStandIn } from '../fixtures/stand-in.js';

const ADDED_FILES = 100;
const LARGE_RUNS = 5;
const SMALL_RUNS = 15;

export async function rescan(counts = [10_000, 100_000]) {
  await inScratchFolder(async (folder) => {
    await addToLibrary(folder, madeUpLibrary(10, 1).hashes, 0);
    await scanWithStandIn(folder);
    const pairs = Array.from({ length: SMALL_RUNS }, () => [
      timeScan(folder, 10).seconds,
      timeNode(['-e', '0'], {}, { isBare: true }).seconds,
    ]);
    const extra = median(pairs.map(([scan]) => scan)) - median(pairs.map(([, bare]) => bare));
    console.log(`Rescan of 10 files: ${extra.toFixed(3)} s more than node -e 0`);
  });
  for (const count of counts) await inScratchFolder((folder) => measureLibrary(folder, count));
}

async function measureLibrary(folder, count) {
  const { hashes } = madeUpLibrary(count + ADDED_FILES, 1);
  await addToLibrary(folder, hashes.slice(0, count), 0);
  const start = performance.now();
  const looks = await scanWithStandIn(folder);
  const firstSeconds = (performance.now() - start) / 1000;
  const cacheBytes = statSync(join(folder, 'cache.sqlite')).size;
  await addToLibrary(folder, hashes.slice(count), count);
  copyFileSync(join(folder, 'cache.sqlite'), join(folder, 'before.sqlite'));
  // This caches the looks that the new files need.
  await scanWithStandIn(folder);
  // In turns, so that a change in the machine's speed touches both alike.
  const [added, unchanged] = [[], []];
  for (let run = 0; run < LARGE_RUNS; run++) {
    forgetLastScans(folder);
    added.push(timeScan(folder, hashes.length));
    unchanged.push(timeScan(folder, hashes.length));
  }

  const line = (what, runs) =>
    `  ${what}: ${median(runs.map(({ seconds }) => seconds)).toFixed(2)} s, ${Math.round(median(runs.map(({ peakMB }) => peakMB)))} MB`;
  console.log(`Rescan of ${count} files in ${added[0].groups} groups, from the cache to the JSON report`);
  console.log(`  hashes cached, first search: ${firstSeconds.toFixed(1)} s, with stand-ins for ${looks} closer looks`);
  console.log(line('unchanged', unchanged));
  console.log(line(`${ADDED_FILES} files added, without their hashing`, added));
  console.log(`  cache: ${Math.round(cacheBytes / count)} bytes a video`);
}

/** Puts back what the cache remembered of its scans before the new files were scanned. */
function forgetLastScans(folder) {
  const database = openDatabase(join(folder, 'cache.sqlite'));
  database.prepare('ATTACH ? AS earlier').run(join(folder, 'before.sqlite'));
  for (const table of ['searches', 'inventories', 'last_report'])
    database.exec(`DELETE FROM ${table}; INSERT INTO ${table} SELECT * FROM earlier.${table}`);
  database.close();
}

/** Node.js is named as the ffmpeg, so a scan that started any process would fail. */
function timeScan(folder, count) {
  const [cache, output] = [join(folder, 'cache.sqlite'), join(folder, 'report.json')];
  const flags = ['--cache', cache, '--output', output, '--ffmpeg', process.execPath, '--quiet'];
  const { seconds, peakMB } = timeNode([CLI, 'scan', join(folder, 'videos'), ...flags], { XDG_DATA_HOME: folder });
  const { stats, groups } = JSON.parse(readFileSync(output, 'utf8'));
  assert.equal(stats.cached, count);
  return { seconds, peakMB, groups: groups.length };
}
