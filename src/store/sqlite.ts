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

/** Version 13 is built for Node-API 10, which came with Node.js 22.14. Loading it on an older one is a segfault. */
export const RUNS_VERSION_13 = Number(process.versions.napi) >= 10;
/** Version 12 is reported to abort when compiled against Node.js 24.19 or later. */
const RUNS_VERSION_12 = Number.parseInt(process.versions.node) < 24;

/** Version 12 gets its binary from an install script. Where that did not run, a copy in vidtwin's package serves. */
export const PACKED_VERSION_12 = {
  folder: join(PREBUILDS, 'better-sqlite3'),
  binary: prebuiltFile(`better_sqlite3.abi${process.versions.modules}.node`),
};

const REMEDY = RUNS_VERSION_13
  ? `Install a C++ compiler, make and Python, then run "npm run build:sqlite" in ${PACKAGE_ROOT}`
  : `Use Node.js 22.14 or later, or run "npm run build:sqlite" in ${PACKAGE_ROOT}`;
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
  const choices: Parameters<typeof driverOf>[] = RUNS_VERSION_13 ? [['better-sqlite3-13']] : [];
  if (RUNS_VERSION_12) {
    choices.push(['better-sqlite3'], [PACKED_VERSION_12.folder, { nativeBinding: PACKED_VERSION_12.binary }]);
  }
  let cause: Error | undefined;
  for (const choice of choices) {
    try {
      return driverOf(...choice);
    } catch (error) {
      cause ??= error as Error;
    }
  }
  const reason = `SQLite did not load on Node.js ${process.versions.node} (${summaryOf(cause!)}). ${REMEDY}`;
  throw new VidtwinError('CACHE_UNUSABLE', reason, { cause });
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
  if (message.startsWith("Cannot find module 'better-sqlite3'"))
    return 'better-sqlite3 was left out or failed to install';
  if (message.includes('bindings file')) return "better-sqlite3's install script did not run";
  if (message.includes('NODE_MODULE_VERSION')) return 'better-sqlite3 was built for another version of Node.js';
  return message.split('\n')[0];
}
