import { FRAME_BYTES, FRAME_SIDE } from '../footage.js';

/** Edges in pixels of the square frame. They may fall inside a pixel. */
export interface Rect {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export const WHOLE_FRAME: Rect = { left: 0, top: 0, right: FRAME_SIDE, bottom: FRAME_SIDE };

/** One direction across a rectangle of whole pixels: `lines` lines of `length` pixels, starting from one side. */
export interface Sweep {
  origin: number;
  lineStep: number;
  pixelStep: number;
  lines: number;
  length: number;
}

/** What the crop detectors know about a video's frames. */
export interface Survey {
  frames: Uint8Array[];
  mean: Float32Array;
  /** For each pixel, the gap between its darkest and brightest shade. */
  swing: Uint8Array;
  /** Shades nearer than this are the same, given the video's contrast and a codec's noise. */
  tolerance: number;
}

const SURVEYED_FRAMES = 24;
const TOLERANCE = { least: 2, most: 6, shareOfContrast: 0.035 };
/** A title card or an end card need not share the picture's frame, so this share of each end is not surveyed. */
const END_SHARE = 0.12;

export function survey(all: Uint8Array[]): Survey {
  const middle = all.slice(Math.floor(all.length * END_SHARE), Math.ceil(all.length * (1 - END_SHARE)));
  const count = Math.min(middle.length, SURVEYED_FRAMES);
  const frames = Array.from({ length: count }, (_, i) => middle[Math.floor(((i + 0.5) * middle.length) / count)]);
  const mean = new Float32Array(FRAME_BYTES);
  const swing = new Uint8Array(FRAME_BYTES);
  let darkest = 255;
  let brightest = 0;
  for (let at = 0; at < FRAME_BYTES; at++) {
    let low = 255;
    let high = 0;
    let sum = 0;
    for (let i = 0; i < count; i++) {
      const shade = frames[i][at];
      if (shade < low) low = shade;
      if (shade > high) high = shade;
      sum += shade;
    }
    mean[at] = sum / count;
    swing[at] = high - low;
    darkest = Math.min(darkest, low);
    brightest = Math.max(brightest, high);
  }
  const tolerance = Math.min(
    Math.max((brightest - darkest) * TOLERANCE.shareOfContrast, TOLERANCE.least),
    TOLERANCE.most,
  );
  return { frames, mean, swing, tolerance };
}

export function areaOf({ left, top, right, bottom }: Rect): number {
  return (right - left) * (bottom - top);
}

/** The whole pixels inside a rectangle. */
export function inward({ left, top, right, bottom }: Rect): Rect {
  return { left: Math.ceil(left), top: Math.ceil(top), right: Math.floor(right), bottom: Math.floor(bottom) };
}

export function sweeps(rect: Rect): Record<keyof Rect, Sweep> {
  const { left, top, right, bottom } = inward(rect);
  const columns = { pixelStep: FRAME_SIDE, lines: right - left, length: bottom - top };
  const rows = { pixelStep: 1, lines: bottom - top, length: right - left };
  return {
    left: { ...columns, origin: top * FRAME_SIDE + left, lineStep: 1 },
    right: { ...columns, origin: top * FRAME_SIDE + right - 1, lineStep: -1 },
    top: { ...rows, origin: top * FRAME_SIDE + left, lineStep: FRAME_SIDE },
    bottom: { ...rows, origin: (bottom - 1) * FRAME_SIDE + left, lineStep: -FRAME_SIDE },
  };
}

/** Moves each side in by its depth, counted from the first whole pixel. A depth of 0 leaves the side as it is. */
export function shrink(rect: Rect, depths: Partial<Rect>): Rect {
  const whole = inward(rect);
  const moved = (side: keyof Rect, sign: number): number =>
    depths[side] ? whole[side] + sign * depths[side] : rect[side];
  return { left: moved('left', 1), top: moved('top', 1), right: moved('right', -1), bottom: moved('bottom', -1) };
}

/** Where a step lies, to a part of a pixel, given how much changes at each boundary and the boundary where most does. */
export function exactStep(changes: ArrayLike<number>, at: number): number {
  const floor = Math.min(changes[at - 1] ?? 0, changes[at + 1] ?? 0);
  const [before, here, after] = [at - 1, at, at + 1].map((i) => Math.max((changes[i] ?? 0) - floor, 0));
  return here > 0 ? at + (after - before) / (before + here + after) : at;
}
