import { edgesOf } from '../../match/space/plane.js';
import { dotProduct } from '../../util/linear.js';
import { indices, sum } from '../../util/statistics.js';
import type { Affine } from './affine.js';
import { warp, type Thumbnail } from './thumbnail.js';

/** Frames are compared by their edges at this size. */
export const EDGE_SIDE = 32;
const BLOCK_SIDE = 4;
const BLOCKS = EDGE_SIDE / BLOCK_SIDE;
/** Captions, logos and stickers may cover this share of the blocks. */
const COVERED_SHARE = 0.2;
const LEAST_KEPT = 0.45;

export function edgesAt({ pixels }: Thumbnail, affine: Affine, side = EDGE_SIDE): Float32Array {
  return edgesOf({ side, values: warp(pixels, affine, side) }, true).values;
}

/** Scales values in place to a length of 1. Those no longer than `noise` stay well short of that. */
export function normalise(values: Float32Array, noise: number): Float32Array {
  const scale = 1 / Math.sqrt(dotProduct(values, values) + noise);
  for (let i = 0; i < values.length; i++) values[i] *= scale;
  return values;
}

/** The correlation of two planes of edges, over all of them or without the blocks that agree least, whichever is higher. */
export function agreement(a: Float32Array, b: Float32Array, noise: number): number {
  const [aa, bb, ab] = [0, 1, 2].map(() => new Float32Array(BLOCKS * BLOCKS));
  for (let y = 0, at = 0; y < EDGE_SIDE; y++) {
    for (let x = 0; x < EDGE_SIDE; x++, at++) {
      const block = ((y / BLOCK_SIDE) | 0) * BLOCKS + ((x / BLOCK_SIDE) | 0);
      aa[block] += a[at] * a[at];
      bb[block] += b[at] * b[at];
      ab[block] += a[at] * b[at];
    }
  }
  const correlation = (blocks: number[]): number => {
    const total = (sums: Float32Array): number => blocks.reduce((all, block) => all + sums[block], 0);
    // What is left out must be something laid over one of the two, and not most of what both have.
    if (total(aa) < LEAST_KEPT * sum(aa) && total(bb) < LEAST_KEPT * sum(bb)) return 0;
    return total(ab) / Math.sqrt((total(aa) + noise) * (total(bb) + noise));
  };
  const error = (block: number): number => aa[block] + bb[block] - 2 * ab[block];
  const byError = indices(aa.length).sort((one, other) => error(one) - error(other));
  return Math.max(correlation(byError), correlation(byError.slice(0, Math.round((1 - COVERED_SHARE) * aa.length))));
}
