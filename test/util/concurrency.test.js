import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { createQueue, forEachConcurrently, inOrderAhead } from '../../dist/util/concurrency.js';
import { check } from '../helpers/properties.js';

/** Tasks that last a given number of turns, with a record of how they ran. */
function tasks(turns, failing) {
  const record = { started: [], running: 0, most: 0 };
  const run = async (i) => {
    record.started.push(i);
    record.most = Math.max(record.most, ++record.running);
    for (let turn = 0; turn <= turns[i]; turn++) await nextTurn();
    record.running--;
    if (i === failing) throw new Error(`task ${i}`);
  };
  return { record, run, all: turns.map((_, i) => i) };
}

test('both limiters run everything in order, as wide as allowed and no wider', async () => {
  const limiters = [
    ({ all, run }, limit) => forEachConcurrently(all, { limit }, run),
    ({ all, run }, limit, queue = createQueue(limit)) => Promise.all(all.map((i) => queue(() => run(i)))),
  ];
  const cases = [fc.array(fc.nat(3)), fc.integer({ min: 1, max: 5 }), fc.constantFrom(...limiters)];
  const property = fc.asyncProperty(...cases, async (turns, limit, limiter) => {
    const work = tasks(turns);
    await limiter(work, limit);
    assert.deepEqual(work.record, { started: work.all, running: 0, most: Math.min(limit, turns.length) });
  });
  await fc.assert(property, { seed: 1 });
});

test('after a failure nothing more starts, and what runs is awaited', async () => {
  const { all, run, record } = tasks([5, 0, 0, 0], 1);
  await assert.rejects(forEachConcurrently(all, { limit: 2 }, run), /task 1/);
  assert.deepEqual([record.started, record.running], [[0, 1], 0]);
});

test('a cancelled task leaves the queue at once, and its turn goes to the next', async () => {
  const { run, record } = tasks([5, 0, 0]);
  const [queue, controller] = [createQueue(1), new AbortController()];
  const results = [0, 1, 2].map((i) => queue(() => run(i), 'a.mp4', i === 1 ? controller.signal : undefined));
  controller.abort();
  await assert.rejects(results[1], { code: 'CANCELLED', path: 'a.mp4' });
  assert.equal(record.running, 1);
  await results[2];
  assert.deepEqual(record.started, [0, 2]);
});

test('working ahead gives results in order up to a failure or a break, and leaves nothing running', async () => {
  const lengths = fc.array(fc.nat(4), { maxLength: 12 });
  await check(
    fc.asyncProperty(
      lengths,
      fc.integer({ min: 1, max: 5 }),
      fc.nat(20),
      fc.nat(20),
      async (turns, width, failing, last) => {
        const { record, run, all } = tasks(turns, failing);
        const results = [];
        const take = async () => {
          for await (const result of inOrderAhead(all, width, (i) => run(i).then(() => i))) {
            results.push(result);
            if (result === last) break;
          }
        };
        await (failing < all.length && failing <= last ? assert.rejects(take, { message: `task ${failing}` }) : take());
        assert.deepEqual(results, all.slice(0, Math.min(failing, last + 1)));
        assert.deepEqual(record.started, all.slice(0, Math.min(failing, last) + width));
        assert.deepEqual([record.running, record.most], [0, Math.min(width, all.length)]);
      },
    ),
  );
});
