import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readReport } from '../../dist/report/read-report.js';
import { checkReport } from '../../dist/report/schema.js';
import { scratchFolder } from '../helpers/folders.js';

const PATHS = ['/vidéos/日本.mp4', '/b\udcff.mp4'];
const REPORT = { version: 1, groups: [{ files: PATHS.map((path) => ({ path, bytes: 5 })) }] };
const TEXT = JSON.stringify(REPORT, null, 2);

function read(content) {
  const path = join(scratchFolder(), 'report.json');
  writeFileSync(path, content);
  return readReport(path);
}

const SAVED_AS = {
  'UTF-8': TEXT,
  'UTF-8 with a BOM and CRLF': `\ufeff${TEXT.replaceAll('\n', '\r\n')}\r\n`,
  'UTF-16LE': Buffer.from(`\ufeff${TEXT}`, 'utf16le'),
  'UTF-16BE': Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16(),
  'a list of one that PowerShell unwrapped': JSON.stringify({ ...REPORT, groups: REPORT.groups[0], overlaps: null }),
};
for (const [form, content] of Object.entries(SAVED_AS)) {
  test(`reads a report saved as ${form}`, async () => {
    assert.deepEqual(
      (await read(content)).groups[0].files.map(({ path }) => path),
      PATHS,
    );
  });
}

const REFUSED = {
  'an empty file': ['', /empty; make one with/],
  'a CSV report': ['group,path\n1,/a.mp4\n', /not a JSON report/],
  'a cut-off report': [TEXT.slice(0, -20), /not valid JSON/],
  'a comma left by an edit': [TEXT.replace(/}\n {2}]/, '},\n  ]'), /line 15 ends with a comma/],
  'a missing comma': [TEXT.replace('1,', '1'), /not valid JSON: .* on line 3/],
  'a newer version': [TEXT.replace('"version": 1', '"version": 2'), /version 2.*upgrade/],
  'other JSON': ['{"name":"x"}', /version is missing/],
  'a relative path': [TEXT.replace('/vidéos', 'vidéos'), /groups\[0\]\.files\[0\]\.path must be an absolute path/],
  'a size in quotes': [TEXT.replace(': 5', ': "5"'), /bytes must be a number, not "5"/],
  'files that PowerShell flattened': ['{"version":1,"groups":[{"files":" "}]}', /ConvertTo-Json -Depth 10/],
  'an overlap without a path': ['{"version":1,"groups":[],"overlaps":[{"a":{}}]}', /overlaps\[0\]\.a\.path is missing/],
  'a tolerance out of range': ['{"version":1,"groups":[],"settings":{"tolerance":30}}', /tolerance must be at most 1/],
};
for (const [kind, [content, message]] of Object.entries(REFUSED)) {
  test(`refuses ${kind} with the cause`, () => assert.rejects(read(content), { code: 'BAD_REPORT', message }));
}

test('any value in any field is read or refused, and never crashes', () => {
  const fields = [
    ...[
      'version',
      'groups',
      'settings',
      'overlaps',
      'groups.0',
      'groups.0.reference',
      'groups.0.files',
      'settings.refs',
    ],
    ...['path', 'bytes', 'modifiedMs', 'contentId', 'offline'].map((name) => `groups.0.files.0.${name}`),
  ];
  const property = fc.property(fc.constantFrom(...fields), fc.jsonValue(), (field, value) => {
    const report = { ...structuredClone(REPORT), settings: {} };
    const names = field.split('.');
    names.slice(0, -1).reduce((object, name) => object[name], report)[names.at(-1)] = value;
    try {
      return checkReport(report).groups.every(({ files }) => files.every(({ path }) => path.startsWith('/')));
    } catch (error) {
      return error.code === 'BAD_REPORT';
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
