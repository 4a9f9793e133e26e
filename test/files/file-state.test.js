import assert from 'node:assert/strict';
import { test } from 'node:test';
import { identityOf, stateOf, timesBeforeMove } from '../../dist/files/file-state.js';

const stats = { dev: 1n, ino: 5n, nlink: 1n, size: 10n, mtimeNs: 20n, ctimeNs: 30n };

test('inodes too large for a double stay apart', () => {
  const [a, b] = [2n ** 63n + 1n, 2n ** 63n + 2n].map((ino) => ({ ...stats, ino }));
  assert.notEqual(identityOf(a), identityOf(b));
  assert.notEqual(stateOf(a).inode, stateOf(b).inode);
});

test('a share that gives no inode, or repeats one, merges no files', () => {
  assert.equal(identityOf({ ...stats, ino: 0n }), undefined);
  assert.notEqual(identityOf(stats), identityOf({ ...stats, size: 11n }));
  assert.notEqual(identityOf(stats), identityOf({ ...stats, dev: 2n }));
});

test('a hard-linked file is one file even while it grows', () => {
  assert.equal(identityOf({ ...stats, nlink: 2n }), identityOf({ ...stats, nlink: 2n, size: 11n }));
});

test('an mtime may be rounded by another file system, but not moved', () => {
  const isSameTime = (before, after) =>
    before >= timesBeforeMove(after).earliestNs && before <= timesBeforeMove(after).latestNs;
  const exact = 1_700_000_001_234_567_891n;
  for (const rounded of [1_700_000_002_000_000_000n, 1_700_000_001_230_000_000n, 1_700_000_001_234_567_800n]) {
    assert.ok(isSameTime(exact, rounded));
  }
  assert.ok(!isSameTime(exact, exact + 5_000_000n));
  assert.ok(!isSameTime(exact, 1_700_000_004_000_000_000n));
});
