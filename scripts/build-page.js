// Bundles the review page into dist/review/public. `npm run typecheck` checks its types; esbuild does not.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const [SOURCE, TARGET] = ['src/review/page', 'dist/review/public'];

rmSync(TARGET, { recursive: true, force: true });
await build({
  entryPoints: { page: `${SOURCE}/main.tsx`, style: `${SOURCE}/styles/index.css` },
  outdir: TARGET,
  bundle: true,
  minify: true,
  format: 'esm',
  target: ['chrome111', 'firefox115', 'safari16.4'],
  // Preact travels inside the bundle, so its licence has to as well.
  footer: { js: `/*! Preact\n${readFileSync('node_modules/preact/LICENSE', 'utf8')}*/` },
  logLevel: 'warning',
});
cpSync(`${SOURCE}/static`, TARGET, { recursive: true });
