import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { stateOf } from '../../dist/files/file-state.js';
import { openDatabase } from '../../dist/store/sqlite.js';
import { startProgram } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';

/** Where `make.js` works, and so what the paths in the stored files start with. */
export const MADE_IN = '/tmp/vidtwin-release';
export const MODIFIED_SECONDS = 1_700_000_000;
export const THIS_PACKAGE = fileURLToPath(new URL('../..', import.meta.url));

export function storedFolder(version) {
  return fileURLToPath(new URL(version, import.meta.url));
}

/** Runs a package's command in `home`, with the cache and decisions in `home/vidtwin`. It insists on status 0. */
export function commandOf(packageFolder, home) {
  const options = { cwd: home, env: { ...process.env, XDG_CACHE_HOME: home, XDG_DATA_HOME: home } };
  return async (...args) => {
    const command = [join(packageFolder, 'bin/vidtwin.js'), ...args];
    const { status, stdout, stderr } = await startProgram(process.execPath, command, options).done;
    assert.equal(status, 0, `${args.join(' ')}: ${stdout}${stderr}`);
    return stdout;
  };
}

/**
 * A copy of what a release stored, as if it had been made in the new folder. Only what a checkout cannot keep is
 * rewritten: paths, times, owners, and the numbers of devices and inodes. The folder `drive` stays unplugged.
 */
export function unpack(version) {
  const home = scratchFolder();
  const at = (name) => join(home, name);
  cpSync(storedFolder(version), home, { recursive: true });
  for (const name of readdirSync(home, { recursive: true })) {
    if (name.endsWith('.mp4')) utimesSync(at(name), MODIFIED_SECONDS, MODIFIED_SECONDS);
  }
  const moved = (value) =>
    typeof value === 'string' && value.startsWith(MADE_IN) ? at(value.slice(MADE_IN.length)) : value;
  const here = { volume: volumeOf(home), uid: statSync(home).uid, gid: statSync(home).gid };
  const relocate = (json) => JSON.stringify(JSON.parse(json, (key, value) => here[key] ?? moved(value)));
  const rewrite = (name, change) => writeFileSync(at(name), change(readFileSync(at(name), 'utf8')));
  for (const name of ['report.json', 'plan.json']) rewrite(name, relocate);
  rewrite('quarantine/vidtwin-journal.jsonl', (text) => text.replace(/^.+$/gm, relocate));

  const cache = openDatabase(at('vidtwin/cache.sqlite'));
  const update = cache.prepare(
    'UPDATE files SET path = :path, device = :device, inode = :inode, changed_ns = :changedNs WHERE path = :stored',
  );
  for (const stored of cache.prepare('SELECT path FROM files').pluck().all()) {
    const stats = statSync(moved(stored), { bigint: true, throwIfNoEntry: false });
    const state = stats ? stateOf(stats) : { device: -1, inode: 1, changedNs: 0 };
    update.run({ ...state, path: moved(stored), stored });
  }
  cache.close();
  return { home, at, cache: at('vidtwin/cache.sqlite'), decisions: at('vidtwin/decisions.sqlite') };
}

function volumeOf(folder) {
  const parent = dirname(folder);
  return parent === folder || statSync(parent).dev !== statSync(folder).dev ? folder : volumeOf(parent);
}
