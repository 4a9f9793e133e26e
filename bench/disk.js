// Cold scans through a file system that waits 10 ms at every read, beside scans from the page cache.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { inScratchFolder, median, RUNS } from './measure.js';
import { timeScan } from './scan.js';

const SOURCE = fileURLToPath(new URL('slow-disk.cc', import.meta.url));

export async function slowDisk(...folders) {
  await inScratchFolder(async (scratch) => {
    const [program, mount] = [join(scratch, 'slow-disk'), join(scratch, 'mount')];
    const flags = execFileSync('pkg-config', ['--cflags', '--libs', 'fuse3'], { encoding: 'utf8' }).trim().split(' ');
    execFileSync('g++', ['-O2', '-Wall', '-Wextra', SOURCE, '-o', program, ...flags]);
    mkdirSync(mount);
    for (const folder of folders) {
      const rounds = [];
      while (rounds.length < RUNS) rounds.push([timeScan(folder), await whileMounted(program, resolve(folder), mount)]);
      const [quick, slow] = [0, 1].map((i) => median(rounds.map((round) => round[i].seconds)));
      console.log(`Cold scan of ${folder}: ${quick.toFixed(2)} s from the page cache, ${slow.toFixed(2)} s slowed`);
      console.log(`  ${Math.round((100 * quick) / slow)}% of the speed`);
    }
  });
}

/** Each mount starts with nothing cached. */
async function whileMounted(program, folder, mount) {
  const server = spawn(program, [folder, mount, '-f', '-o', 'max_threads=64,max_idle_threads=64'], {
    stdio: 'inherit',
  });
  const ended = once(server, 'exit');
  try {
    while (readdirSync(mount).length === 0) {
      if (server.exitCode !== null) throw new Error(`${folder} could not be mounted`);
      await sleep(20);
    }
    return timeScan(mount);
  } finally {
    server.kill();
    await ended;
  }
}
