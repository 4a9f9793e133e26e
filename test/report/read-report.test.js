import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { readFullReport, readReport } from '../../dist/report/read-report.js';
import { checkReport } from '../../dist/report/schema.js';
import { scan } from '../../dist/index.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith, isolated } from '../helpers/samples.js';

const PATHS = ['/vidéos/日本.mp4', '/b\udcff.mp4'];
const REPORT = { version: 1, groups: [{ files: PATHS.map((path) => ({ path, bytes: 5 })) }] };
const TEXT = JSON.stringify(REPORT, null, 2);

function read(content, reader = readReport) {
  const path = join(scratchFolder(), 'report.json');
  writeFileSync(path, content);
  return reader(path);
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
  'a code fence': [`\`\`\`json\n${TEXT}\n\`\`\`\n`, /line 1 is a code fence/],
  'a fence under a sentence': [`Here it's:\n\n\`\`\`\n${TEXT}\n\`\`\``, /line 3 is a code fence/],
  'a comment at the top': [`// checked\n${TEXT}`, /line 1 has a comment/],
  'a comment after a value': [TEXT.replace('1,', '1, /* keep */'), /line 2 has a comment/],
  'a line that is commented out': [TEXT.replace('"bytes"', '# "bytes"'), /line 8 has a comment/],
  'a comment at the end': [`${TEXT}\n// done`, /line 18 has a comment/],
  'slashes in a name, and another fault': [TEXT.replace('/b', ' // b').slice(0, -1), /JSON: (?!.*comment)/],
  "Python's NaN": [TEXT.replace(': 5', ': NaN'), /line 8 has a value that JSON lacks/],
  'curly quotes': [TEXT.replace('"groups"', '\u201cgroups\u201d'), /line 3 has curly quotes/],
  'a warning saved above it': [`vidtwin: warning: x\n${TEXT}`, /other text comes before it, from line 1/],
  'a summary saved below it': [`${TEXT}\nScanned 2 files.`, /other text follows it, from line 18/],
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

test('a clean-up gets the paths of versions, the reason for a keeper and the mark of a link target', async () => {
  const [a, b] = REPORT.groups[0].files;
  const groups = [{ keepReason: 'it is larger', files: [a, { ...b, linked: true }] }];
  const report = await read(JSON.stringify({ version: 1, groups, versions: { a, b, differences: 'sound' } }));
  assert.deepEqual([report.groups, report.versions], [groups, [{ a: { path: a.path }, b: { path: b.path } }]]);
});

test('every field of a scan comes back from its saved report, and is checked', async () => {
  const junk = Buffer.from('no video');
  const folder = await folderWith({ '1.mp4': 'a', '2.mp4': 'a-small', '3.mp4': 'b', 'x.mp4': junk, 'y.mp4': junk });
  const text = JSON.stringify(await scan([folder], isolated({ unique: true, parts: true, offline: true })));
  const full = JSON.parse(text);
  assert.deepEqual(await read(text, readFullReport), full);
  assert.deepEqual(
    (await read(JSON.stringify({ version: 1, groups: full.groups }), readFullReport)).groups,
    full.groups,
  );
  await assert.rejects(read(text.replace('"width":320', '"width":"<b>"'), readFullReport), {
    code: 'BAD_REPORT',
    message: /groups\[0\]\.files\[0\]\.width must be a number/,
  });
  await assert.rejects(read(Buffer.from(text.replace('1.mp4', 'é.mp4'), 'latin1'), readFullReport), /save it as UTF-8/);
  await assert.rejects(read(TEXT, readFullReport), { code: 'BAD_REPORT', message: /files\[0\]\.\w+ is missing/ });
});
