import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseFileList } from '../../dist/files/file-list.js';
import { scratchFolder } from '../helpers/folders.js';
import { check } from '../helpers/properties.js';

const parse = (text, encoding) => parseFileList(Buffer.from(text, encoding));

test('a list means the same however it was saved', () => {
  const paths = fc.array(fc.stringMatching(/^\/[a-z é日,;#-]{0,12}\.mp4$/), { minLength: 1 });
  const form = fc.record({
    ending: fc.constantFrom('\n', '\r\n', '\r', '\n\n', ' \t\r\n'),
    quote: fc.constantFrom('', '"', "'"),
    mark: fc.constantFrom('', '\ufeff'),
    encoding: fc.constantFrom('utf8', 'utf16le'),
    last: fc.constantFrom('', '\n', '\r\n\x1a'),
  });
  check(
    fc.property(paths, form, (names, { ending, quote, mark, encoding, last }) => {
      assert.deepEqual(parse(mark + names.map((name) => quote + name + quote).join(ending) + last, encoding), names);
    }),
  );
});

test('a NUL-separated list keeps every character', () => {
  assert.deepEqual(parse('"a".mp4\0 two\nlines.mp4 \0\n'), ['"a".mp4', ' two\nlines.mp4 ']);
});

test('spaces stay when the file really has them', () => {
  const path = join(scratchFolder(), 'clip.mp4 ');
  writeFileSync(path, '');
  assert.deepEqual(parse(`${path}\n${path} \n`), [path, path.trim()]);
});

test('escaped quotes, file URLs and stray bytes are understood', () => {
  assert.deepEqual(parse(`"/a ""b"".mp4"\n'/it'\\''s.mp4'\nfile:///c%20d.mp4`), [
    '/a "b".mp4',
    "/it's.mp4",
    '/c d.mp4',
  ]);
  assert.deepEqual(parse('/caf\xe9.mp4\n', 'latin1'), ['/caf\udce9.mp4']);
});
