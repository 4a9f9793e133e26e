import { existsSync, mkdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type BetterSqlite from 'better-sqlite3';
import { PACKAGE_ROOT, PREBUILDS, prebuiltFile } from '../files/package-files.js';
import { VidtwinError } from '../util/errors.js';

/** The one place that loads better-sqlite3. Its versions 12 and 13 have one interface, and share their files. */

type Open = (file: string, options?: BetterSqlite.Options) => BetterSqlite.Database;

interface Driver {
  name: string;
  open: Open;
}

/** Version 13 is built for this Node-API, which came with Node.js 22.14. Loading it on an older one is a segfault. */
const NODE_API_OF_VERSION_13 = 10;
const require = createRequire(import.meta.url);

let loaded: Driver | undefined;

/**
 * Opens a database, and makes its folder if need be. Throws `CACHE_UNUSABLE`, with the remedy, when no SQLite loads.
 * The errors of SQLite and `node:fs` are thrown as they are.
 */
export function openDatabase(file: string, options?: BetterSqlite.Options): BetterSqlite.Database {
  const { open } = (loaded ??= loadDriver());
  // Windows refuses to make a drive's root, even with `recursive`. The mode keeps the names of someone's videos private.
  if (!existsSync(dirname(file))) mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  return open(file, options);
}

/** Which better-sqlite3 is in use. Throws as `openDatabase` does. */
export function driverName(): string {
  return (loaded ??= loadDriver()).name;
}

function loadDriver(): Driver {
  const runsVersion13 = Number(process.versions.napi) >= NODE_API_OF_VERSION_13;
  const loaders = runsVersion13
    ? [() => driverOf('better-sqlite3-13')]
    : [() => driverOf('better-sqlite3'), packedDriver];
  const failures: Error[] = [];
  for (const load of loaders) {
    try {
      return load();
    } catch (error) {
      failures.push(error as Error);
    }
  }
  const [cause] = failures;
  const problem = `SQLite did not load on Node.js ${process.versions.node} (${summaryOf(cause)})`;
  throw new VidtwinError('CACHE_UNUSABLE', `${problem}. ${runsVersion13 ? remedyFor13() : remedyFor12()}`, { cause });
}

/** Version 12 gets its binary from an install script. Where that did not run, the copy in vidtwin's package serves. */
function packedDriver(): Driver {
  return driverOf(join(PREBUILDS, 'better-sqlite3'), { nativeBinding: prebuiltFile('better_sqlite3.node') });
}

function driverOf(module: string, binding?: BetterSqlite.Options): Driver {
  const Sqlite = require(module) as typeof BetterSqlite;
  const { version } = require(`${module}/package.json`) as { version: string };
  const open: Open = (file, options) => new Sqlite(file, { ...options, ...binding });
  // The binary is loaded only by the first database.
  open(':memory:').close();
  return { name: `better-sqlite3 ${version}`, open };
}

function summaryOf({ message }: Error): string {
  if (message.includes('bindings file')) return "better-sqlite3's install script did not run";
  if (message.includes('NODE_MODULE_VERSION')) return 'better-sqlite3 was built for another version of Node.js';
  return message.split('\n')[0];
}

function remedyFor12(): string {
  return `Use Node.js 22.14 or later, which needs no build, or run "npm run build:sqlite" in ${PACKAGE_ROOT}`;
}

function remedyFor13(): string {
  return `Install vidtwin again. If this system has no prebuilt binary, run "npm run build:sqlite" in ${PACKAGE_ROOT}`;
}
