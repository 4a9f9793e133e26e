import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, in the order of the data. Each may import only from those before it. */
const LAYERS = [
  ...['util', 'files', 'kernel', 'media', 'fingerprint', 'hashing', 'match', 'search', 'store', 'verify', 'report'],
  ...['scan', 'quarantine', 'cleanup', 'cluster', 'watch', 'review', 'cli'],
];
/** Fingerprints are made and compared without files or processes. */
const PURE_LAYERS = ['fingerprint', 'match'];

function layerRules(layer, index) {
  const later = LAYERS.slice(index + 1);
  const barred = PURE_LAYERS.includes(layer) ? [...later, 'files', 'media', 'hashing'] : later;
  const outside = [`^(\\.\\.\\x2f)+((${barred.filter((name) => name !== layer).join('|')})\\x2f|index\\.js)`];
  if (PURE_LAYERS.includes(layer)) outside.push('^node:(fs|child_process)');
  const importers = ':matches(ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration)';
  const message = `src/${layer} may not import this; docs/architecture.md gives the order of the folders.`;
  const restrictions = outside.map((pattern) => ({ selector: `${importers}[source.value=/${pattern}/]`, message }));
  return { files: [`src/${layer}/**/*.{ts,tsx}`], rules: { 'no-restricted-syntax': ['error', ...restrictions] } };
}

export default defineConfig(
  { ignores: ['dist', 'build', 'build-cmake', 'prebuilds'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error', 'prefer-const': 'error' } },
  {
    files: ['src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  LAYERS.map(layerRules),
);
