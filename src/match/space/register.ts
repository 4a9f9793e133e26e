import { solveLinear } from '../../util/linear.js';
import { edgesOf, resample, WHOLE, type Area, type Plane } from './plane.js';

/** The part of the scene that both pictures show, within each. */
export interface Framing {
  a: Area;
  b: Area;
}

const ROUNDS = 6;
/** In shares of the picture: a step this small ends the search, and edges this near are the same. */
const SETTLED = 0.001;
const SAME_EDGE = 0.003;
/** Further than this from the hashes' guess, the search has lost its way. */
const FURTHEST_MOVE = 0.09;
/** A framing other than the guess must cut the mismatch to this share. */
const REQUIRED_GAIN = 0.85;
/** Below this correlation the two mean pictures say nothing about framing. Rough ones are means of a few shots. */
const LEAST_CORRELATION = { usual: 0.3, rough: 0.8 };
const UNKNOWNS = 4;

/** Fits the second picture's shift and size to the first, starting from a centred zoom (Lucas and Kanade's method). */
export function register(first: Plane, second: Plane, zoom: number, isRough: boolean): Framing {
  const side = Math.min(first.side, second.side);
  const [a, b] = [first, second].map((plane) => (plane.side === side ? plane : resample(plane, WHOLE, side)));
  // Where the first picture's frame lies within the second.
  const guess = { left: (1 - 1 / zoom) / 2, top: (1 - 1 / zoom) / 2, width: 1 / zoom, height: 1 / zoom };
  let [area, best, leastMismatch] = [guess, guess, Infinity];
  for (let round = 0; round <= ROUNDS; round++) {
    // Edges are found after cropping, so that both pictures are filtered alike.
    const framing = shared(area);
    const { mismatch, step } = improve(
      edgesOf(resample(a, framing.a, side), true),
      edgesOf(resample(b, framing.b, side), true),
    );
    if (round === 0 && mismatch > 1 - LEAST_CORRELATION[isRough ? 'rough' : 'usual']) break;
    if (mismatch < leastMismatch) [best, leastMismatch] = [area, round === 0 ? mismatch * REQUIRED_GAIN : mismatch];
    if (Math.max(...step.map(Math.abs)) < SETTLED) break;
    const [left, width] = moved(area.left, area.width, framing.b.left, framing.b.width, step[0], step[1]);
    const [top, height] = moved(area.top, area.height, framing.b.top, framing.b.height, step[2], step[3]);
    area = { left, top, width, height };
    if (!(edgeGap(area, guess) <= FURTHEST_MOVE)) break;
  }
  return shared(edgeGap(best, WHOLE) < SAME_EDGE ? WHOLE : best);
}

/** Applies to a span the shift and the stretch that were found for its visible part. */
function moved(
  start: number,
  length: number,
  partStart: number,
  partLength: number,
  shift: number,
  stretch: number,
): number[] {
  const centre = partStart + partLength / 2;
  return [centre + partLength * shift + (start - centre) * (1 + stretch), length * (1 + stretch)];
}

export function edgeGap(one: Area, other: Area): number {
  const [left, top] = [one.left - other.left, one.top - other.top];
  return Math.max(
    Math.abs(left),
    Math.abs(top),
    Math.abs(left + one.width - other.width),
    Math.abs(top + one.height - other.height),
  );
}

function shared(area: Area): Framing {
  const [left, top] = [Math.max(area.left, 0), Math.max(area.top, 0)];
  const [width, height] = [Math.min(area.left + area.width, 1) - left, Math.min(area.top + area.height, 1) - top];
  return {
    a: {
      left: (left - area.left) / area.width,
      top: (top - area.top) / area.height,
      width: width / area.width,
      height: height / area.height,
    },
    b: { left, top, width, height },
  };
}

/** One minus the correlation, and the shift and stretch across, then down, that should lessen it. */
function improve({ side, values: a }: Plane, { values: b }: Plane): { mismatch: number; step: number[] } {
  const [left, right, top, bottom] = [1, side - 1, 1, side - 1];
  let aa = 1e-9;
  let bb = 1e-9;
  let ab = 0;
  for (let y = top; y < bottom; y++) {
    for (let at = y * side + left; at < y * side + right; at++) {
      aa += a[at] * a[at];
      bb += b[at] * b[at];
      ab += a[at] * b[at];
    }
  }
  const gain = Math.sqrt(aa / bb);
  const mismatch = 1 - ab / Math.sqrt(aa * bb);
  // Errors far above the usual are a logo or a subtitle, and get little say.
  const usualError = (2 * mismatch * aa) / ((right - left) * (bottom - top)) + 1e-6;
  const system = new Float64Array(UNKNOWNS * (UNKNOWNS + 1));
  const row = new Float64Array(UNKNOWNS + 1);
  for (let y = top; y < bottom; y++) {
    for (let x = left, at = y * side + left; x < right; x++, at++) {
      row[0] = ((a[at + 1] - a[at - 1] + gain * (b[at + 1] - b[at - 1])) * side) / 4;
      row[1] = row[0] * ((x + 0.5) / side - 0.5);
      row[2] = ((a[at + side] - a[at - side] + gain * (b[at + side] - b[at - side])) * side) / 4;
      row[3] = row[2] * ((y + 0.5) / side - 0.5);
      row[4] = a[at] - gain * b[at];
      const weight = 1 / (1 + (row[4] * row[4]) / (4 * usualError));
      for (let i = 0; i < UNKNOWNS; i++) {
        for (let j = 0; j <= UNKNOWNS; j++) system[i * (UNKNOWNS + 1) + j] += weight * row[i] * row[j];
      }
    }
  }
  return { mismatch, step: solve(system) };
}

/** A little is added to the diagonal, so a picture with no edges one way stays put that way. */
function solve(system: Float64Array): number[] {
  const width = UNKNOWNS + 1;
  const damping = 1e-3 * (system[0] + system[2 * width + 2]) + 1e-9;
  for (let i = 0; i < UNKNOWNS; i++) system[i * width + i] += damping;
  return solveLinear(system, UNKNOWNS);
}
