import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { PACKED_VERSION_12 } from '../dist/store/sqlite.js';
import { runNode } from './npm.js';

/** Copies the better-sqlite3 12 in `source` into prebuilds/, if it runs on this Node.js. Tells whether it did. */
export function packSqlite(source) {
  if (!runNode(['-e', 'require(process.argv[1])(":memory:")', source], { stdio: 'ignore' })) return false;
  for (const name of ['package.json', 'LICENSE', 'lib']) {
    cpSync(join(source, name), join(PACKED_VERSION_12.folder, name), { recursive: true });
  }
  cpSync(join(source, 'build/Release/better_sqlite3.node'), PACKED_VERSION_12.binary);
  return true;
}
