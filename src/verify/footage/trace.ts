import { clamp } from '../../util/range.js';
import type { Affine } from '../locate/affine.js';
import { isBlank, warp, type Thumbnail } from '../locate/thumbnail.js';

/** The part of the picture that two videos share, followed through one of them. */
export interface Trace {
  /** In order of time. Each has `side` by `side` shades. */
  frames: Thumbnail[];
  side: number;
  endSeconds: number;
}

export interface TraceShape {
  side: number;
  stepSeconds: number;
}

/** A trace takes this much at most, however long the video: first its frames shrink, then there are fewer. */
const BUDGET_BYTES = 24e6;
const BYTES_BESIDE_FRAME = 160;
const SIDES = [32, 24, 16];
const FRAMES_PER_SECOND = { most: 13, beforeShrinking: 8 };

export function traceShape(durationSeconds: number): TraceShape {
  const rateAt = (side: number): number => BUDGET_BYTES / (side * side + BYTES_BESIDE_FRAME) / durationSeconds;
  const side = SIDES.find((size) => rateAt(size) >= FRAMES_PER_SECOND.beforeShrinking) ?? SIDES.at(-1)!;
  return { side, stepSeconds: 1 / clamp(rateAt(side), 0.1, FRAMES_PER_SECOND.most) };
}

const FRAMES_PER_BLOCK = 256;

/** Gives a function that turns square frames into those of a trace. They share blocks of memory, as they are many. */
export function tracer(affine: Affine, side: number, frameSide: number): (frame: Thumbnail) => Thumbnail {
  let free = new Uint8Array(0);
  return ({ seconds, pixels }) => {
    if (free.length === 0) free = new Uint8Array(FRAMES_PER_BLOCK * side * side);
    const traced = free.subarray(0, side * side);
    free = free.subarray(side * side);
    const shades = warp(pixels, affine, side, frameSide);
    for (let at = 0; at < shades.length; at++) traced[at] = shades[at] + 0.5;
    return { seconds, pixels: traced };
  };
}

/** The seconds from `start` to `end` in which a trace shows any detail. */
export function secondsWithDetail({ frames, endSeconds }: Trace, start: number, end: number): number {
  let total = 0;
  frames.forEach(({ seconds, pixels }, i) => {
    const shown = Math.min(frames[i + 1]?.seconds ?? endSeconds, end) - Math.max(seconds, start);
    if (shown > 0 && !isBlank(pixels)) total += shown;
  });
  return total;
}
