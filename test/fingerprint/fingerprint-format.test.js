import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { decodeFingerprint, encodeFingerprint, fingerprintKey } from '../../dist/fingerprint/fingerprint-format.js';
import { fingerprintProblem, methodOf, MOMENT_BYTES } from '../../dist/fingerprint/fingerprint-format.js';
import { deserializeHash, serializeHash } from '../../dist/fingerprint/serialize.js';
import { check } from '../helpers/properties.js';

const released = deserializeHash(readFileSync(new URL('format-1.hash', import.meta.url)));
const pictures = { ...decodeFingerprint(released.fingerprint), method: 2 };
const bytes = encodeFingerprint({ ...pictures, sound: Uint8Array.of(1, 2, 3) });
const UNKNOWN_SECTION = Buffer.from('NEXT\x02\0\0\0ab', 'latin1');

test('views, sound and scouts come back as they were, and each counts in the id', () => {
  const section = fc.option(fc.uint8Array({ maxLength: 40 }), { nil: undefined });
  const moments = fc.option(fc.uint8Array({ minLength: 2 * MOMENT_BYTES, maxLength: 2 * MOMENT_BYTES }), {
    nil: undefined,
  });
  check(
    fc.property(section, moments, (sound, scouts) => {
      const made = { ...pictures, ...(sound && { sound }), ...(scouts && { scouts }) };
      const encoded = encodeFingerprint(made);
      assert.deepEqual(decodeFingerprint(encoded), made);
      assert.equal(fingerprintKey(encoded) === fingerprintKey(encodeFingerprint(pictures)), !sound && !scouts);
    }),
  );
  assert.deepEqual(decodeFingerprint(encodeFingerprint({ ...pictures, scouts: new Uint8Array(40) })), pictures);
  assert.deepEqual([methodOf(released.fingerprint), methodOf(bytes)], [1, 2]);
});

test('a section from a later release is passed over, in a fingerprint and in a hash', () => {
  const fingerprint = new Uint8Array([...bytes.subarray(0, 20), ...UNKNOWN_SECTION, ...bytes.subarray(20)]);
  assert.deepEqual(decodeFingerprint(fingerprint), decodeFingerprint(bytes));
  const hash = Buffer.concat([serializeHash(released), UNKNOWN_SECTION]);
  hash.writeUInt32LE(crc32(hash.subarray(12), hash.readUInt16LE(6)), 8);
  assert.deepEqual(deserializeHash(hash), released);
});

test('another method or format is refused by name', () => {
  for (const [fingerprint, message] of [
    [encodeFingerprint({ ...pictures, method: 9 }), /method 9, .* method 2; use a newer vidtwin/],
    [bytes.with(0, 3), /format version 3, which needs a newer vidtwin/],
  ]) {
    assert.match(fingerprintProblem(fingerprint), message);
    assert.throws(() => deserializeHash(serializeHash({ ...released, fingerprint })), { code: 'BAD_HASH', message });
  }
});

test('bytes have a problem exactly when they cannot be decoded', () => {
  const seen = new Set();
  const sources = fc.constantFrom(bytes, released.fingerprint);
  const property = fc.property(sources, fc.nat(60), fc.nat(255), fc.boolean(), (source, at, value, isCut) => {
    const altered = isCut ? source.subarray(0, at) : source.with(at, value);
    const problem = fingerprintProblem(altered);
    seen.add(problem === undefined);
    if (problem === undefined) assert.equal(decodeFingerprint(altered).views.length, pictures.views.length);
    else assert.throws(() => decodeFingerprint(altered), { code: 'BAD_HASH', message: problem });
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  assert.equal(seen.size, 2);
});
