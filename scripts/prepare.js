// npm's prepare step: builds dist/ after an install in a checkout, and before packing.
import { existsSync } from 'node:fs';
import { isPreparingGitInstall } from './git-install.js';
import { npmInstall, runNode } from './npm.js';

// A global install from git, like `npm ci --omit=dev`, brings no compiler.
if (!existsSync('node_modules/typescript')) {
  insist(npmInstall(process.cwd(), ['--include=dev', '--include=optional', '--ignore-scripts']));
}
insist(runNode(['node_modules/typescript/bin/tsc']));
insist(runNode(['scripts/build-command.js']));
insist(runNode(['scripts/build-page.js']));

// `--omit=optional` leaves out the SQLite of Node.js 20 along with ffmpeg. Scans work without it, so this may fail.
const { RUNS_VERSION_13 } = await import('../dist/store/sqlite.js');
if (!RUNS_VERSION_13 && !existsSync('node_modules/better-sqlite3')) runNode(['scripts/build-sqlite.js']);

// npm packs a git package without its prepack step.
if (isPreparingGitInstall()) runNode(['scripts/prebuild.js', `${process.platform}-${process.arch}`]);

function insist(hasSucceeded) {
  if (!hasSucceeded) process.exit(1);
}
