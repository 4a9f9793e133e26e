import assert from 'node:assert/strict';
import { copyFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { scan } from '../../dist/index.js';
import { clearCache } from '../../dist/store/cache/maintenance.js';
import { addDecision } from '../../dist/store/decisions/store.js';
import { openDatabase } from '../../dist/store/sqlite.js';
import { madeUpLibrary } from '../../fixtures/made-up.js';
import { seededRandom } from '../../fixtures/random.js';
import { addToLibrary, standInInspector, standInPath } from '../../fixtures/stand-in.js';
import { scratchFolder } from '../helpers/folders.js';
import { sample } from '../helpers/samples.js';

const FIRST_SIZE = 1100;
const { hashes, planted } = madeUpLibrary(1500, 5);
const findings = (report) => ({ ...report, stats: { ...report.stats, hashed: 0, cached: 0 } });

/** A library that is large enough for an inventory. Half of its copies are among the videos still to be added. */
async function library(options = {}) {
  const folder = scratchFolder();
  const cache = join(folder, 'cache.sqlite');
  const late = new Set(planted.filter((_, i) => i % 2 === 1).map(([, copy]) => copy));
  const early = hashes.filter((hash) => !late.has(hash));
  const waiting = [...late].flatMap((copy, i) => [copy, early[FIRST_SIZE + i]]);
  waiting.push(...early.slice(FIRST_SIZE + late.size));
  let size = 0;
  const add = (some) => addToLibrary(folder, some, (size += some.length) - some.length);
  await add(early.slice(0, FIRST_SIZE));
  const decisions = join(folder, 'decisions.sqlite');
  const refs = options.refs?.map((name) => join(folder, 'videos', name));

  /** The report, and the number of videos that were searched for it. */
  const run = async (more) => {
    let searched = 0;
    const onProgress = ({ phase, total }) => phase === 'searching' && (searched = total);
    const inspector = standInInspector();
    const all = { cache, decisions, inspector, unique: true, onProgress, onWarning: assert.fail, refs, ...more };
    return { report: await scan([join(folder, 'videos')], all), searched };
  };
  /** Insists that a rescan reports what a whole scan does. */
  const rescan = async () => {
    const rescanned = await run();
    const other = join(scratchFolder(), 'cache.sqlite');
    copyFileSync(cache, other);
    const whole = await run({ cache: other, retryFailed: true });
    assert.deepEqual(findings(rescanned.report), findings(whole.report));
    return { ...rescanned, isWhole: rescanned.searched === whole.searched };
  };
  const sql = (text) => openDatabase(cache).exec(text).close();
  const addNext = (count) => add(waiting.splice(0, count));
  return { folder, cache, decisions, first: (await run()).report, run, rescan, addNext, sql };
}

for (const [name, options] of [
  ['', {}],
  [', also with references', { refs: [0, 1, 2, 3, 4, 5].map((number) => `folder ${number}`) }],
]) {
  test(`after additions and removals, few videos are searched and the report is a whole scan's${name}`, async () => {
    const { folder, first, rescan, addNext } = await library(options);
    const random = seededRandom('changes');
    let [report, changedGroups] = [first, 0];
    for (let round = 0; round < 5; round++) {
      const grouped = report.groups.flatMap(({ files }) => files.map(({ path }) => path));
      if (grouped.length > 0) rmSync(grouped[Math.floor(random() * grouped.length)]);
      rmSync(standInPath(folder, 200 * round + 7), { force: true });
      await addNext(round === 2 ? 0 : 16);
      const next = await rescan();
      assert.ok(next.searched < FIRST_SIZE / 3, `${next.searched} were searched`);
      changedGroups += Math.abs(next.report.groups.length - report.groups.length);
      report = next.report;
    }
    assert.ok(changedGroups >= 5, String(changedGroups));
  });
}

test('real videos, files that fail and ignored pairs keep their place through rescans', async () => {
  const { folder, decisions, first, rescan, addNext } = await library();
  const at = (name) => join(folder, 'videos', name);
  const isGrouped = ({ groups }, ...names) =>
    groups.some(({ files }) => names.every((name) => files.some(({ path }) => path === at(name))));
  await addDecision(...first.groups[0].files.slice(0, 2), { file: decisions });
  assert.equal((await rescan()).isWhole, true);

  copyFileSync(await sample('a'), at('a.mp4'));
  for (const name of ['junk.mp4', 'junk too.mp4']) writeFileSync(at(name), 'this is no video\n');
  assert.equal((await rescan()).report.stats.hashed, 1);
  copyFileSync(await sample('a-small'), at('small.mp4'));
  assert.ok(isGrouped((await rescan()).report, 'a.mp4', 'small.mp4'));
  renameSync(at('a.mp4'), at('renamed.mp4'));
  await addNext(4);
  const { report, isWhole } = await rescan();
  assert.ok(isGrouped(report, 'renamed.mp4', 'small.mp4') && isGrouped(report, 'junk.mp4', 'junk too.mp4'));
  assert.deepEqual([isWhole, report.stats.hashed, report.stats.ignoredPairs, report.skipped.length], [false, 0, 1, 2]);
});

test('an inventory that is damaged, outdated or outgrown is made anew', async () => {
  const { cache, run, addNext, sql } = await library();
  const changes = [
    () => sql("UPDATE inventories SET data = x'0102030405'"),
    () => sql("UPDATE shelves SET listing = x'0102030405'"),
    () => sql('UPDATE shelves SET data = substr(data, 1, 1000)'),
    () => sql('REPLACE INTO pairs SELECT * FROM pairs LIMIT 1'),
    () => sql('REPLACE INTO hashes SELECT * FROM hashes LIMIT 1'),
    () => addNext(300),
  ];
  const isWholeNext = async () => (await addNext(1), (await run()).searched > FIRST_SIZE);
  for (const change of changes) {
    await change();
    assert.deepEqual([await isWholeNext(), await isWholeNext()], [true, false], String(change));
  }
  const count = () => {
    const database = openDatabase(cache);
    const shelves = database.prepare('SELECT count(*) FROM shelves').pluck().get();
    database.close();
    return shelves;
  };
  assert.equal(count(), 2);
  await clearCache(cache, assert.fail);
  assert.equal(count(), 0);
});
