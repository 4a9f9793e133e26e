// The cost of a closer look and of the end-to-end check, beside that of ffmpeg or of plain reading.
import { execFileSync } from 'node:child_process';
import { closeSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { findTools } from '../dist/media/ffmpeg/tools.js';
import { inScratchFolder, timed, timeNode } from './measure.js';

const LIBRARY = new URL('../dist/', import.meta.url).href;

/** Inspects two files whose hashes are cached, in a process of its own, and times the inspection alone. */
function inspect(a, b, depth, cache) {
  const program = `
    import { hashFiles } from '${LIBRARY}index.js';
    import { verifyPairs } from '${LIBRARY}scan/verify-pairs.js';
    const [a, b, depth, cache] = process.argv.slice(1);
    const hashes = [...(await hashFiles([a, b], { cache })).values()];
    if (process.env.FROM_DISK) (await import('${new URL(import.meta.url).href}')).uncache([a, b]);
    const start = performance.now();
    const [found] = await verifyPairs([hashes], { cache: false }, depth);
    console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, found: found.verdict ?? found.message, adds: [found.a, found.b].map((side) => side?.additions.map(({ kind }) => kind)) }));`;
  return (env) => {
    const { stdout, peakMB } = timeNode(['--input-type=module', '-e', program, a, b, depth, cache], env);
    return { ...JSON.parse(stdout), peakMB };
  };
}

/** Drops files from the page cache. It needs GNU dd. */
export function uncache(paths) {
  for (const path of paths) execFileSync('dd', [`if=${path}`, 'iflag=nocache', 'count=0', 'status=none']);
}

function readAll(paths) {
  const buffer = Buffer.allocUnsafe(4 * 1024 * 1024);
  for (const path of paths) {
    const file = openSync(path);
    while (readSync(file, buffer) > 0);
    closeSync(file);
  }
}

const describe = ({ seconds, peakMB, found, adds }) =>
  `${seconds.toFixed(2)} s, peak ${peakMB} MB: ${found}, adding ${JSON.stringify(adds)}`;

/** A file and a re-encode of it. With `PLAIN=0`, ffmpeg's own decoding is not timed. */
export async function verifyPair(a, b) {
  const { ffmpeg } = await findTools();
  await inScratchFolder((folder) => {
    const cache = join(folder, 'cache.sqlite');
    console.log(`Closer look: ${describe(inspect(a, b, 'look', cache)())}`);
    const check = inspect(a, b, 'verify', cache)();
    console.log(`End to end: ${describe(check)}`);
    if (process.env.PLAIN === '0') return;
    const decode = (path) =>
      execFileSync(ffmpeg.path, ['-nostdin', '-v', 'error', '-i', `file:${path}`, '-f', 'null', '-']);
    const { seconds } = timed(() => [a, b].forEach(decode));
    console.log(`  ${(check.seconds / seconds).toFixed(2)} of a plain decode of both (${seconds.toFixed(1)} s)`);
  });
}

/** A file and a remux of it, from the disk and from the page cache. */
export async function verifyRemux(a, b) {
  await inScratchFolder((folder) => {
    const check = inspect(a, b, 'verify', join(folder, 'cache.sqlite'));
    for (const isCold of [true, false]) {
      if (isCold) uncache([a, b]);
      const { seconds } = timed(() => readAll([a, b]));
      const result = check(isCold ? { FROM_DISK: '1' } : {});
      console.log(`From ${isCold ? 'the disk' : 'the page cache'}: ${describe(result)}`);
      console.log(`  ${(result.seconds / seconds).toFixed(1)} times reading both (${seconds.toFixed(2)} s)`);
    }
  });
}
