import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { decideFates, MOST_KEEPERS_TRIED } from '../../dist/cleanup/rounds.js';

/** Decides groups of files, each `{ id, has, contentId }`. A keeper replaces a file when it has all of its bits. */
async function decide(groups) {
  const counts = { checks: 0, rounds: 0 };
  const judge = {
    prepare: async (copy, keeper) => (copy.id === keeper.id ? { reason: 'one file' } : { copy, keeper }),
    async decide(trials) {
      counts.checks += trials.length;
      counts.rounds++;
      return trials.map(({ copy, keeper }) => (copy.has & ~keeper.has ? { reason: 'it has more' } : { copy, keeper }));
    },
  };
  const fates = groups.map((files) =>
    files.map((file, i) => ({
      copy: { ...file, live: { identity: `${file.id}`, contentId: file.contentId ?? `${file.id}` } },
      isStaying: i === 0,
      objections: new Map(),
    })),
  );
  await decideFates(
    fates,
    judge,
    groups.map(([{ id }]) => `${id}`),
  );
  return { fates, moves: fates.flat().flatMap(({ move }) => move ?? []), ...counts };
}

const filesWith = (...bits) => bits.map((has, id) => ({ id, has }));
const pairsOf = ({ moves }) => moves.map(({ copy, keeper }) => `${copy.id}>${keeper.id}`).join(' ');

test('however groups overlap, every moved file is replaced by one that stays, and moves once', async () => {
  const groups = fc.array(fc.array(fc.nat(7), { minLength: 1, maxLength: 8 }), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(fc.array(fc.nat(7), { minLength: 8, maxLength: 8 }), groups, async (bits, ids) => {
    const files = filesWith(...bits);
    const { fates, moves } = await decide(ids.map((group) => group.map((id) => files[id])));
    const moved = new Set(moves.map(({ copy }) => copy.id));
    assert.equal(moved.size, moves.length);
    for (const { copy, keeper } of moves) assert.ok(!moved.has(keeper.id) && !(copy.has & ~keeper.has));
    for (const [first] of ids) assert.ok(!moved.has(first));
    for (const { move, isStaying, protection, objections } of fates.flatMap((group) => group.slice(1))) {
      assert.equal(isStaying, !move);
      assert.ok(move || protection || objections.size > 0);
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 500 });
});

test('with few keepers, just the files that no earlier keeper replaces stay', async () => {
  const property = fc.asyncProperty(fc.array(fc.nat(3), { minLength: 1, maxLength: 12 }), async (bits) => {
    const [keepers, expected] = [[], []];
    for (const file of filesWith(...bits)) {
      const keeper = keepers.find(({ has }) => !(file.has & ~has));
      if (keeper) expected.push(`${file.id}>${keeper.id}`);
      else keepers.push(file);
    }
    assert.equal(pairsOf(await decide([filesWith(...bits)])), expected.join(' '));
  });
  await fc.assert(property, { seed: 3, numRuns: 200 });
});

test('the work stays linear when nothing replaces anything, and identical copies still find each other', async () => {
  const distinct = filesWith(...Array.from({ length: 30 }, (_, i) => 1 << i));
  const result = await decide([[...distinct, { id: 30, has: 1 << 20, contentId: '20' }]]);
  assert.equal(pairsOf(result), '30>20');
  assert.ok(result.checks <= 30 * MOST_KEEPERS_TRIED + 1, `${result.checks} checks`);
  assert.ok(result.rounds <= MOST_KEEPERS_TRIED + 2, `${result.rounds} rounds`);
});
