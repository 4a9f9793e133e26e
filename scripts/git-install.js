// npm first installs a git package in a temporary clone, only to pack it.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const { env } = process;

export function isPreparingGitInstall() {
  return Boolean(env._PACOTE_NO_PREPARE_) && realpathSync(env.npm_config_local_prefix ?? '/') === realpathSync('.');
}

/**
 * That first install inherits --global, so npm replaces the folder that it has made for vidtwin with a link to the
 * clone. It would then unpack through the link and delete the clone. This puts the empty folder back.
 * The dependencies must not be unpacked into that folder meanwhile. npm waits only for a package that bundles one,
 * which is why package.json has `bundleDependencies`.
 */
export function undoGlobalLink() {
  if (!env.npm_config_global_prefix) return;
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const target = join(env.npm_config_global_prefix, modules, env.npm_package_name);
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
}
