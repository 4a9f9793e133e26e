/** Left, top, right and bottom edges, in sixteenths of a pixel. */
export type Box = readonly [number, number, number, number];
export const BOX_UNITS = 16;

/** `resize` gives shades multiplied by this, to keep the precision that averaging gains. */
export const SHADE_SCALE = 64;

/**
 * A hash is eight 64-bit words: four of the picture, then four of its motion. In each four, the words hold the bins
 * that are even both ways, odd across, odd down, and odd both ways. A flip inverts whole words, so one count of
 * differing bits for each word gives the distance under all four flips.
 */
export const HASH_BYTES = 64;
export const HALF_BITS = 256;

export interface HammingScan {
  /** Each entry's hash at each of its levels, one entry after another. */
  table: Uint8Array;
  levels: number;
  /** 1 for an entry whose motion bits are noise. */
  still: Uint8Array;
  /** For each query, one hash for each item of `probeLevels`, which names the level it is compared with. */
  queries: Uint8Array;
  probeLevels: Uint8Array;
  queryStill: Uint8Array;
  /** For each query, the first entry to compare and the one after the last. */
  ranges: Int32Array;
  limits: HammingLimits;
}

/** Counts of differing bits. Two moving videos must meet `picture`, `motion` and `sum`; others must meet `still`. */
export interface HammingLimits {
  picture: number;
  motion: number;
  sum: number;
  still: number;
}

/** All arithmetic is on integers, so the addon and its TypeScript twin give the same bits. */
export interface Kernel {
  /** Averages the `box` of each square frame down to `outSide` by `outSide`. */
  resize(frames: Uint8Array, side: number, box: Box, outSide: number): Uint16Array;
  /**
   * The lowest bins of the unnormalised DCT-II of each cube of `depth` square frames, ordered by time, row and
   * column. A depth of 1 makes it the 2D transform of each frame.
   */
  dct3d(cubes: Uint16Array, side: number, depth: number, keepSide: number, keepDepth: number): Int32Array;
  /** Bit `i` is set when bin `order[i]` is above zero. */
  packSigns(bins: Int32Array, order: Uint16Array): Uint8Array;
  /** The pairs that meet the limits under some flip, as query and entry numbers in turn, in order. */
  scanHamming(scan: HammingScan, threads: number): Int32Array;
  /**
   * Of those, the pairs that under the same flip also agree in all the bits of some mask, found without trying every
   * pair. A mask is laid out as a picture's four words, and has bits in the second and the third.
   */
  scanIndexed(scan: HammingScan, masks: Uint8Array, threads: number): Int32Array;
}
