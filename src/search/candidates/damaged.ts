import { decodeFingerprint } from '../../fingerprint/fingerprint-format.js';
import { lastAtMost } from '../../util/range.js';
import { asInts, flippedDistance } from '../../kernel/hamming.js';
import { statedLengthSlack } from '../../match/options.js';
import type { Pairs } from './hamming.js';
import type { Consider } from './hand-over.js';
import type { Library } from '../library.js';
import type { Incremental } from '../../util/incremental.js';

/** Of 256. About one unrelated pair in twenty is this near. */
const MOST_DIFFERING_BITS = 112;

/** The hash of half a video is only a little like that of the whole, so a damaged file gets a closer look. */
export function* scanDamaged(
  library: Library,
  { queries, targets, isMutual }: Pairs,
  consider: Consider,
): Incremental<void> {
  yield* against(library, queries, targets, consider);
  if (!isMutual) yield* against(library, targets, queries, consider);
}

function* against(
  { hashes, durations }: Library,
  videos: Uint32Array,
  others: Uint32Array,
  consider: Consider,
): Incremental<void> {
  const damaged = videos.filter((video) => hashes[video].damaged);
  const otherDurations = Float64Array.from(damaged.length > 0 ? others : [], (video) => durations[video]);
  const bitsOf = (video: number): Int32Array | undefined => {
    const [view] = decodeFingerprint(hashes[video].fingerprint).views;
    return view && asInts(view.hashes);
  };
  for (const video of damaged) {
    const own = bitsOf(video);
    const [from, to] = [-1, 1].map(
      (sign) => lastAtMost(otherDurations, durations[video] + sign * statedLengthSlack(durations[video])) + 1,
    );
    for (const other of others.subarray(from, to)) {
      const bits = bitsOf(other);
      if (own && bits && flippedDistance(own, 0, bits, 0, 0) <= MOST_DIFFERING_BITS) consider(video, other);
      yield 0;
    }
  }
}
