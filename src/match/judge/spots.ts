import { FRAME_SIDE } from '../../fingerprint/footage.js';
import { clamp } from '../../util/range.js';
import { BOX_UNITS } from '../../kernel/kernel.js';
import { edgesOf, resample, toPlane, WHOLE, type Plane } from '../space/plane.js';
import type { Placement } from '../space/placement.js';
import { edgeGap, type Framing } from '../space/register.js';

/** What a codec may do to one pixel, in shades, and as a share of the picture's range. */
const NOISE = { shades: 2, shareOfRange: 0.012 };
/**
 * Heavy compression disturbs every pixel a little, while a changed letter leaves the median pixel alone. So the worst
 * pixel may differ more, by a multiple of the median's error between these two numbers of shades.
 */
const GRAIN = { from: 0.3, upTo: 1.3, multiple: 4 };
/** An edge may look different by this share of its contrast. More if either picture was cropped, and so resampled. */
const EDGE_SHARE = { exact: 0.095, resampled: 0.2 };
/** A pixel that flickers may differ by this many times its block's variation. */
const VARIATION_SHARE = 3;

/**
 * The worst spot in two still pictures, as a multiple of what re-encoding could explain. One pixel is about a letter
 * of a slide's title, and may be all that tells it from the next.
 */
export function worstSpot({ a, b, orientation }: Placement, pictures: [Plane, Plane], framing: Framing): number {
  const side = Math.min(pictures[0].side, pictures[1].side);
  const isWhole = ({ box }: Placement['a']): boolean => box.every((edge) => edge % (FRAME_SIDE * BOX_UNITS) === 0);
  const isExact = isWhole(a) && isWhole(b) && edgeGap(framing.a, WHOLE) + edgeGap(framing.b, WHOLE) === 0;
  const [x, y] = [resample(pictures[0], framing.a, side).values, resample(pictures[1], framing.b, side).values];
  const toned = matchTone(y, x);
  const isBorder = (at: number): boolean =>
    [at % side, Math.floor(at / side)].some((line) => line === 0 || line === side - 1);
  // Bars bleed into the outermost pixels of a cropped picture.
  const gaps = x.map((value, at) => (!isExact && isBorder(at) ? 0 : value - toned[at]));
  const errors = edgesOf({ side, values: gaps }, !isExact).values;
  const variations = [
    resample(toPlane(a.variation, a.shadeStep, 0), framing.a, side).values,
    resample(toPlane(b.variation, b.shadeStep, orientation), framing.b, side).values,
  ];
  const medianError = errors.map(Math.abs).sort()[errors.length >> 1];
  const noise =
    NOISE.shades * Math.max(a.shadeStep / b.shadeStep, 1) +
    NOISE.shareOfRange * 255 * a.shadeStep +
    GRAIN.multiple * (clamp(medianError, GRAIN.from, GRAIN.upTo) - GRAIN.from);

  let worst = 0;
  for (let row = 1; row < side - 1; row++) {
    for (let at = row * side + 1; at < (row + 1) * side - 1; at++) {
      const edge = Math.min(contrastAround(x, at, side), contrastAround(toned, at, side));
      const allowed =
        noise +
        EDGE_SHARE[isExact ? 'exact' : 'resampled'] * edge +
        VARIATION_SHARE * Math.max(variations[0][at], variations[1][at]);
      worst = Math.max(worst, Math.abs(errors[at]) / allowed);
    }
  }
  return worst;
}

function contrastAround(values: Float32Array, at: number, side: number): number {
  let [low, high] = [Infinity, -Infinity];
  for (let row = at - side; row <= at + side; row += side) {
    low = Math.min(low, values[row - 1], values[row], values[row + 1]);
    high = Math.max(high, values[row - 1], values[row], values[row + 1]);
  }
  return high - low;
}

/** The parabola of `values` that is nearest to `wanted`, which undoes brightness, contrast and most of gamma. */
function matchTone(values: Float32Array, wanted: Float32Array): Float32Array {
  const product = (one: Float32Array, other: Float32Array): number =>
    one.reduce((sum, value, at) => sum + value * other[at], 0);
  const along = (target: Float32Array, bases: Float32Array[]): Float32Array => {
    const shares = bases.map((basis) => product(target, basis) / (product(basis, basis) + 1e-6));
    return target.map((_, at) => bases.reduce((sum, basis, i) => sum + shares[i] * basis[at], 0));
  };
  const bases: Float32Array[] = [];
  for (const power of [0, 1, 2]) {
    const powers = values.map((value) => value ** power);
    const known = along(powers, bases);
    bases.push(powers.map((value, at) => value - known[at]));
  }
  return along(wanted, bases);
}
