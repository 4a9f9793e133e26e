import { withCache } from '../store/cache/cache.js';
import { checkPath } from '../util/arguments.js';
import { VidtwinError } from '../util/errors.js';
import type { Depth, Inspection } from '../verify/inspector.js';
import { hashFiles } from './hash-files.js';
import { Inspections, type Pair, type PairOutcome } from './inspections.js';
import { warnerOf, type HashFilesOptions } from './options.js';

/** Reads two files from end to end, and says what each has that the other lacks. The result is cached. */
export async function verifyFiles(a: string, b: string, options: HashFilesOptions = {}): Promise<Inspection> {
  const outcomes = await hashFiles([checkPath('a', a), checkPath('b', b)], { ...options, parts: false });
  const hashes = [a, b].map((path) => {
    const outcome = outcomes.get(path)!;
    if (outcome instanceof VidtwinError) throw outcome;
    return outcome;
  });
  const [result] = await verifyPairs([[hashes[0], hashes[1]]], options);
  if (result instanceof VidtwinError) throw result;
  return result;
}

/** The same for many pairs, several at a time. Each is cached as it finishes, and a failure is that pair's result. */
export function verifyPairs(pairs: Pair[], options: HashFilesOptions, depth: Depth = 'verify'): Promise<PairOutcome[]> {
  return withCache(options, warnerOf(options), async (cache) => {
    const inspections = new Inspections(cache, options);
    return inspections.inspect(pairs, depth).finally(() => inspections.close());
  });
}

/** The closer looks that earlier scans took at these pairs. It reads no video. */
export function knownLooks(pairs: Pair[], options: HashFilesOptions): Promise<(PairOutcome | undefined)[]> {
  return withCache(options, warnerOf(options), (cache) => new Inspections(cache, options).known(pairs, 'look'));
}
