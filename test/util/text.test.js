import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fsPath, pathFromBytes } from '../../dist/files/raw-path.js';
import { decodeText } from '../../dist/files/decode-text.js';
import { printable, printableJson } from '../../dist/util/terminal.js';
import { formatBytes, formatCount, formatDuration } from '../../dist/util/units.js';
import { check } from '../helpers/properties.js';

const DANGEROUS = /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/u;
const anyText = fc
  .array(fc.oneof(fc.integer({ min: 0, max: 0xa0 }), fc.integer({ min: 0x2028, max: 0x2069 }), fc.nat(0xffff)))
  .map((codes) => String.fromCharCode(...codes));

test('printable escapes what could steer a terminal, and nothing else', () => {
  assert.equal(printable('a\x1b[2J\n\x9b\u202e\udcff'), 'a\\x1b[2J\\n\\u009b\\u202e\\xff');
  assert.equal(printable('Füße 日本語 עברית 🎬'), 'Füße 日本語 עברית 🎬');
  check(fc.property(anyText, (text) => !DANGEROUS.test(printable(text))));
});

test('printableJson is safe to print and loses nothing', () => {
  check(
    fc.property(anyText, (text) => {
      assert.doesNotMatch(printableJson(text), DANGEROUS);
      assert.equal(JSON.parse(printableJson(text)), text);
    }),
  );
});

test('any bytes survive the trip through a path string', () => {
  check(fc.property(fc.uint8Array(), (bytes) => Buffer.from(fsPath(pathFromBytes(Buffer.from(bytes)))).equals(bytes)));
});

test('decodeText reads UTF-8 and UTF-16, with or without a byte-order mark', () => {
  const encodings = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(text, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le').swap16(),
  ];
  for (const text of ['/videos/Füße.mp4\r\n', '/日本語一/🎬.mp4', 'a.mp4\0b.mp4\0']) {
    for (const encode of encodings)
      for (const mark of ['', '\ufeff']) assert.equal(decodeText(encode(mark + text)), text);
  }
});

test('sizes, durations and counts round into the next unit', () => {
  assert.deepEqual([0, 999, 1000, 99_960, 999_600, 1.5e12].map(formatBytes), [
    '0 B',
    '999 B',
    '1.0 kB',
    '100 kB',
    '1.0 MB',
    '1.5 TB',
  ]);
  assert.deepEqual([0, 59.6, 724, 3599.7, 36_123].map(formatDuration), [
    '0:00',
    '1:00',
    '12:04',
    '1:00:00',
    '10:02:03',
  ]);
  assert.deepEqual([formatCount(1, 'file'), formatCount(1_234_567, 'file')], ['1 file', '1,234,567 files']);
});
