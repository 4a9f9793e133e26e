// Compiles the review page to dist/review/public, and puts its markup, styles and icon beside the scripts.
import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '--project', 'src/review/page'], { stdio: 'inherit' });
cpSync('src/review/page/static', 'dist/review/public', { recursive: true });
if (status !== 0) process.exitCode = 1;
