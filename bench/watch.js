// What an arrival costs in a large library, and whether a watch holds on to memory.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { localTools } from '../dist/cluster/local-tools.js';
import { readContentId } from '../dist/files/content-id.js';
import { watch } from '../dist/index.js';
import { madeUpLibrary } from '../fixtures/made-up.js';
import { makeCopy, makeVideo } from '../fixtures/videos.js';
import { heldMB } from './held-memory.js';
import { inScratchFolder, median, peakMB } from './measure.js';
import { addToLibrary } from '../fixtures/stand-in.js';

const ARRIVALS = 5;
const SMALL_LIBRARY = 1000;
/** Files that arrive, are renamed and are deleted together. */
const WAVE = 100;
const UNREADABLE = { verdict: 'unknown', verified: false, reason: 'a stand-in has no pictures' };

export async function watchLibrary(count = 100_000, events = 10_000) {
  await inScratchFolder((folder) => memory(folder, events));
  await inScratchFolder((folder) => arrivals(folder, count));
}

/** The library's files are empty stand-ins, cached with made-up hashes. The time to settle is left out, by making it 0. */
async function start(folder, count, tools) {
  await addToLibrary(folder, madeUpLibrary(count, 1).hashes, 0);
  const inbox = join(folder, 'videos', 'inbox');
  mkdirSync(inbox);
  const options = { cache: join(folder, 'cache.sqlite'), decisions: false, settleSeconds: 0, ...tools };
  const [events, startMs] = [watch([join(folder, 'videos')], options), performance.now()];
  const next = async (type) => {
    const { value } = await events.next();
    assert.equal(value.type, type);
    return value;
  };
  assert.equal((await next('scanned')).report.stats.cached, count);
  return { inbox, next, stop: () => events.return(), seconds: (performance.now() - startMs) / 1000 };
}

async function arrivals(folder, count) {
  const real = localTools({});
  const spent = { hash: 0, look: 0 };
  const timing = async (what, work) => {
    const startMs = performance.now();
    return work().finally(() => (spent[what] += performance.now() - startMs));
  };
  const isReal = ({ path }) => path.includes('inbox');
  const { inbox, next, stop, seconds } = await start(folder, count, {
    hasher: { hash: (...args) => timing('hash', () => real.hasher.hash(...args)) },
    inspector: {
      inspect: async (a, b, ...rest) =>
        isReal(a) && isReal(b) ? timing('look', () => real.inspector.inspect(a, b, ...rest)) : UNREADABLE,
    },
  });
  console.log(`Watch of ${count} cached videos: ready after ${seconds.toFixed(1)} s, ${Math.round(heldMB())} MB held`);
  const arrive = async (source, groups) => {
    Object.assign(spent, { hash: 0, look: 0 });
    const startMs = performance.now();
    copyFileSync(source, join(inbox, basename(source)));
    assert.equal((await next('arrived')).groups.length, groups);
    return { ...spent, more: performance.now() - startMs - spent.hash };
  };
  const [originals, copies] = [[], []];
  for (let seed = 0; seed < ARRIVALS; seed++) {
    const original = await makeVideo(join(folder, `${seed}.mp4`), { seed, seconds: 20 });
    const copy = await makeCopy(original, join(folder, `${seed}-copy.mp4`), { filter: 'scale=240:-2' });
    originals.push(await arrive(original, 0));
    copies.push(await arrive(copy, 1));
  }
  const of = (runs, what) => `${(median(runs.map((run) => run[what])) / 1000).toFixed(2)} s`;
  console.log(`  a new video: ${of(originals, 'hash')} to hash, and ${of(originals, 'more')} more`);
  console.log(
    `  a copy: ${of(copies, 'hash')} to hash, and ${of(copies, 'more')} more, ${of(copies, 'look')} of it looking`,
  );
  console.log(`  medians of ${ARRIVALS}; peak memory ${peakMB()} MB, with the making of the library`);
  await Promise.all([stop(), real.close()]);
}

async function memory(folder, count) {
  const { hashes } = madeUpLibrary(WAVE, 2);
  const hash = async (path) => ({ ...hashes[parseInt(basename(path))], path, contentId: await readContentId(path) });
  const tools = { hasher: { hash }, inspector: { inspect: async () => UNREADABLE } };
  const { inbox, next, stop } = await start(folder, SMALL_LIBRARY, tools);
  const waves = Math.ceil(count / (3 * WAVE));
  const held = [];
  for (let wave = 0; wave < waves; wave++) {
    const steps = {
      arrived: (path) => writeFileSync(`${path}.mp4`, path),
      renamed: (path) => renameSync(`${path}.mp4`, `${path} renamed.mp4`),
      removed: (path) => rmSync(`${path} renamed.mp4`),
    };
    for (const [type, step] of Object.entries(steps)) {
      for (let i = 0; i < WAVE; i++) step(join(inbox, `${i} of wave ${wave}`));
      for (let i = 0; i < WAVE; i++) await next(type);
    }
    held.push(heldMB().toFixed(1));
  }
  await stop();
  const quarters = [0, 1, 2, 3, 4].map((quarter) => held[Math.round((quarter * (waves - 1)) / 4)]);
  console.log(`${3 * WAVE * waves} arrivals, renames and deletions beside ${SMALL_LIBRARY} videos`);
  console.log(`  MB held after the first ${3 * WAVE}, and after each quarter: ${quarters.join(', ')}`);
}
