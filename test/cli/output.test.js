import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import fc from 'fast-check';
import { takesColour } from '../../dist/cli/output/colour.js';
import { shellQuote } from '../../dist/cli/output/next-command.js';
import { reportCsv } from '../../dist/cli/output/report-csv.js';
import { reportText } from '../../dist/cli/output/report-text.js';
import { shortPaths } from '../../dist/cli/output/short-paths.js';
import { pathFromBytes } from '../../dist/files/raw-path.js';
import { printable } from '../../dist/util/terminal.js';

const FACTS = { bytes: 2e6, durationSeconds: 1200, width: 640, height: 360, codec: 'h264' };
const file = (name, more) => ({ path: `/v/${name}`, ...FACTS, ...more });
const span = (startSeconds, endSeconds) => ({ startSeconds, endSeconds });
const SUBTITLES = { adds: ['subtitles'], additions: [{ kind: 'subtitles', reason: 'it has \x1b[31m subtitles' }] };
const REPORT = {
  settings: { refs: [] },
  groups: [
    {
      keepReason: 'it has the most detail',
      files: [
        file('a.mp4'),
        file('old/b.mkv', { distance: 0.03, differences: ['bars'], verified: true, ...SUBTITLES }),
      ],
    },
  ],
  versions: [
    {
      a: file('film.mkv', { adds: ['sound'] }),
      b: file('tv.ts', { adds: ['sound', 'footage'] }),
      differences: ['sound', 'recut'],
      segments: [
        { a: span(0, 420), b: span(0, 420) },
        { a: span(420, 1200), b: span(475, 1255) },
      ],
    },
  ],
  blank: ['/elsewhere/black.mp4'],
  damaged: [],
  skipped: [],
  stats: { files: 7, hashed: 7, cached: 0, ignoredPairs: 1 },
};

test('text gives the reason for a keeper, what a copy adds, versions, blank videos and hidden pairs', () => {
  const text = reportText(REPORT, { paths: shortPaths(['/v']), hasColour: false });
  assert.equal(
    text.replaceAll(/[\d.]+ [kM]?B/g, 'SIZE'),
    `In /v/

Group 1: 2 files, SIZE to be won
  keep       640x360  20:00  h264  SIZE  a.mp4
    kept because it has the most detail
  97% alike  640x360  20:00  h264  SIZE  old/b.mkv  (bars, verified)
    adds subtitles: it has \\x1b[31m subtitles

Versions 1: keep both, 20:00 in common  (sound, recut)
  a  640x360  20:00  h264  SIZE  film.mkv
    adds sound
  b  640x360  20:00  h264  SIZE  tv.ts
    adds sound
    adds footage
  0:00 to 7:00 of a is 0:00 to 7:00 of b
  7:00 to 20:00 of a is 7:55 to 20:55 of b

Nothing to compare (no frame has any detail): 1 file
  /elsewhere/black.mp4

Scanned 7 files: 7 hashed, 0 from the cache.
Left out 1 matching pair that you marked as not duplicates; "vidtwin ignore --list" shows them.
Found 1 pair of versions, where neither can replace the other.
Found 1 duplicate in 1 group. Space to be won: SIZE.
1 of them has something that the kept copy lacks. Such files stay, unless "clean --accept" allows the loss.
`,
  );
});

test('CSV has the same in its last columns', () => {
  const [header, ...rows] = reportCsv(REPORT)
    .trimEnd()
    .split('\n')
    .map((line) => line.split(','));
  assert.deepEqual(header.slice(19), ['message', 'adds', 'additions', 'verified', 'keepReason', 'segments']);
  assert.deepEqual(
    rows.map((cells) => [cells[0], cells[2], cells[10], ...cells.slice(20)].join('|')),
    [
      'group|keep|||||it has the most detail|',
      'group|duplicate|bars|subtitles|it has \\x1b[31m subtitles|true||',
      'version|a||sound||||',
      'version|b|sound recut|sound footage||||0-420=0-420 420-1200=475-1255',
      'blank|||||||',
    ],
  );
});

test('colour changes no word and no column, and is for terminals that want it', () => {
  const [plain, coloured] = [false, true].map((hasColour) => reportText(REPORT, { hasColour }));
  assert.ok(coloured.includes('\x1b[32mkeep\x1b[39m'));
  assert.equal(stripVTControlCharacters(coloured), plain);
  const cases = [
    [true, {}, true],
    [true, { NO_COLOR: '' }, true],
    [true, { NO_COLOR: '1' }, false],
    [true, { TERM: 'dumb' }, false],
    [undefined, {}, false],
    [undefined, { FORCE_COLOR: '1' }, true],
    [undefined, { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
  ];
  for (const [isTTY, env, expected] of cases) assert.equal(takesColour({ isTTY }, env), expected, JSON.stringify(env));
});

test('short paths start from one folder, so no two files look alike', () => {
  const paths = ['/v/one/a.mp4', '/v/two/a.mp4', '/v2/a.mp4'];
  assert.deepEqual(paths.map(shortPaths(['/v/one', '/v/two']).show), ['one/a.mp4', 'two/a.mp4', '/v2/a.mp4']);
  for (const folders of [['/v', '/v2'], ['/'], []]) assert.deepEqual(paths.map(shortPaths(folders).show), paths);
});

test('a quoted word reaches a program unchanged, and holds nothing that a terminal obeys', () => {
  const piece = fc.constantFrom(...`ab1 '"\\$\`!*?~#&;|<>(){}[]=%^,-\n\t\x1bé\u202e\x9b`, '\udcff');
  const words = fc.sample(fc.string({ unit: piece, maxLength: 6 }), { seed: 1, numRuns: 400 });
  const line = words.map((word) => shellQuote(word, 'linux')).join(' ');
  assert.equal(printable(line), line);
  const output = execFileSync('bash', ['-c', `printf '%s\\0' ${line}`]);
  assert.deepEqual(pathFromBytes(output).split('\0').slice(0, -1), words);
  assert.deepEqual(
    ['D:\\Videos', 'D:\\My Videos', "D:\\it's $5"].map((word) => shellQuote(word, 'win32')),
    ['D:\\Videos', '"D:\\My Videos"', "'D:\\it''s $5'"],
  );
});
