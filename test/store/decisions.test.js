import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { openDatabase } from '../../dist/store/sqlite.js';
import fc from 'fast-check';
import { addDecision, listDecisions, loadKeepApart, removeDecision } from '../../dist/store/decisions/store.js';
import { scratchFolder } from '../helpers/folders.js';

const video = (contentId, path = `/videos/${contentId}.mp4`) => ({ contentId, path });
const newStore = () => ({ file: join(scratchFolder(), 'decisions.sqlite') });

test('reading and removing create nothing', async () => {
  const file = join(scratchFolder(), 'data', 'decisions.sqlite');
  assert.equal(await loadKeepApart({ file }), undefined);
  assert.equal(await removeDecision(video('a'), video('b'), { file }), false);
  assert.equal(existsSync(dirname(file)), false);
});

test('the store behaves as a set of unordered pairs', async () => {
  const ids = ['a', 'b', 'c'];
  const step = fc.tuple(fc.boolean(), fc.constantFrom(...ids), fc.constantFrom(...ids));
  const property = fc.asyncProperty(fc.array(step, { maxLength: 8 }), async (steps) => {
    const [store, model] = [newStore(), new Set()];
    const key = (...pair) => pair.sort().join();
    for (const [isAdding, a, b] of steps) {
      const changed = await (isAdding ? addDecision : removeDecision)(video(a), video(b), store);
      assert.equal(changed, model.has(key(a, b)) !== isAdding);
      model[isAdding ? 'add' : 'delete'](key(a, b));
    }
    const keepApart = (await loadKeepApart(store)) ?? (() => false);
    for (const a of ids) for (const b of ids) assert.equal(keepApart(video(a), video(b)), model.has(key(a, b)));
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});

test('any name is listed as it was given', async () => {
  const store = newStore();
  const pair = { a: video('a', "/x'); DROP TABLE not_duplicates;--.mp4"), b: video('b', '/caf\udce9\n.mp4') };
  await addDecision(pair.b, pair.a, store);
  const [{ a, b }] = await listDecisions(store);
  assert.deepEqual({ a, b }, pair);
});

test('a store of format 1 stays readable', async () => {
  const store = newStore();
  openDatabase(store.file)
    .exec(
      `PRAGMA application_id = 1987344228; PRAGMA user_version = 1;
       CREATE TABLE not_duplicates (content_a, content_b, path_a, path_b, decided_at);
       INSERT INTO not_duplicates VALUES ('a', 'b', x'2f61', x'2f62', '2026-01-01T00:00:00.000Z')`,
    )
    .close();
  const decision = { a: video('a', '/a'), b: video('b', '/b'), decidedAt: '2026-01-01T00:00:00.000Z' };
  assert.deepEqual(await listDecisions(store), [decision]);
});

const UNUSABLE = {
  corrupt: [(file) => writeFileSync(file, 'not a database, but long enough to be read as one'.repeat(9)), /backup/],
  newer: [(file) => openDatabase(file).exec('PRAGMA user_version = 2').close(), /newer vidtwin/],
  foreign: [(file) => openDatabase(file).exec('PRAGMA application_id = 1').close(), /some other database/],
};
for (const [kind, [spoil, message]] of Object.entries(UNUSABLE)) {
  test(`a ${kind} store is refused and left untouched`, async () => {
    const store = newStore();
    await addDecision(video('a'), video('b'), store);
    spoil(store.file);
    const before = readFileSync(store.file);
    const refusal = { code: 'BAD_DECISIONS', path: store.file, message };
    await assert.rejects(loadKeepApart(store), refusal);
    await assert.rejects(addDecision(video('a'), video('c'), store), refusal);
    assert.deepEqual(readFileSync(store.file), before);
  });
}
