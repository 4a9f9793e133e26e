import { FRAME_SIDE } from '../footage.js';
import { areaOf, exactStep, inward, type Rect, type Survey } from './survey.js';

/** The share of the frame that a framed picture takes. Less is a widget or a webcam, not the video itself. */
const AREA_SHARE = { least: 0.12, most: 0.85 };
/** A pixel moves when it swings by this many tolerances. A codec's ringing beside a moving picture stays below. */
const MOVING_TOLERANCES = 2;
const LEAST_MOVING_PIXELS = 3;
/** A side must show as an edge along this share of its length. */
const LEAST_SUPPORT = 0.6;
/** What a pixel with no edge costs a side, where one with an edge earns 1. */
const GAP_COST = 3;
const LINES_PER_SIDE = 6;
/** Motion spills this many pixels over a picture's edge. */
const SPILL = 2;

/** For one direction: how many edge pixels each boundary has, as running totals along it, and how strong they are. */
interface Edges {
  totals: Uint8Array[];
  strength: (from: number, to: number) => Float32Array;
}

/** The smallest rectangle that holds all motion. */
export function movingPart({ swing, tolerance }: Survey, rect: Rect): Rect | undefined {
  const { left, top, right, bottom } = inward(rect);
  const [columns, rows] = [new Uint8Array(FRAME_SIDE), new Uint8Array(FRAME_SIDE)];
  for (let y = top; y < bottom; y++) {
    for (let x = left; x < right; x++) {
      if (swing[y * FRAME_SIDE + x] <= MOVING_TOLERANCES * tolerance) continue;
      columns[x]++;
      rows[y]++;
    }
  }
  const moves = (count: number): boolean => count >= LEAST_MOVING_PIXELS;
  if (!columns.some(moves) || !rows.some(moves)) return undefined;
  return {
    left: columns.findIndex(moves),
    top: rows.findIndex(moves),
    right: columns.findLastIndex(moves) + 1,
    bottom: rows.findLastIndex(moves) + 1,
  };
}

/**
 * The picture inside a static frame, if there is one: the best-drawn rectangle around all motion. Motion alone would
 * not do, because a fixed camera's picture is much larger than what moves in it.
 */
export function insideFrame(survey: Survey, rect: Rect): Rect | undefined {
  const moving = movingPart(survey, rect);
  if (!moving || areaOf(moving) > AREA_SHARE.most * areaOf(rect)) return undefined;
  const outer = inward(rect);
  const [upright, level] = [findEdges(survey, 1, FRAME_SIDE), findEdges(survey, FRAME_SIDE, 1)];
  const [acrossMotion, downMotion] = [
    upright.strength(moving.top, moving.bottom),
    level.strength(moving.left, moving.right),
  ];
  const lefts = likelyLines(acrossMotion, outer.left, outer.left + SPILL, moving.left + SPILL);
  const rights = likelyLines(acrossMotion, outer.right, moving.right - SPILL, outer.right - SPILL);
  const tops = likelyLines(downMotion, outer.top, outer.top + SPILL, moving.top + SPILL);
  const bottoms = likelyLines(downMotion, outer.bottom, moving.bottom - SPILL, outer.bottom - SPILL);

  let [best, bestScore]: [Rect | undefined, number] = [undefined, 0];
  for (const [left, right] of lefts.flatMap((one) => rights.map((other) => [one, other]))) {
    for (const [top, bottom] of tops.flatMap((one) => bottoms.map((other) => [one, other]))) {
      const share = areaOf({ left, top, right, bottom }) / areaOf(rect);
      if (right <= left || share < AREA_SHARE.least || share > AREA_SHARE.most) continue;
      const score =
        (left === outer.left ? 0 : sideScore(upright, left, top, bottom)) +
        (right === outer.right ? 0 : sideScore(upright, right, top, bottom)) +
        (top === outer.top ? 0 : sideScore(level, top, left, right)) +
        (bottom === outer.bottom ? 0 : sideScore(level, bottom, left, right));
      if (score > bestScore) [best, bestScore] = [{ left, top, right, bottom }, score];
    }
  }
  if (!best) return undefined;
  const [across, down] = [upright.strength(best.top, best.bottom), level.strength(best.left, best.right)];
  const exact = (side: keyof Rect, changes: Float32Array): number =>
    best[side] === outer[side] ? rect[side] : exactStep(changes, best[side]);
  return {
    left: exact('left', across),
    top: exact('top', down),
    right: exact('right', across),
    bottom: exact('bottom', down),
  };
}

function sideScore({ totals }: Edges, line: number, from: number, to: number): number {
  const drawn = totals[line][to] - totals[line][from];
  return drawn < LEAST_SUPPORT * (to - from) ? -Infinity : drawn - GAP_COST * (to - from - drawn);
}

/** The frame's own border, and the strongest boundaries from `from` to `to`. */
function likelyLines(strength: Float32Array, border: number, from: number, to: number): number[] {
  const lines = Array.from({ length: Math.max(to - from + 1, 0) }, (_, i) => from + i);
  const peaks = lines.filter((at) => strength[at] > strength[at - 1] && strength[at] >= strength[at + 1]);
  return [border, ...peaks.sort((a, b) => strength[b] - strength[a]).slice(0, LINES_PER_SIDE)];
}

/** Boundary `n` lies between lines `n - 1` and `n`. An edge is a step in the mean shade, or in how much it swings. */
function findEdges({ mean, swing, tolerance }: Survey, lineStep: number, pixelStep: number): Edges {
  const steps = Array.from({ length: FRAME_SIDE + 1 }, () => new Float32Array(FRAME_SIDE));
  const totals = steps.map(() => new Uint8Array(FRAME_SIDE + 1));
  for (let line = 1; line < FRAME_SIDE; line++) {
    for (let i = 0, at = line * lineStep; i < FRAME_SIDE; i++, at += pixelStep) {
      steps[line][i] = Math.abs(mean[at] - mean[at - lineStep]) + Math.abs(swing[at] - swing[at - lineStep]) / 4;
      totals[line][i + 1] = totals[line][i] + (steps[line][i] > tolerance / 2 ? 1 : 0);
    }
  }
  const strength = (from: number, to: number): Float32Array =>
    Float32Array.from(steps, (line) => line.subarray(from, to).reduce((sum, step) => sum + step, 0));
  return { totals, strength };
}
