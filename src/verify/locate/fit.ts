import { dotProduct, solveLinear } from '../../util/linear.js';
import { compose, cornerGap, type Affine } from './affine.js';
import { edgesAt, normalise } from './likeness.js';
import type { Thumbnail } from './thumbnail.js';

/** A frame, and the frame and part of it that it is to be laid on. */
export interface FitTarget {
  fixed: Thumbnail;
  at: Affine;
  moving: Thumbnail;
}

const ROUNDS = 6;
/** In cells: a step this small ends a level. */
const SETTLED_CELLS = 0.03;
/** Further than this from where it began, in shares of the frame, the search has lost its way. */
const FURTHEST_MOVE = 0.2;
const UNKNOWNS = 6;
const NOISE = 1;

/**
 * Finds the one affine that lays all the moving frames on their targets, by Lucas and Kanade's method at each of
 * `sides` in turn. It follows a shift, a zoom, and a turn of several degrees.
 */
export function fitAffine(targets: FitTarget[], start: Affine, sides: number[]): Affine {
  let best = start;
  for (const side of sides) {
    const fixed = targets.map((target) => normalise(edgesAt(target.fixed, target.at, side), NOISE));
    let [tried, highest] = [best, -Infinity];
    for (let round = 0; round <= ROUNDS && cornerGap(tried, start) <= FURTHEST_MOVE; round++) {
      const system = new Float64Array(UNKNOWNS * (UNKNOWNS + 1));
      let correlation = 0;
      targets.forEach(({ moving }, i) => {
        correlation += accumulate(fixed[i], normalise(edgesAt(moving, tried, side), NOISE), side, system);
      });
      if (correlation <= highest) break;
      [best, highest] = [tried, correlation];
      const step = solveDamped(system);
      if (!(Math.max(...step.map(Math.abs)) * side > SETTLED_CELLS)) break;
      const [shiftU, uu, uv, shiftV, vu, vv] = step;
      const [x, y] = [shiftU - (uu + uv) / 2, shiftV - (vu + vv) / 2];
      tried = compose(tried, { x, y, ux: 1 + uu, vx: uv, uy: vu, vy: 1 + vv });
    }
  }
  return best;
}

const row = new Float64Array(UNKNOWNS + 1);

/** Adds one pair's equations, and gives its correlation. */
function accumulate(a: Float32Array, b: Float32Array, side: number, system: Float64Array): number {
  const correlation = dotProduct(a, b);
  // Errors far above the usual are a logo, a subtitle or something that moved, and get little say.
  const usualError = (2 * (1 - correlation)) / a.length + 1e-9;
  for (let y = 1; y < side - 1; y++) {
    const v = (y + 0.5) / side - 0.5;
    for (let x = 1, at = y * side + 1; x < side - 1; x++, at++) {
      const u = (x + 0.5) / side - 0.5;
      row[0] = ((a[at + 1] - a[at - 1] + b[at + 1] - b[at - 1]) * side) / 4;
      row[1] = row[0] * u;
      row[2] = row[0] * v;
      row[3] = ((a[at + side] - a[at - side] + b[at + side] - b[at - side]) * side) / 4;
      row[4] = row[3] * u;
      row[5] = row[3] * v;
      row[6] = a[at] - b[at];
      const weight = 1 / (1 + (row[6] * row[6]) / (4 * usualError));
      for (let i = 0, cell = 0; i < UNKNOWNS; i++) {
        const weighted = weight * row[i];
        for (let j = 0; j <= UNKNOWNS; j++) system[cell++] += weighted * row[j];
      }
    }
  }
  return correlation;
}

/** A little is added to the diagonal, so a picture with no edges one way stays put that way. */
function solveDamped(system: Float64Array): number[] {
  const diagonal = (i: number): number => i * (UNKNOWNS + 2);
  const damping = 1e-3 * (system[diagonal(0)] + system[diagonal(3)]) + 1e-9;
  for (let i = 0; i < UNKNOWNS; i++) system[diagonal(i)] += damping;
  return solveLinear(system, UNKNOWNS);
}
