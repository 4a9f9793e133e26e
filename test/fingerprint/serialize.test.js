import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { compareHashes, deserializeHash, hashVideo, search, searchParts, serializeHash } from '../../dist/index.js';
import { makeVideo } from '../../fixtures/videos.js';
import { scratchFolder } from '../helpers/folders.js';

const hash = await hashVideo(await makeVideo(join(scratchFolder(), 'a.mp4'), { seed: 'format 1', seconds: 10 }), {
  parts: true,
});
const bytes = serializeHash(hash);
const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 400, unbiased: true });
const BAD_HASH = { name: 'VidtwinError', code: 'BAD_HASH' };

test('a hash comes back whole, whatever its name', () => {
  check(fc.array(fc.nat(0xffff)), fc.boolean(), (units, damaged) => {
    const named = { ...hash, path: String.fromCharCode(...units), damaged };
    assert.deepEqual(deserializeHash(serializeHash(named)), named);
  });
});

test('bytes stored in format 1 still open, and match a fresh hash of their video', () => {
  const stored = deserializeHash(readFileSync(new URL('format-1.hash', import.meta.url)));
  assert.deepEqual(
    [stored.path, stored.durationSeconds, stored.width, stored.codec],
    ['format-1.mp4', 10, 320, 'h264'],
  );
  assert.equal(search([stored, hash], 0.1).length, 1);
  assert.equal(searchParts([stored, hash]).overlaps.length, 1);
});

test('random, cut and altered bytes are refused', () => {
  check(fc.uint8Array({ maxLength: 200 }), (junk) => assert.throws(() => deserializeHash(junk), BAD_HASH));
  check(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) => {
    assert.throws(() => deserializeHash(bytes.subarray(0, at)), BAD_HASH);
    assert.throws(
      () => deserializeHash(Uint8Array.from(bytes, (byte, i) => (i === at ? byte ^ flip : byte))),
      BAD_HASH,
    );
  });
  assert.throws(() => deserializeHash(Uint8Array.from(bytes).fill(3, 4, 5)), /version 3.*newer/);
  assert.throws(() => deserializeHash('VTWH'), TypeError);
});

test('altered bytes with a mended checksum are refused, or are safe to search', () => {
  const fingerprintAt = Buffer.from(bytes).indexOf(hash.fingerprint);
  const places = fc.oneof(
    fc.integer({ min: fingerprintAt, max: fingerprintAt + 48 }),
    fc.integer({ min: 12, max: bytes.length - 1 }),
  );
  const outcomes = new Set();
  check(places, fc.nat(255), (at, value) => {
    const altered = Buffer.from(bytes).fill(value, at, at + 1);
    altered.writeUInt32LE(crc32(altered.subarray(12), altered.readUInt16LE(6)), 8);
    let opened;
    try {
      opened = deserializeHash(altered);
    } catch (error) {
      outcomes.add(error.code);
      return;
    }
    outcomes.add(compareHashes(hash, opened).distance <= 0.5 && search([hash, opened]).length <= 1);
  });
  assert.deepEqual(outcomes, new Set(['BAD_HASH', true]));
});
