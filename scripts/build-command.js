// Bundles the command and the pools' tasks from dist/ into dist/bundle. Node.js takes a third of a second to load them as
// 250 files. The library stays as tsc wrote it.
import { rmSync } from 'node:fs';
import { build } from 'esbuild';

const TARGET = 'dist/bundle';
const COMMON = {
  outdir: TARGET,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  logLevel: 'warning',
};

rmSync(TARGET, { recursive: true, force: true });
await build({ ...COMMON, entryPoints: { main: 'dist/cli/main.js' }, splitting: true });
await build({
  ...COMMON,
  entryPoints: ['hashing', 'search', 'verify'].map((name) => ({ in: `dist/${name}/worker.js`, out: `${name}-worker` })),
});
