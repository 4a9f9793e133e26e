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

/** A spectrum is a row of this many floats. */
export const SPECTRUM_SIDE = 8;
export const SPECTRUM_BINS = SPECTRUM_SIDE * SPECTRUM_SIDE;

/** A rectangle, in shares of a picture's width and height. */
export interface Area {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** Weighted sums of spectra. Sum `i` has the terms from `ends[i - 1]` up to `ends[i]`. */
export interface Blends {
  ends: Int32Array;
  /** For each term: which spectrum, and its weight. */
  rows: Int32Array;
  weights: Float64Array;
}

/** What a timing of one track against another is scored by. */
export interface Votes {
  /** For each moment of the second, how like it is to each of the first. */
  likeness: Float32Array;
  /** For each slot of the first one's time, the moment that stands for it, or -1. */
  partners: Int16Array;
  /** Of the second one's moments. */
  times: Float64Array;
}

/** The addon and its TypeScript twin give the same bits. */
export type Kernel = HashKernel & JudgeKernel;

/** All arithmetic is on doubles, and both twins take the same steps in the same order. */
export interface JudgeKernel {
  /** The `area` of a square picture at a new size, by bilinear sampling. Beyond the edges, the edges repeat. */
  resample(values: Float32Array, side: number, area: Area, outSide: number): Float32Array;
  /** A square picture, blurred by 1-2-1 each way if `soften`, less that blur blurred again with taps two apart. */
  edges(values: Float32Array, side: number, soften: boolean): Float32Array;
  /** A spectrum of each square, by a matrix of 8 rows for each axis. */
  transform(squares: Float32Array, side: number, across: Float32Array, down: Float32Array): Float32Array;
  /** The dot product of each spectrum of `a`, a row for each, with each of `b`. */
  dots(a: Float32Array, b: Float32Array): Float64Array;
  /** Writes the first `count` sums to the start of `out`. */
  blend(spectra: Float32Array, blends: Blends, count: number, out: Float32Array): void;
  /**
   * Of the first `count` of `rows`, writes for each bin: the sums of x and of y, then those of xx, yy and xy. `out` holds
   * five spectra.
   */
  sumProducts(x: Float32Array, y: Float32Array, rows: Int32Array, count: number, out: Float64Array): void;
  /**
   * For each two numbers of `timings`, the second track's moment at `t` falls in slot `first + t * second`. Gives the
   * likeness of all moments to their partners, over the root of one more than their number.
   */
  scoreTimings(votes: Votes, timings: Float64Array): Float64Array;
}

/** All arithmetic is on integers. */
export interface HashKernel {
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
