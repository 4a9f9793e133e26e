import { keyAt } from '../../fingerprint/sound-sketch.js';
import { landmarkKeys, SKETCH_MISMATCH, sketchOf, wordMismatch } from '../../match/sound.js';
import { isPauseDue, within, type Incremental } from '../../util/incremental.js';
import { lastAtMost } from '../../util/range.js';
import type { Pairs } from '../candidates/hamming.js';
import { scramble } from '../candidates/peaks.js';
import type { Library } from '../library.js';
import type { Nominating } from './shortlist.js';

/** A key that this many videos have is a jingle or a song that they share. Each is tried against only some of them. */
const MOST_PARTNERS = 24;
/** An entry is a number that sorts by key: 32 bits of key, then 21 of video. A larger library is indexed in turns. */
const VIDEO_RANGE = 2 ** 21;
/** The filter has some 32 bits for each key, up to 2 to this power. */
const MOST_FILTER_BITS = 26;
/** The same sound is the best lead there is, but it is also in every video with that song. */
const SCORE = { least: 2, perMismatch: 8 };

/** Nominates pairs with the same sound. It is there whatever was done to the pictures. */
export function* nominateBySound(library: Library, pairs: Pairs, nominating: Nominating): Incremental<void> {
  // The landmarks of one video may all lie outside the other's sketch, so each is sought in the other.
  const reversed = { ...pairs, queries: pairs.targets, targets: pairs.queries };
  const ways = pairs.isMutual ? [pairs] : [pairs, reversed];
  for (const [i, way] of ways.entries())
    yield* within(i / ways.length, (i + 1) / ways.length, seekLandmarks(library, way, nominating));
}

/** Seeks the landmarks of the queries among all the words of the targets. */
function* seekLandmarks({ hashes }: Library, pairs: Pairs, { isOpen, nominate }: Nominating): Incremental<void> {
  for (let first = 0; first < pairs.queries.length; first += VIDEO_RANGE) {
    const indexed = pairs.queries.subarray(first, first + VIDEO_RANGE);
    const entries: number[] = [];
    for (const [i, video] of indexed.entries()) {
      const sketch = sketchOf(hashes[video]);
      for (const key of sketch ? landmarkKeys(sketch) : []) entries.push((key >>> 0) * VIDEO_RANGE + i);
      if (isPauseDue(i)) yield 0;
    }
    if (entries.length === 0) continue;
    const sorted = Float64Array.from(entries).sort();
    // Nearly every probe misses, and a bit tells that sooner than a search does.
    const filterBits = Math.min(Math.ceil(Math.log2(32 * sorted.length)), MOST_FILTER_BITS);
    const filter = new Uint8Array(2 ** (filterBits - 3));
    const bitOf = (key: number): number => scramble(key) >>> (32 - filterBits);
    for (const entry of sorted) {
      const bit = bitOf(Math.floor(entry / VIDEO_RANGE) | 0);
      filter[bit >> 3] |= 1 << (bit & 7);
    }

    for (const [i, video] of pairs.targets.entries()) {
      const own = sketchOf(hashes[video]);
      const found = new Set<number>();
      for (let word = 0; own && word < own.words.length && found.size < MOST_PARTNERS; word++) {
        const key = keyAt(own.words, word);
        const bit = bitOf(key);
        if (key === 0 || !(filter[bit >> 3] & (1 << (bit & 7)))) continue;
        const lowest = (key >>> 0) * VIDEO_RANGE;
        const from = lastAtMost(sorted, lowest - 1) + 1;
        for (let at = from; sorted[at] < lowest + VIDEO_RANGE && at < from + MOST_PARTNERS; at++) {
          const other = indexed[sorted[at] - lowest];
          if (found.has(other) || !isOpen(video, other)) continue;
          const { words, landmarks } = sketchOf(hashes[other])!;
          const { mismatch } = wordMismatch(
            own.words,
            words,
            word - landmarks.find((one) => keyAt(words, one) === key)!,
          );
          if (mismatch > SKETCH_MISMATCH.same) continue;
          found.add(other);
          nominate(video, other, SCORE.least + SCORE.perMismatch * (SKETCH_MISMATCH.same - mismatch));
        }
      }
      if (i % 64 === 0) yield i / pairs.targets.length;
    }
  }
}
