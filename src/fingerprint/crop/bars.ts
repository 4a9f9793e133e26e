import { FRAME_SIDE } from '../footage.js';
import { shrink, sweeps, type Rect, type Survey, type Sweep } from './survey.js';

/** Black as a tape or a brightened copy shows it. */
const BRIGHTEST_BAR = 48;
/** A picture covers most of the line next to a true bar. A subject on a black backdrop covers little of it. */
const SOLID_EDGE_SHARE = 0.5;
/** A bar may hold a logo or subtitles on this share of its pixels. */
const MARKED_SHARE = 0.25;
/** Dust and ringing: this share of a line may differ without ending the blank margin. */
const SPECK_SHARE = 0.01;
/** A picture is never taken to be narrower than this share of the frame. */
const LEAST_PICTURE_SHARE = 1 / 8;
/** Where only a line's mean shade is known, it is bar up to this shade. */
const BRIGHTEST_MEAN_BAR = 4;
/** Thinner bars change nothing, and a dark edge of the picture is as likely. */
const LEAST_BAR = 1;

/** For each line from one side: the share of its pixels that are not the bar's shade, and by how much in all. */
interface Profile {
  lit: Float32Array;
  contrast: ArrayLike<number>;
}

/** The picture inside black bars. */
export function insideBars(survey: Survey, rect: Rect): Rect {
  // Bars on one axis dilute the lines of the other, so the second round sees the lines whole.
  return crop(survey, crop(survey, rect, barDepths), barDepths);
}

/**
 * Where the picture starts and ends along one axis, from the mean shade of each line. That is all that a timeline can
 * afford, as it looks for bars twice a second, so its bars must be black and unmarked.
 */
export function betweenBars(shades: number[]): [start: number, end: number] {
  const depths = barDepths([shades, shades.toReversed()].map(profileOfMeans));
  const [near, far] = ifPictureIsLeft(depths, shades.length, shades.length);
  return [near, shades.length - far];
}

/** All that is not blank margin. Bars cannot be told from a black backdrop, but this is the same with or without. */
export function insideMargins(survey: Survey, rect: Rect): Rect {
  return crop(survey, rect, (sides) =>
    sides.map(({ lit }) =>
      Math.max(
        lit.findIndex((share) => share > SPECK_SHARE),
        0,
      ),
    ),
  );
}

function crop(survey: Survey, rect: Rect, depthsOf: (sides: Profile[]) => number[]): Rect {
  const all = sweeps(rect);
  const axis = (near: Sweep, far: Sweep): number[] =>
    ifPictureIsLeft(depthsOf([profile(survey, near), profile(survey, far)]), near.lines, FRAME_SIDE);
  const [[left, right], [top, bottom]] = [axis(all.left, all.right), axis(all.top, all.bottom)];
  return shrink(rect, { left, top, right, bottom });
}

function ifPictureIsLeft(depths: number[], lines: number, frameSide: number): number[] {
  return lines - depths[0] - depths[1] >= LEAST_PICTURE_SHARE * frameSide ? depths : [0, 0];
}

/** Bars come in pairs. One with marks in it is believed only when the other is as deep. */
function barDepths(sides: Profile[]): number[] {
  const bars = sides.map(findBar);
  return bars.map(({ depth, isMarked }, i) => (!isMarked || Math.abs(bars[1 - i].depth - depth) <= 2 ? depth : 0));
}

/** The first lit line is partly bar, by as much as it has less contrast than the next. */
function findBar({ lit, contrast }: Profile): { depth: number; isMarked: boolean } {
  const first = lit.findIndex((share) => share > MARKED_SHARE);
  if (first < 0 || !(lit[first + 1] >= SOLID_EDGE_SHARE)) return { depth: 0, isMarked: false };
  const depth = first + 1 - Math.min(contrast[first] / contrast[first + 1], 1);
  const isMarked = lit.subarray(0, Math.max(first - 2, 0)).some((share) => share > SPECK_SHARE);
  return { depth: depth >= LEAST_BAR ? depth : 0, isMarked };
}

function profile({ frames, mean, tolerance }: Survey, { origin, lineStep, pixelStep, lines, length }: Sweep): Profile {
  const outermost = Float32Array.from({ length }, (_, i) => mean[origin + i * pixelStep]).sort();
  const shade = outermost[length >> 1];
  const [lit, contrast] = [new Float32Array(lines).fill(1), new Float32Array(lines).fill(1)];
  if (shade > BRIGHTEST_BAR) return { lit, contrast };
  for (let line = 0; line < lines && (line < 2 || lit[line - 2] <= MARKED_SHARE); line++) {
    let count = 0;
    let sum = 0;
    for (const frame of frames) {
      for (let i = 0, at = origin + line * lineStep; i < length; i++, at += pixelStep) {
        const gap = Math.abs(frame[at] - shade);
        if (gap > tolerance) count++;
        sum += gap;
      }
    }
    lit[line] = count / (length * frames.length);
    contrast[line] = sum;
  }
  return { lit, contrast };
}

function profileOfMeans(shades: number[]): Profile {
  const first = shades.findIndex((shade) => shade > BRIGHTEST_MEAN_BAR);
  return { lit: new Float32Array(shades.length).fill(1, first < 0 ? shades.length : first), contrast: shades };
}
