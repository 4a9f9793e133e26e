import { createHash, randomBytes } from 'node:crypto';
import { unlink, writeFile } from 'node:fs/promises';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { fsPath } from '../files/raw-path.js';
import { namesIn, systemCode, unlessMissing } from '../files/disk.js';

/** An empty file, so that it can be made on a full disk, named for its machine, its process and a random number. */
export const LOCK_NAME = /^\.vidtwin-lock-(\w+)-(\d+)-\w+$/;

const held = new Set<string>();

/**
 * Keeps other runs out of a quarantine until the returned function is called. Each run leaves its own mark and then
 * looks for others, so two can both back off but never both go on. A killed run's mark is cleared at once, which
 * locks that expire cannot do; and a suspended run keeps its lock, which they cannot do either.
 */
export async function lockFolder(folder: string): Promise<() => Promise<void>> {
  const machine = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
  const own = `.vidtwin-lock-${machine}-${process.pid}-${randomBytes(4).toString('hex')}`;
  const remove = (name: string): Promise<void> => unlessMissing(unlink(fsPath(join(folder, name))));
  const release = async (): Promise<void> => {
    held.delete(own);
    await remove(own).catch(() => {});
  };
  held.add(own);
  try {
    await writeFile(fsPath(join(folder, own)), '', { flag: 'wx' });
    for (const name of await namesIn(folder)) {
      const [, owner, pid] = LOCK_NAME.exec(name) ?? [];
      if (owner === undefined || name === own) continue;
      if (owner !== machine || isAlive(Number(pid), name)) {
        const who = owner === machine ? `process ${pid}` : 'on another machine';
        const reason = `another vidtwin (${who}) is working in this quarantine; if it has ended, delete ${name} there`;
        throw new VidtwinError('BAD_QUARANTINE', reason, { path: folder });
      }
      await remove(name);
    }
    return release;
  } catch (error) {
    await release();
    throw error;
  }
}

function isAlive(pid: number, name: string): boolean {
  if (pid === process.pid) return held.has(name);
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === 'EPERM';
  }
}
