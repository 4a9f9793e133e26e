import { PICTURE_SIDES } from '../../fingerprint/fingerprint-format.js';
import { edgesOf, resample, toPlane, WHOLE, type Plane } from '../space/plane.js';
import type { Placement } from '../space/placement.js';
import { edgeGap, type Framing } from '../space/register.js';

const BLOCK_SIDE = 3;
/** Detail fainter than this many shades, or than this share of the picture's usual detail, may be a codec's doing. */
const NOISE = { shades: 1, shareOfUsual: 0.45 };
/** Where pixels vary over time, a trim or other sampling changes their mean by up to this share of the variation. */
const VARIATION_SHARE = 0.7;
const MIDDLE = { top: 0.2, bottom: 0.8 };

/**
 * For videos that move alike, as two slides under one pointer do: the mismatch of the block of fine detail that agrees
 * least, away from where logos and subtitles sit.
 */
export function worstBlock({ a, b, orientation }: Placement, pictures: [Plane, Plane], framing: Framing): number {
  const side = Math.min(pictures[0].side, pictures[1].side);
  // Resampling blurs one picture more than the other, unless both are softened first.
  const soften = edgeGap(framing.a, WHOLE) > 0 || edgeGap(framing.b, WHOLE) > 0 || side === PICTURE_SIDES.usual;
  const x = edgesOf(resample(pictures[0], framing.a, side), soften).values;
  const y = edgesOf(resample(pictures[1], framing.b, side), soften).values;
  const blocks = side / BLOCK_SIDE;
  const xVariation = resample(toPlane(a.variation, a.shadeStep, 0), framing.a, blocks).values;
  const yVariation = resample(toPlane(b.variation, b.shadeStep, orientation), framing.b, blocks).values;

  const [xx, yy, xy] = [0, 1, 2].map(() => new Float32Array(blocks * blocks));
  for (let row = 1; row < side - 1; row++) {
    for (let column = 1, at = row * side + 1; column < side - 1; column++, at++) {
      const block = ((row / BLOCK_SIDE) | 0) * blocks + ((column / BLOCK_SIDE) | 0);
      xx[block] += x[at] * x[at];
      yy[block] += y[at] * y[at];
      xy[block] += x[at] * y[at];
    }
  }
  const [first, last] = [Math.round(MIDDLE.top * blocks) * blocks, Math.round(MIDDLE.bottom * blocks) * blocks];
  const meanOf = (sums: Float32Array): number =>
    sums.subarray(first, last).reduce((sum, value) => sum + value, 1e-6) / (last - first);
  const [usual, gain] = [meanOf(xx), meanOf(xx) / meanOf(yy)];
  const noise = BLOCK_SIDE ** 2 * NOISE.shades ** 2 * Math.max(gain, 1) + NOISE.shareOfUsual ** 2 * usual;
  let worst = 0;
  for (let block = first; block < last; block++) {
    const variation = Math.max(xVariation[block] ** 2, gain * yVariation[block] ** 2);
    const slack = 2 * (noise + BLOCK_SIDE ** 2 * VARIATION_SHARE ** 2 * variation);
    const correlation = (2 * Math.sqrt(gain) * xy[block] + slack) / (xx[block] + gain * yy[block] + slack);
    worst = Math.max(worst, 1 - correlation);
  }
  return worst;
}
