// Steps in before every change that the clean-up makes to the disk. The calls themselves stay real.
import promises from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';

const handle = await promises.open(new URL(import.meta.url));
const FileHandle = Object.getPrototypeOf(handle);
await handle.close();

/**
 * Calls `before(name, args)` ahead of each changing call, until the returned function is called. It may throw in the
 * call's stead. An append is split in two, so that it can be cut short in the middle.
 */
export function interceptChanges(before) {
  const undo = [];
  const wrap = (owner, name, replacement) => {
    const real = owner[name];
    owner[name] = function (...args) {
      return replacement.call(this, real.bind(this), args);
    };
    undo.push(() => (owner[name] = real));
  };
  const step = (name) => async (real, args) => {
    if (name !== 'open' || (typeof args[1] === 'string' && args[1] !== 'r')) await before(name, args);
    return real(...args);
  };
  for (const name of ['open', 'link', 'symlink', 'rename', 'unlink', 'mkdir', 'chown', 'writeFile'])
    wrap(promises, name, step(name));
  for (const name of ['sync', 'utimes']) wrap(FileHandle, name, step(name));
  wrap(FileHandle, 'appendFile', async (real, [data]) => {
    const bytes = Buffer.from(data);
    const half = bytes.length >> 1;
    for (const piece of [bytes.subarray(0, half), bytes.subarray(half)]) await step('append')(real, [piece]);
  });
  syncBuiltinESMExports();
  return () => {
    for (const restore of undo) restore();
    syncBuiltinESMExports();
  };
}

export async function withIntercepted(before, work) {
  const stop = interceptChanges(before);
  try {
    return await work();
  } finally {
    stop();
  }
}

export function systemError(code, syscall) {
  return Object.assign(new Error(`${code}: ${syscall}`), { code, syscall });
}
