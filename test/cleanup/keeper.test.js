import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { chooseKeeper, isChosenByRule, rankKeepers } from '../../dist/cleanup/keeper.js';

const rarely = fc.nat(3).map((n) => n === 0);
const copies = (...paths) =>
  fc.array(
    fc.record({
      path: fc.constantFrom(...paths),
      bytes: fc.nat(2),
      modifiedMs: fc.nat(2),
      damaged: rarely,
      isRef: rarely,
    }),
    { minLength: 1, maxLength: 6 },
  );
const FILED = ['/nas/a.mp4', '/nas2/a.mp4'];
const NAS = { folder: '/nas' };
const ORDERS = new Map([
  ['largest', (a, b) => b.bytes - a.bytes],
  ['smallest', (a, b) => a.bytes - b.bytes],
  ['oldest', (a, b) => a.modifiedMs - b.modifiedMs],
  ['newest', (a, b) => b.modifiedMs - a.modifiedMs],
  [NAS, (a, b) => (b.path === FILED[0]) - (a.path === FILED[0])],
]);
const rules = (minLength) => fc.array(fc.constantFrom(...ORDERS.keys()), { minLength, maxLength: 3 });
const check = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 300 });

test('each rule settles the ties of the one before among the sound copies, and the report settles the rest', () => {
  check(copies(...FILED), rules(1), (group, keep) => {
    const sound = group.filter(({ damaged }) => !damaged);
    for (const rule of keep.toReversed()) sound.sort(ORDERS.get(rule));
    assert.equal(chooseKeeper(group, keep), sound[0] ?? group[0]);
    assert.equal(chooseKeeper(group, [...keep, 'best', 'largest']), sound[0] ?? group[0]);
    assert.deepEqual(rankKeepers(group, ['best', ...keep]), group);
  });
});

test('a copy that expires comes after all that do not, and a reference outranks every rule', () => {
  check(copies(...FILED, '/nas/.stversions/a.mp4'), rules(0), (group, keep) => {
    const ranked = rankKeepers(group, keep, { isReference: ({ isRef }) => isRef });
    const standings = ranked.map(({ path, isRef }) => (FILED.includes(path) ? 0 : 2) + (isRef ? 0 : 1));
    assert.deepEqual(standings, standings.toSorted());
  });
});

test('a rule has chosen a keeper only where it speaks for it', () => {
  const [small, large] = [100, 900].map((bytes) => ({ path: '/v/a.mp4', bytes }));
  assert.equal(isChosenByRule(small, large, ['smallest'], {}), true);
  assert.equal(isChosenByRule({ ...small, path: FILED[0] }, large, [NAS], {}), true);
  for (const keep of [[], ['best', 'smallest'], ['largest'], [NAS]])
    assert.equal(isChosenByRule(small, large, keep, {}), false);
});
