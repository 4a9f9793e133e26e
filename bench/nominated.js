import { scanHashes } from '../dist/search/candidates/hamming.js';
import { toLibrary } from '../dist/search/library.js';
import { haveSimilarDurations, searchSettings } from '../dist/match/options.js';
import { finishNow } from '../dist/util/incremental.js';

/** Of the unrelated pairs of similar duration, how many get past the Hamming limits and have to be judged. */
export function describeNominated(videos, areUnrelated) {
  const settings = searchSettings();
  const library = finishNow(toLibrary(videos, undefined));
  const { hashes, durations } = library;
  const all = Uint32Array.from(hashes.keys());
  const nominated = new Set();
  finishNow(
    scanHashes(library, { queries: all, targets: all, isMutual: true }, settings, (a, b) => {
      if (a !== b && areUnrelated(hashes[a], hashes[b])) nominated.add(Math.min(a, b) * all.length + Math.max(a, b));
      return false;
    }),
  );
  let pairs = 0;
  for (const a of all) {
    for (let b = a + 1; b < all.length && haveSimilarDurations(durations[a], durations[b], settings); b++)
      pairs += Number(areUnrelated(hashes[a], hashes[b]));
  }
  return `${nominated.size} of ${pairs} unrelated pairs of similar duration pass the Hamming limits`;
}
