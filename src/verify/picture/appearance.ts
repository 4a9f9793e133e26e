import { mean, median, quantile, sum } from '../../util/statistics.js';
import { innerArea, type Affine, type Geometry } from '../locate/affine.js';
import { THUMBNAIL_SIDE, warp, type Thumbnail } from '../locate/thumbnail.js';
import type { CloseUp } from '../read/close-ups.js';

/** What small frames show of two pictures: colour, brightness, what lies outside the shared part, and repeats. */

type Reasons = [string | undefined, string | undefined];

const CELLS = 16;
const COLOUR_SIDE = THUMBNAIL_SIDE / 2;
/** Colours may be off by these shades plus this share of their strength: more than a wrong colour matrix does. */
const COLOUR = { shades: 2, share: 0.3, richer: 1.7 };
/** Mistaking the range of the shades moves them by about 8. */
const BRIGHTNESS_SHADES = 10;
/** Outside the shared part, these many pixels this far from the border's usual shade are something to see. */
const OUTSIDE = { marginPixels: 1.5, shades: 14, leastPixels: 12, plainShade: 40 };
/** A frame repeats when it changes by less than this share of what others near it do. Below `moving`, nothing tells. */
const REPEAT = { share: 0.2, noise: 0.3, moving: 1.5 };
/** A poor codec keeps changing a frame that repeats, so only those that are clearly new count as more. */
const FRESH = { share: 0.45, change: 1.5 };
const CHANCE_FRAMES_PER_SECOND = 8;
/** One video has more frames at this ratio if the headers agree, and at the second if only the count says so. */
const MORE_FRAMES = { stated: 1.15, counted: 1.45 };

export function compareColour(pairs: Thumbnail[][], geometry: Geometry): Reasons {
  const [first, second] = [0, 1].map((side) =>
    [0, 1].map((plane) =>
      pairs.flatMap((pair) => {
        const values = pair[side].pixels.subarray(THUMBNAIL_SIDE ** 2 + plane * COLOUR_SIDE ** 2);
        return [...warp(values, geometry[side], CELLS, COLOUR_SIDE)].map((value) => value - 128);
      }),
    ),
  );
  // Quantiles leave out logos, and still see colour that only part of the picture has.
  const typical = ([u, v]: number[][]): number =>
    quantile(
      u.map((value, i) => Math.hypot(value, v[i])),
      0.85,
    );
  const gap = typical(first.map((plane, k) => plane.map((value, i) => value - second[k][i])));
  if (gap <= COLOUR.shades + COLOUR.share * Math.max(typical(first), typical(second)))
    return compareBrightness(pairs, geometry);
  const variety = [first, second].map((planes) =>
    typical(planes.map((plane) => ((centre) => plane.map((value) => value - centre))(mean(plane)))),
  );
  const isGrey = [first, second].map((planes) => typical(planes) <= COLOUR.shades / 2);
  const reasonOf = (side: number): string | undefined => {
    if (isGrey[side]) return undefined;
    const isRicher = isGrey[1 - side] || variety[side] > COLOUR.richer * variety[1 - side];
    return isRicher ? 'it has colour that the other copy lacks' : "its colours are not the other copy's";
  };
  return [reasonOf(0), reasonOf(1)];
}

function compareBrightness(pairs: Thumbnail[][], geometry: Geometry): Reasons {
  const gaps = pairs.flatMap((pair) => {
    const [one, other] = pair.map(({ pixels }, side) => warp(pixels, geometry[side], CELLS));
    return [...one].map((shade, at) => Math.abs(shade - other[at]));
  });
  const reason = median(gaps) > BRIGHTNESS_SHADES ? 'one of the two was made brighter or darker' : undefined;
  return [reason, reason];
}

/** Whether frames show anything but plain bars outside the part that `affine` covers. */
export function showsMore(frames: Thumbnail[], affine: Affine): boolean {
  const { left, top, width, height } = innerArea(affine);
  const isInside = (at: number, start: number, length: number): boolean =>
    at + 1 > start * THUMBNAIL_SIDE - OUTSIDE.marginPixels + 0.5 &&
    at < (start + length) * THUMBNAIL_SIDE + OUTSIDE.marginPixels - 0.5;
  const outside: number[] = [];
  for (let at = 0; at < THUMBNAIL_SIDE ** 2; at++) {
    if (!isInside(at % THUMBNAIL_SIDE, left, width) || !isInside(Math.floor(at / THUMBNAIL_SIDE), top, height))
      outside.push(at);
  }
  return frames.some(({ pixels }) => {
    const shades = outside.map((at) => pixels[at]);
    const usual = Math.min(median(shades), OUTSIDE.plainShade);
    return shades.filter((shade) => Math.abs(shade - usual) > OUTSIDE.shades).length >= OUTSIDE.leastPixels;
  });
}

/** `rates` are as stated, in frames for each second of the first video's footage. */
export function compareFrameRates(
  steps: [CloseUp['steps'][], CloseUp['steps'][]],
  rates: number[],
  speed: number,
): Reasons {
  const largest = (burst: CloseUp['steps']): number => Math.max(0, ...burst.map(({ change }) => change));
  const moving = [...steps[0].keys()].filter((i) => steps.every((bursts) => largest(bursts[i]) >= REPEAT.moving));
  const rateOf = (side: number, share: number, least: number): number => {
    if (moving.length === 0) return rates[side];
    const bursts = moving.map((i) => steps[side][i]);
    const fresh = bursts.map((burst) => {
      // A cut or a key frame makes one large change, which must not make all the others look like repeats.
      const usual = quantile(
        burst.map(({ change }) => change),
        0.7,
      );
      return burst.filter(({ change }) => change > Math.max(share * usual, least)).length;
    });
    return sum(fresh) / (sum(bursts.flat().map((step) => step.seconds)) * (side ? speed : 1));
  };
  const reasonOf = (side: number): string | undefined => {
    const isStated = rates[side] >= MORE_FRAMES.stated * rates[1 - side];
    const own = rateOf(side, FRESH.share, isStated ? REPEAT.noise : FRESH.change);
    const least = MORE_FRAMES[isStated ? 'stated' : 'counted'] * rateOf(1 - side, REPEAT.share, REPEAT.noise);
    // A burst with one change more or less is chance.
    const chance = isStated ? 0 : CHANCE_FRAMES_PER_SECOND;
    return own > chance && own >= least + chance / 2 ? 'it has frames that the other copy leaves out' : undefined;
  };
  return [reasonOf(0), reasonOf(1)];
}
