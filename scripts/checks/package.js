// Installs the package outside the checkout in the ways people do, and uses each install.
// The git installs take the last commit. Run it after `npm ci`, with `npm run check:package`.
import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import {
  barePath,
  folder,
  GIT_URL,
  install,
  makeVideos,
  run,
  runNpm,
  tarball,
  THIS_NODE,
  useInstalled,
} from './sandbox.js';

const CONSUMER = `
import { hashVideo, scan, search, DEFAULT_SEARCH_TOLERANCE, type MatchGroup, type Report } from 'vidtwin';

const report: Report = await scan(['../videos'], { cache: false, decisions: false });
const hashes = await Promise.all(report.groups[0].files.map(({ path }) => hashVideo(path)));
const groups: MatchGroup[] = search(hashes, DEFAULT_SEARCH_TOLERANCE);
console.log(report.stats.kernel, groups.length);
`;
const PACKAGE = 'node_modules/vidtwin';

const WAYS = {
  bare(packed) {
    const env = { PATH: barePath() };
    const project = install('bare', [packed, '--ignore-scripts'], { env });
    useInstalled('the tarball, with no scripts, compiler, Python or ffmpeg', join(project, PACKAGE), { env });
    checkLibrary(project);
  },
  slim(packed) {
    const project = install('slim', [packed, '--omit=optional'], { env: { PATH: barePath() } });
    assert.ok(!existsSync(join(project, 'node_modules/ffprobe-static')));
    useInstalled('the slim tarball, with no compiler or Python', join(project, PACKAGE));
  },
  git() {
    useInstalled('a git URL', join(install('git', [GIT_URL]), PACKAGE));
  },
  global() {
    const prefix = folder('global');
    runNpm(THIS_NODE, ['install', '--global', '--prefix', prefix, GIT_URL]);
    assert.match(run(join(prefix, 'bin/vidtwin'), ['--version']), /\d/);
    useInstalled('a git URL, globally', join(prefix, 'lib', PACKAGE));
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS);
assert.ok(
  chosen.every((name) => name in WAYS),
  `the ways to install are ${Object.keys(WAYS).join(', ')}`,
);
await makeVideos();
const packed = tarball();
for (const name of chosen) WAYS[name](packed);

/** Compiles a strict TypeScript program against the published types, and runs it. */
function checkLibrary(cwd) {
  writeFileSync(join(cwd, 'use.ts'), CONSUMER);
  const types = ['--typeRoots', resolve('node_modules/@types'), '--types', 'node'];
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022', ...types];
  run(process.execPath, [resolve('node_modules/typescript/bin/tsc'), ...flags, 'use.ts'], { cwd });
  assert.equal(run(process.execPath, ['use.js'], { cwd }), 'native 1\n');
  console.log('imported as a typed library');
}
