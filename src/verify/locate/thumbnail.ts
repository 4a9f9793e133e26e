import type { Range } from '../../util/range.js';
import type { Affine } from './affine.js';

/** A 9:16 slice of a wide picture is still 30 pixels across. */
export const THUMBNAIL_SIDE = 96;

/** One frame, squeezed to a square. Two planes of colour may follow its grey. */
export interface Thumbnail {
  seconds: number;
  pixels: Uint8Array;
}

/** What has been seen of a video. */
export interface Seen {
  /** In order of time. */
  frames: Thumbnail[];
  /** The stretches in which no frame was left out. */
  watched: Range[];
  durationSeconds: number;
}

/** Shades of a frame with no detail spread no further than this. */
const BLANK_RANGE = 6;

export function isBlank(shades: ArrayLike<number>): boolean {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < shades.length; i++) {
    if (shades[i] < low) low = shades[i];
    if (shades[i] > high) high = shades[i];
  }
  return high - low <= BLANK_RANGE;
}

/** For each corner of a pixel, the sum of the shades above and to the left of it. */
export function summedAreas(pixels: Uint8Array, side: number, out = new Int32Array((side + 1) ** 2)): Int32Array {
  for (let y = 0, from = 0; y < side; y++) {
    let row = 0;
    for (let x = 0, at = (y + 1) * (side + 1) + 1; x < side; x++, at++)
      out[at] = out[at - side - 1] + (row += pixels[from++]);
  }
  return out;
}

const scratch = new Map<number, Int32Array<ArrayBuffer>>();

/** The part of a square frame that `affine` covers, as `cells` by `cells` averages. Beyond the edges, the edges repeat. */
export function warp(pixels: Uint8Array, affine: Affine, cells: number, side = THUMBNAIL_SIDE): Float32Array {
  if (!scratch.has(side)) scratch.set(side, new Int32Array((side + 1) ** 2));
  const sums = summedAreas(pixels, side, scratch.get(side));
  const { x, y, ux, uy, vx, vy } = affine;
  const width = Math.min(Math.max((Math.hypot(ux, vx) * side) / cells, 1), side - 0.01);
  const height = Math.min(Math.max((Math.hypot(uy, vy) * side) / cells, 1), side - 0.01);
  const sumAt = (across: number, down: number): number => {
    const at = (down | 0) * (side + 1) + (across | 0);
    const right = across - (across | 0);
    const upper = sums[at] + (sums[at + 1] - sums[at]) * right;
    const lower = sums[at + side + 1] + (sums[at + side + 2] - sums[at + side + 1]) * right;
    return upper + (lower - upper) * (down - (down | 0));
  };
  const out = new Float32Array(cells * cells);
  for (let row = 0, at = 0; row < cells; row++) {
    const v = (row + 0.5) / cells;
    for (let column = 0; column < cells; column++) {
      const u = (column + 0.5) / cells;
      const left = Math.min(Math.max((x + u * ux + v * vx) * side - width / 2, 0), side - width - 1e-4);
      const top = Math.min(Math.max((y + u * uy + v * vy) * side - height / 2, 0), side - height - 1e-4);
      const total =
        sumAt(left + width, top + height) - sumAt(left, top + height) - sumAt(left + width, top) + sumAt(left, top);
      out[at++] = total / (width * height);
    }
  }
  return out;
}
