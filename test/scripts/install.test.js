import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { startProgram } from '../helpers/cli.js';
import { folderWith } from '../helpers/samples.js';

const INSTALL = fileURLToPath(new URL('../../scripts/install.js', import.meta.url));

async function install(buildStatus, env) {
  const cwd = await folderWith({ 'node-gyp.js': Buffer.from(`process.exit(${buildStatus})`) });
  return startProgram(process.execPath, [INSTALL], {
    cwd,
    env: { npm_config_node_gyp: join(cwd, 'node-gyp.js'), ...env },
  }).done;
}

test('a failed native build is survived, and explained', async () => {
  const { status, stderr } = await install(1);
  assert.equal(status, 0);
  assert.match(stderr, /could not be built, so the slower TypeScript kernel/);
});

test('VIDTWIN_REQUIRE_NATIVE=1 makes a failed build fatal', async () => {
  const strict = { VIDTWIN_REQUIRE_NATIVE: '1' };
  assert.deepEqual([(await install(1, strict)).status, (await install(0, strict)).status], [1, 0]);
});
