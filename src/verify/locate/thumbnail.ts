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
  const stride = side + 1;
  const [mostLeft, mostTop, scale] = [side - width - 1e-4, side - height - 1e-4, 1 / (width * height)];
  const [stepAcross, stepDown] = [(ux * side) / cells, (uy * side) / cells];
  const out = new Float32Array(cells * cells);
  for (let row = 0, at = 0; row < cells; row++) {
    const v = (row + 0.5) / cells;
    let across = (x + v * vx) * side + (stepAcross - width) / 2;
    let down = (y + v * vy) * side + (stepDown - height) / 2;
    for (let column = 0; column < cells; column++, across += stepAcross, down += stepDown) {
      const left = across > 0 ? (across < mostLeft ? across : mostLeft) : 0;
      const top = down > 0 ? (down < mostTop ? down : mostTop) : 0;
      const right = left + width;
      const bottom = top + height;
      const x0 = left | 0;
      const x1 = right | 0;
      const leftShare = left - x0;
      const rightShare = right - x1;
      const upper = (top | 0) * stride;
      const lower = (bottom | 0) * stride;
      // The sums are read between pixels: first across, on the two rows around each edge, and then down.
      const above = between(sums, upper + x0, leftShare, upper + x1, rightShare);
      const aboveNext = between(sums, upper + stride + x0, leftShare, upper + stride + x1, rightShare);
      const below = between(sums, lower + x0, leftShare, lower + x1, rightShare);
      const belowNext = between(sums, lower + stride + x0, leftShare, lower + stride + x1, rightShare);
      const total =
        below + (belowNext - below) * (bottom - (bottom | 0)) - above - (aboveNext - above) * (top - (top | 0));
      out[at++] = total * scale;
    }
  }
  return out;
}

function between(sums: Int32Array, from: number, fromShare: number, to: number, toShare: number): number {
  return sums[to] - sums[from] + (sums[to + 1] - sums[to]) * toShare - (sums[from + 1] - sums[from]) * fromShare;
}
