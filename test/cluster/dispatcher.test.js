import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { Dispatcher } from '../../dist/cluster/scanner/dispatcher.js';
import { check } from '../helpers/properties.js';

const remotes = fc.record({
  capacity: fc.integer({ min: 1, max: 4 }),
  folders: fc.subarray(['a', 'b', 'c']),
  behaviours: fc.array(fc.constantFrom('done', 'unreached', 'failed', 'throw', 'hang', 'leave'), { minLength: 1 }),
});
const tasks = fc.record({ folder: fc.constantFrom('a', 'b', 'c'), turns: fc.nat(3), isCancelled: fc.boolean() });

async function turns(count) {
  for (let i = 0; i < count; i++) await nextTurn();
}

test('whatever the remotes do, each task ends with its own result, and no machine is overloaded', () =>
  check(
    fc.asyncProperty(fc.array(remotes), fc.array(tasks, { maxLength: 30 }), fc.nat(3), async (specs, list, room) => {
      // A remote that hangs keeps its share of the waiting tasks from a machine that takes none of its own accord.
      const localCapacity = specs.some(({ behaviours }) => behaviours.includes('hang')) ? room + 1 : room;
      const dispatcher = new Dispatcher({ localCapacity, overdueMs: 2 });
      for (const spec of specs) dispatcher.add({ ...spec, load: 0, reaches: (path) => spec.folders.includes(path) });
      const faults = [];
      let localLoad = 0;
      const run = ({ folder, turns: length, isCancelled }, number) => {
        const [stop, tried] = [new AbortController(), new Set()];
        const once = (machine) => tried.size < tried.add(machine).size || faults.push('tried twice');
        if (isCancelled) turns(length).then(() => stop.abort());
        return dispatcher.run({
          paths: [folder],
          signal: stop.signal,
          async runHere() {
            once('here');
            if (++localLoad > Math.max(localCapacity, 1)) faults.push('too many here');
            await turns(length);
            localLoad--;
            return number;
          },
          async runOn(remote) {
            once(remote);
            if (++remote.load > remote.capacity || !remote.reaches(folder)) faults.push('wrong remote');
            const status = remote.behaviours[number % remote.behaviours.length];
            await (status === 'hang' ? new Promise(() => {}) : turns(length));
            remote.load--;
            if (status === 'leave') dispatcher.remove(remote);
            if (status === 'throw' || status === 'leave') throw new Error('lost');
            return { status, result: status === 'done' ? number : 'wrong' };
          },
        });
      };
      const outcomes = await Promise.allSettled(list.map(run));
      await dispatcher.idle();
      outcomes.forEach(({ value, reason }, number) => {
        if (reason) assert.deepEqual([reason.code, list[number].isCancelled], ['CANCELLED', true]);
        else assert.equal(value, number);
      });
      assert.deepEqual([faults, localLoad], [[], 0]);
    }),
  ));

test('machines share the work by their capacity', async () => {
  const dispatcher = new Dispatcher({ localCapacity: 2, overdueMs: 60_000 });
  for (const capacity of [2, 6]) dispatcher.add({ capacity, reaches: () => true });
  const task = {
    paths: ['a'],
    runHere: () => turns(1).then(() => 'here'),
    runOn: ({ capacity }) => turns(1).then(() => ({ status: 'done', result: capacity })),
  };
  const results = await Promise.all(Array.from({ length: 100 }, () => dispatcher.run(task)));
  assert.deepEqual(
    ['here', 2, 6].map((machine) => results.filter((result) => result === machine).length),
    [20, 20, 60],
  );
});
