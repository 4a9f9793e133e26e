import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { cliUser } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';
import { folderWith } from '../helpers/samples.js';
import { until } from '../helpers/wrappers.js';
import { inWords } from './setup.js';

/** Stands for a system whose watches are all taken. */
const NO_WATCHES = `data:text/javascript,${encodeURIComponent(`
  import fs from 'node:fs';
  import { syncBuiltinESMExports } from 'node:module';
  fs.watch = () => { throw Object.assign(new Error('System limit for number of file watchers reached'), { code: 'ENOSPC' }); };
  syncBuiltinESMExports();`)}`;

async function startWatch(t, args, options) {
  const child = cliUser().start(['watch', '--settle', '0.3', ...args], options);
  t.after(() => child.kill('SIGKILL'));
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  const prints = (text) => until(() => printed.includes(text), `"${text}"`);
  await prints('Watching');
  return Object.assign(child, { prints });
}

test('the text names each arrival and its duplicates, safely, until Ctrl-C', async (t) => {
  const top = await folderWith({ 'a.mp4': 'a' });
  const child = await startWatch(t, [top]);
  await folderWith({ 'new\x1b[2J.mp4': 'a' }, top);
  await child.prints('alike');
  rmSync(join(top, 'a.mp4'));
  await child.prints(`Removed: ${top}/a.mp4\n`);
  child.kill('SIGINT');
  const { status, stdout } = await child.done;
  assert.equal(status, 130);
  assert.ok(stdout.includes(`Arrived: ${top}/new\\x1b[2J.mp4 (1 duplicate)\n`) && !stdout.includes('\x1b'), stdout);
  assert.match(stdout, /^Scanned 1 file.*\n +keep +320x180.*a\.mp4/s);
});

test('out of watches, it gives the remedy and polls; JSON is one event a line', async (t) => {
  const [top, output] = [await folderWith({ 'a.mp4': 'a' }), join(scratchFolder(), 'events.jsonl')];
  const child = await startWatch(t, [top, '--output', output], { env: { NODE_OPTIONS: `--import=${NO_WATCHES}` } });
  await child.prints('sudo sysctl fs.inotify.max_user_watches=');
  await folderWith({ 'two\nlines.mp4': 'a' }, top);
  const lines = () => readFileSync(output, 'utf8').split('\n').slice(0, -1);
  await until(() => lines().length === 2, 'the arrival');
  const [scanned, arrival] = lines().map((line) => JSON.parse(line));
  assert.deepEqual([scanned.report.stats.files, inWords(arrival, top)], [1, 'arrived two\nlines.mp4 = a.mp4']);
});

test('it ends when its reader has gone', async (t) => {
  const top = scratchFolder();
  const child = await startWatch(t, [top, '--json', '--poll-interval', '0.1']);
  child.stdout.destroy();
  await folderWith({ 'junk.mp4': Buffer.from('no video') }, top);
  assert.equal((await child.done).status, 0);
});
