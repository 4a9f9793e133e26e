import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { chooseKeeper } from '../../dist/cleanup/keeper.js';

const rarely = fc.nat(3).map((n) => n === 0);
const copies = (isReference) =>
  fc.array(
    fc.record({ bytes: fc.nat(4), modifiedMs: fc.nat(4), isDamaged: rarely, isPreferred: rarely, isReference }),
    { minLength: 1, maxLength: 6 },
  );
const ORDERS = [
  ['largest', (a, b) => b.bytes - a.bytes],
  ['smallest', (a, b) => a.bytes - b.bytes],
  ['oldest', (a, b) => a.modifiedMs - b.modifiedMs],
  ['newest', (a, b) => b.modifiedMs - a.modifiedMs],
  [{ folder: '/videos' }, (a, b) => b.isPreferred - a.isPreferred],
];

test('each rule keeps its sound winner, and the better copy on a tie', () => {
  const property = fc.property(copies(fc.constant(false)), (group) => {
    assert.equal(chooseKeeper(group, 'best'), group[0]);
    for (const [rule, order] of ORDERS) {
      assert.equal(chooseKeeper(group, rule), group.filter((copy) => !copy.isDamaged).sort(order)[0] ?? group[0]);
    }
  });
  fc.assert(property, { seed: 1 });
});

test('a reference outranks every rule', () => {
  const withReference = copies(rarely).filter((group) => group.some((copy) => copy.isReference));
  const rule = fc.constantFrom('best', ...ORDERS.map(([name]) => name));
  fc.assert(
    fc.property(withReference, rule, (group, keep) => chooseKeeper(group, keep).isReference),
    { seed: 1 },
  );
});
