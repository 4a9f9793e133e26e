import assert from 'node:assert/strict';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { startProgram } from '../helpers/cli.js';
import { scratchFolder } from '../helpers/folders.js';

const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const read = (name) => JSON.parse(readFileSync(inCheckout(name), 'utf8'));
const PREBUILT = `prebuilds/${process.platform}-${process.arch}/vidtwin.node`;
const WORKING_ADDON = ['build/Release/vidtwin.node', 'build-cmake/Release/vidtwin.node', PREBUILT]
  .map(inCheckout)
  .find(existsSync);

/** Runs the install step in a package whose build tools note their start and exit with the given statuses. */
async function install({ gyp, cmake, prebuilt, isCheckout }, env) {
  const cwd = scratchFolder();
  const write = (path, content) => {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), content);
  };
  const tool = (name, status) => `require('fs').appendFileSync('started', '${name} '); process.exit(${status})`;
  write('started', '');
  write('node-gyp.js', tool('gyp', gyp));
  if (cmake !== undefined) write('node_modules/cmake-js/bin/cmake-js', tool('cmake', cmake));
  if (prebuilt === 'working') cpSync(WORKING_ADDON, join(cwd, PREBUILT));
  if (prebuilt === 'broken') write(PREBUILT, 'not a library');
  if (isCheckout) write('src/index.ts', '');
  const options = { cwd, env: { npm_config_node_gyp: join(cwd, 'node-gyp.js'), ...env } };
  const result = await startProgram(process.execPath, [inCheckout('scripts/install.js')], options).done;
  return { ...result, started: readFileSync(join(cwd, 'started'), 'utf8').trim() };
}

test('a failed native build is survived, and explained', async () => {
  const { status, stderr } = await install({ gyp: 1 });
  assert.equal(status, 0);
  assert.match(stderr, /could not be built, so the slower TypeScript kernel/);
});

test('VIDTWIN_REQUIRE_NATIVE=1 makes a failed build fatal', async () => {
  const strict = { VIDTWIN_REQUIRE_NATIVE: '1' };
  assert.deepEqual([(await install({ gyp: 1 }, strict)).status, (await install({ gyp: 0 }, strict)).status], [1, 0]);
});

test('the prebuilt addon comes first, then node-gyp, then cmake-js', async () => {
  for (const [setup, expected] of [
    [{ prebuilt: 'working', gyp: 0 }, ''],
    [{ prebuilt: 'working', gyp: 0, isCheckout: true }, 'gyp'],
    [{ prebuilt: 'broken', gyp: 0, cmake: 0 }, 'gyp'],
    [{ gyp: 1, cmake: 0 }, 'gyp cmake'],
  ]) {
    const { status, stderr, started } = await install(setup);
    assert.deepEqual([status, stderr, started], [0, '', expected]);
  }
});

test('allowScripts decides on every install script in the lock file, which names no registry', () => {
  const locked = Object.entries(read('package-lock.json').packages).filter(([path]) => path !== '');
  const withScripts = locked
    .filter(([, entry]) => entry.hasInstallScript)
    .map(([path]) => path.split('node_modules/').at(-1));
  assert.deepEqual(Object.keys(read('package.json').allowScripts).sort(), withScripts.sort());
  assert.deepEqual(
    locked.filter(([, entry]) => entry.resolved),
    [],
  );
});

test('the lock file says that better-sqlite3 13 needs no build', () => {
  const { gypfile } = read('package-lock.json').packages['node_modules/better-sqlite3-13'];
  assert.equal(
    gypfile,
    false,
    'npm drops "gypfile": false when it writes the lock. Put it back, or npm ci needs Python',
  );
});
