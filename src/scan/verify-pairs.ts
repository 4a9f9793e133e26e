import { withCache } from '../store/cache/cache.js';
import type { Depth } from '../verify/inspector.js';
import { Inspections, type Pair, type PairOutcome } from './inspections.js';
import { warnerOf, type HashFilesOptions } from './options.js';

/** Inspects many pairs, several at a time. Each is cached as it finishes, and a failure is that pair's result. */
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
