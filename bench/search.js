import { monitorEventLoopDelay } from 'node:perf_hooks';
import { compareHashes, search } from '../dist/index.js';
import { searchInBackground } from '../dist/search/search.js';
import { madeUpCopies, madeUpLibrary } from '../fixtures/made-up.js';
import { peakMB, timed } from './measure.js';
import { describeNominated } from './nominated.js';

const NOMINATION_VIDEOS = 10_000;

export async function searchLibrary(count) {
  const { hashes, planted, stillOf } = madeUpLibrary(count);
  console.log(`Making ${count} hashes: peak ${peakMB()} MB`);
  const pauses = monitorEventLoopDelay();
  pauses.enable();
  const start = performance.now();
  const { groups } = await searchInBackground(hashes);
  const seconds = (performance.now() - start) / 1000;
  pauses.disable();
  console.log(`Search of ${count} videos: ${seconds.toFixed(1)} s, peak ${peakMB()} MB with the hashes`);
  console.log(`  longest pause of the event loop: ${Math.round(pauses.max / 1e6)} ms`);

  const found = pairsIn(groups);
  const missed = planted.filter((pair) => !found.delete(nameOf(pair)));
  const lost = missed.filter((pair) => compareHashes(...pair).matches).length;
  const matching = planted.length - missed.length + lost;
  console.log(`  ${planted.length} planted copies, of which a direct comparison matches ${matching}`);
  console.log(
    `  the search finds ${matching - lost} of those (${(100 * (1 - lost / matching)).toFixed(3)}%), and ${found.size} other pairs`,
  );
  const others = [...found].map((name) => name.split(','));
  const sameStills = others.filter(([a, b]) => stillOf.has(a) && stillOf.get(a) === stillOf.get(b));
  if (others.length > 0) console.log(`  ${sameStills.length} of the others are the same still picture from one camera`);
}

export function searchCopies(count) {
  const hashes = madeUpCopies(count);
  const { result, seconds } = timed(() => search(hashes));
  const sizes = result.map(({ files }) => files.length).join(', ');
  console.log(
    `Search of ${count} re-encodings of one video: ${seconds.toFixed(1)} s, peak ${peakMB()} MB, groups of ${sizes}`,
  );
}

/** Judges every pair, with no sieve, to check that the planted pairs are all there is to find. */
export function searchExhaustively(count) {
  const { hashes } = madeUpLibrary(count);
  const found = pairsIn(search(hashes));
  const matching = hashes.flatMap((a, i) =>
    hashes.slice(i + 1).flatMap((b) => (compareHashes(a, b).matches ? [nameOf([a, b])] : [])),
  );
  const both = matching.filter((name) => found.has(name)).length;
  console.log(
    `Comparing all pairs of ${count} videos finds ${matching.length} matches; the search finds ${both} of them`,
  );
  const larger = madeUpLibrary(NOMINATION_VIDEOS);
  const copyOf = new Map(larger.planted);
  const areUnrelated = (a, b) => copyOf.get(a) !== b && copyOf.get(b) !== a;
  console.log(`Among ${NOMINATION_VIDEOS} videos, ${describeNominated(larger.hashes, areUnrelated)}`);
}

const nameOf = (pair) =>
  pair
    .map(({ path }) => path)
    .sort()
    .join();

function pairsIn(groups) {
  return new Set(groups.flatMap(({ files: [first, ...copies] }) => copies.map((copy) => nameOf([first, copy]))));
}
