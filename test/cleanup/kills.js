import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const KILLED_RUN = fileURLToPath(new URL('killed-run.js', import.meta.url));

/** Runs `apply`, `undo` or `purge` in a process that dies just before its change number `fatalStep`, if it has one. */
export async function wasKilled(command, plan, fatalStep, hasLinks = true) {
  const run = promisify(execFile)(process.execPath, [
    KILLED_RUN,
    JSON.stringify({ command, plan, fatalStep, hasLinks }),
  ]);
  const error = await run.then(
    () => undefined,
    (failure) => failure,
  );
  if (error) assert.equal(error.signal, 'SIGKILL', error.stderr);
  return error !== undefined;
}
