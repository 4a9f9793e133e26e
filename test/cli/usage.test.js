import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cliUser, runCli } from '../helpers/cli.js';
import { folderWith } from '../helpers/samples.js';

const cwd = await folderWith({ 'v/a.mp4': Buffer.from('precious'), 'list.txt': Buffer.from('path,size\nv/a.mp4,8\n') });

for (const [args, message] of [
  [['scan'], /name a folder/],
  [['scan', 'v', '--tolerence', '0.3'], /unknown option '--tolerence'.*--tolerance/],
  [['v', '--tolerance', '30'], /--tolerance must be a number from 0 to 1/],
  [['v', '--format', 'xml'], /--format must be one of text, json, csv, not 'xml'/],
  [['v', '--json', '--format', 'csv'], /--json.*cannot be used with.*--format/],
  [['v', '--min-size', 'big'], /--min-size must be a size/],
  [['v', '--span', '0'], /--span must be .* above 0/],
  [['v', '--jobs'], /--jobs.*missing/],
  [['v', 'gone\x1b[2J'], /gone\\x1b\[2J: no such file or folder/],
  [['v', ''], /a path is empty/],
  [['v', '--refs', 'gone'], /--refs gone: no such file/],
  [['--files-from', 'gone'], /--files-from gone: no such file/],
  [['--files-from', 'list.txt'], /none of its paths exists, starting with 'path,size'/],
  [['v', '--ffmpeg', './gone'], /--ffmpeg .\/gone: no such file/],
  [['v', '--output', 'gone/report.json'], /--output gone\/report.json: no such file or folder/],
  [['v', '--output', 'v/a.mp4'], /--output v\/a.mp4: named like a video/],
  [['v', '--cache', 'v/a.mp4'], /--cache v\/a.mp4: named like a video/],
  [['v', '--cache', 'v'], /--cache v: a folder/],
  [['v', '--offline', '--no-cache'], /--offline needs the cache/],
  [['compare', 'v/a.mp4'], /missing required argument 'b'/],
  [['compare', 'v/a.mp4', 'v'], /v: a folder/],
  [['cache', 'purge'], /unknown command 'purge'/],
]) {
  test(`refuses ${JSON.stringify(args.join(' '))} on one line, before any work`, async () => {
    const user = cliUser();
    const { status, stdout, stderr } = await user.run(args, { cwd });
    assert.deepEqual([status, stdout], [2, '']);
    assert.match(stderr, /^vidtwin: .*\n$/);
    assert.match(stderr, message);
    assert.ok(!existsSync(user.cacheFile));
    assert.equal(readFileSync(join(cwd, 'v/a.mp4'), 'utf8'), 'precious');
  });
}

test('help names every command, and with no arguments it is wrong usage', async () => {
  const [asked, bare] = await Promise.all([runCli(['--help']), runCli([])]);
  assert.deepEqual([asked.status, bare.status, bare.stderr], [0, 2, asked.stdout]);
  for (const name of ['scan', 'compare', 'review', 'clean', 'undo', 'ignore', 'cache', 'doctor']) {
    assert.match(asked.stdout, new RegExp(`^  ${name} `, 'm'));
  }
});

test('--version prints the version of the package', async () => {
  const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url)));
  assert.equal((await runCli(['--version'])).stdout, `${version}\n`);
});

test('docs/cli.md has every flag that the help has', async () => {
  const manual = readFileSync(new URL('../../docs/cli.md', import.meta.url), 'utf8');
  for (const command of [['scan'], ['compare'], ['cache', 'prune'], ['doctor']]) {
    const flags = (await runCli([...command, '--help'])).stdout.match(/--[a-z-]+/g);
    assert.deepEqual(
      flags.filter((flag) => !manual.includes(flag)),
      [],
    );
  }
});

test('neither a scan nor the library waits for zod to load', async () => {
  const refuse = `export const resolve = (name, ...rest) => name === 'zod' ? Promise.reject(new Error('zod was loaded')) : rest[1](name, rest[0])`;
  const module = (source) => `data:text/javascript,${encodeURIComponent(source)}`;
  const hook = module(`import { register } from 'node:module'; register(${JSON.stringify(module(refuse))})`);
  const library = new URL('../../dist/index.js', import.meta.url);
  const env = { NODE_OPTIONS: `--import=${hook} --import=${library}` };
  const folder = await folderWith({ 'report.json': Buffer.from('{"version":1,"groups":[]}') });
  const scanned = await runCli(['.'], { cwd: folder, env });
  assert.equal(scanned.status, 0, scanned.stderr);
  const cleaned = await runCli(['clean', 'report.json', '--quarantine', 'spare'], { cwd: folder, env });
  assert.match(cleaned.stderr, /zod was loaded/);
});
