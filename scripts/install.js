// npm's install step: builds the native addon, unless the package holds one that loads. A tarball works without it.
// Plain JavaScript, since a git install runs it before dist/ exists.
// A failed build leaves a working, slower vidtwin, unless VIDTWIN_REQUIRE_NATIVE=1.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { isPreparingGitInstall, undoGlobalLink } from './git-install.js';
import { nodeGyp, runNode } from './npm.js';

const CMAKE_JS = 'node_modules/cmake-js/bin/cmake-js';

if (isPreparingGitInstall()) undoGlobalLink();
else if (!hasPrebuiltAddon() && !buildAddon()) {
  const isRequired = process.env.VIDTWIN_REQUIRE_NATIVE === '1' || process.argv.includes('--required');
  console.error(
    `vidtwin: the native addon could not be built${isRequired ? '' : ', so the slower TypeScript kernel will be used'}.`,
    'It needs a C++17 compiler, make and Python.',
  );
  if (isRequired) process.exitCode = 1;
}

/** In a checkout, the sources may be newer than what was last packed. */
function hasPrebuiltAddon() {
  const addon = resolve(`prebuilds/${process.platform}-${process.arch}/vidtwin.node`);
  return !existsSync('src') && runNode(['-e', 'require(process.argv[1])', addon], { stdio: 'ignore' });
}

/** cmake-js, which a checkout has, needs CMake in place of Python. */
function buildAddon() {
  if (nodeGyp(['rebuild', '--jobs', process.env.JOBS ?? 'max'])) return true;
  return existsSync(CMAKE_JS) && runNode([CMAKE_JS, 'compile', '-O', 'build-cmake']);
}
