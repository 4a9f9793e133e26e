import { isInset } from '../../fingerprint/crop/regions.js';
import { transposeHash, ZOOMS } from '../../fingerprint/cube.js';
import type { View } from '../../fingerprint/fingerprint-format.js';
import { asInts, flippedDistance } from '../../kernel/hamming.js';
import { HALF_BITS, HASH_BYTES } from '../../kernel/kernel.js';

/** What to do to the second video to line it up: 4 swaps rows and columns, then 1 flips across and 2 flips down. */
export type Orientation = number;
export const TRANSPOSE = 4;

/** A first guess, from the hashes alone, at how the second view lies on the first. */
export interface Placement {
  a: View;
  b: View;
  orientation: Orientation;
  /** The second picture's width as a share of the first's. */
  zoom: number;
  /** Shares of differing bits: in the mean picture, and in all that is more than noise. */
  pictureDistance: number;
  distance: number;
}

/** The zoom levels compared: each zoom with the whole of the other, and the two middles. */
export const LEVEL_PAIRS = [
  [0, 0],
  [1, 0],
  [2, 0],
  [3, 0],
  [0, 1],
  [0, 2],
  [0, 3],
  [4, 4],
];
/** So that a symmetrical picture is not called mirrored, nor a plain one framed, on the strength of noise. */
const TURN_HANDICAP = 0.02;
const GUESS_HANDICAP = 0.02;
const HASH_INTS = HASH_BYTES / 4;

/** The best placement for each orientation of each pair of views that may be compared, likeliest first. */
export function rankPlacements(first: View[], second: View[]): Placement[] {
  const placements: Placement[] = [];
  for (const b of second) {
    const transposed = new Uint8Array(b.hashes.length);
    for (let at = 0; at < transposed.length; at += HASH_BYTES) transposeHash(b.hashes, at, transposed, at);
    const sides = [asInts(b.hashes), asInts(transposed)];
    for (const a of first.filter((view) => mayCompare(view, b))) {
      const hashes = asInts(a.hashes);
      for (let orientation = 0; orientation < 2 * TRANSPOSE; orientation++) {
        placements.push(bestPlacement(a, b, hashes, sides[orientation >> 2], orientation));
      }
    }
  }
  return placements.sort((one, other) => one.distance - other.distance);
}

/** Two frames can hold the same inset and still be different videos, such as two slides with one animation. */
export function mayCompare(a: Pick<View, 'kind'>, b: Pick<View, 'kind'>): boolean {
  return !isInset(a) || !isInset(b);
}

function bestPlacement(
  a: View,
  b: View,
  aHashes: Int32Array,
  bHashes: Int32Array,
  orientation: Orientation,
): Placement {
  const placement = { a, b, orientation, zoom: 1, pictureDistance: 1, distance: Infinity };
  for (const [aLevel, bLevel] of LEVEL_PAIRS) {
    const [aAt, bAt, flip] = [aLevel * HASH_INTS, bLevel * HASH_INTS, orientation & 3];
    const picture = flippedDistance(aHashes, aAt, bHashes, bAt, flip) / HALF_BITS;
    const motion =
      a.still || b.still
        ? picture
        : flippedDistance(aHashes, aAt + HASH_INTS / 2, bHashes, bAt + HASH_INTS / 2, flip) / HALF_BITS;
    const distance =
      (2 * picture + motion) / 3 +
      (orientation ? TURN_HANDICAP : 0) +
      (a.kind === 'main' && b.kind === 'main' ? 0 : GUESS_HANDICAP);
    if (distance >= placement.distance) continue;
    placement.zoom = ZOOMS[aLevel] / ZOOMS[bLevel];
    placement.pictureDistance = picture;
    placement.distance = distance;
  }
  return placement;
}
