// Rescans through the real command. The files are empty stand-ins, cached with made-up hashes.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { withCache } from '../dist/store/cache/cache.js';
import { stateOf } from '../dist/files/file-state.js';
import { hashSettings } from '../dist/fingerprint/options.js';
import { madeUpLibrary } from '../fixtures/made-up.js';
import { CLI, inScratchFolder, median, timeNode } from './measure.js';

const ADDED_FILES = 100;
const FILES_PER_FOLDER = 100;
const LARGE_RUNS = 3;
const SMALL_RUNS = 15;

export async function rescan(counts = [10_000, 100_000]) {
  await inScratchFolder(async (folder) => {
    await addToLibrary(folder, madeUpLibrary(10, 1).hashes, 0);
    timeScan(folder, 10);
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
  const first = timeScan(folder, count);
  const unchanged = Array.from({ length: LARGE_RUNS }, () => timeScan(folder, count));
  const cacheBytes = statSync(join(folder, 'cache.sqlite')).size;
  await addToLibrary(folder, hashes.slice(count), count);
  const added = timeScan(folder, hashes.length);

  const line = (what, runs) =>
    `  ${what}: ${median(runs.map(({ seconds }) => seconds)).toFixed(2)} s, ${Math.round(median(runs.map(({ peakMB }) => peakMB)))} MB`;
  console.log(`Rescan of ${count} files in ${first.groups} groups, from the cache to the JSON report`);
  console.log(line('hashes cached, first search', [first]));
  console.log(line('unchanged', unchanged));
  console.log(line(`${ADDED_FILES} files added, without their hashing`, [added]));
  console.log(`  cache: ${Math.round(cacheBytes / count)} bytes a video`);
}

export async function addToLibrary(folder, hashes, firstNumber) {
  const settings = hashSettings({});
  await withCache({ cache: join(folder, 'cache.sqlite') }, assert.fail, async (cache) => {
    for (const [i, hash] of hashes.entries()) {
      const number = firstNumber + i;
      const path = join(
        folder,
        'videos',
        `folder ${Math.floor(number / FILES_PER_FOLDER)}`,
        `holiday video ${number}.mp4`,
      );
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, '');
      const file = { path, state: stateOf(statSync(path, { bigint: true })) };
      cache.write(({ files, results }) => results.save(files.add(file, hash.contentId), settings, hash));
      if (i % 1000 === 0) cache.commit();
    }
  });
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
