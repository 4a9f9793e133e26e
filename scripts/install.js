// npm's install step: builds the native addon. Plain JavaScript, since a git install runs it before dist/ exists.
// A failed build leaves a working, slower vidtwin, unless VIDTWIN_REQUIRE_NATIVE=1.
import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env } = process;

if (isPreparingGitInstall()) undoGlobalLink();
else if (!buildAddon()) {
  const isRequired = env.VIDTWIN_REQUIRE_NATIVE === '1';
  console.error(
    `vidtwin: the native addon could not be built${isRequired ? '' : ', so the slower TypeScript kernel will be used'}.`,
    'It needs a C++17 compiler, make and Python.',
  );
  if (isRequired) process.exitCode = 1;
}

function buildAddon() {
  const args = ['rebuild', '--jobs', 'max'];
  // npm names its own node-gyp. Other package managers put one on PATH.
  const { status } = env.npm_config_node_gyp?.endsWith('.js')
    ? spawnSync(process.execPath, [env.npm_config_node_gyp, ...args], { stdio: 'inherit' })
    : spawnSync(`node-gyp ${args.join(' ')}`, { stdio: 'inherit', shell: true });
  return status === 0;
}

/** npm first installs a git package in a temporary clone, only to pack it. The addon is built in the real place later. */
function isPreparingGitInstall() {
  return Boolean(env._PACOTE_NO_PREPARE_) && realpathSync(env.npm_config_local_prefix ?? '/') === realpathSync('.');
}

/**
 * That first install inherits --global, so npm replaces the folder that it has made for vidtwin with a link to the
 * clone. It would then unpack through the link and delete the clone. This puts the empty folder back.
 * The dependencies must not be unpacked into that folder meanwhile. npm waits only for a package that bundles one,
 * which is why package.json has `bundleDependencies`.
 */
function undoGlobalLink() {
  if (!env.npm_config_global_prefix) return;
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const target = join(env.npm_config_global_prefix, modules, env.npm_package_name);
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
}
