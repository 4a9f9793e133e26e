import { TRANSPOSE, type Orientation } from '../../match/space/placement.js';
import type { Area } from '../../match/space/plane.js';

/** Lays the unit square on a frame: (u, v) goes to (x + u ux + v vx, y + u uy + v vy), in shares of the frame. */
export interface Affine {
  x: number;
  y: number;
  ux: number;
  uy: number;
  vx: number;
  vy: number;
}

/** Where the same part of the scene is in each of two videos. The first is never turned or tilted. */
export type Geometry = [first: Affine, second: Affine];

const CORNERS = [0, 1].flatMap((u) => [0, 1].map((v) => [u, v]));

export function fromArea({ left, top, width, height }: Area, orientation: Orientation = 0): Affine {
  const [across, down] = [orientation & 1, (orientation >> 1) & 1];
  const flipped = { x: across, y: down, ux: 1 - 2 * across, uy: 0, vx: 0, vy: 1 - 2 * down };
  const turned = orientation & TRANSPOSE ? compose({ x: 0, y: 0, ux: 0, uy: 1, vx: 1, vy: 0 }, flipped) : flipped;
  return compose({ x: left, y: top, ux: width, uy: 0, vx: 0, vy: height }, turned);
}

/** `inner` first, then `outer`. */
export function compose(outer: Affine, inner: Affine): Affine {
  const [x, y] = pointAt(outer, inner.x, inner.y);
  return {
    x,
    y,
    ux: outer.ux * inner.ux + outer.vx * inner.uy,
    uy: outer.uy * inner.ux + outer.vy * inner.uy,
    vx: outer.ux * inner.vx + outer.vx * inner.vy,
    vy: outer.uy * inner.vx + outer.vy * inner.vy,
  };
}

export function invert({ x, y, ux, uy, vx, vy }: Affine): Affine {
  const scale = 1 / (ux * vy - uy * vx);
  const linear = { x: 0, y: 0, ux: scale * vy, uy: -scale * uy, vx: -scale * vx, vy: scale * ux };
  const [left, top] = pointAt(linear, -x, -y);
  return { ...linear, x: left, y: top };
}

export function pointAt({ x, y, ux, uy, vx, vy }: Affine, u: number, v: number): [number, number] {
  return [x + u * ux + v * vx, y + u * uy + v * vy];
}

/** The upright rectangle inside what an affine covers, if it is tilted by little. */
export function innerArea(affine: Affine): Area {
  const corners = CORNERS.map(([u, v]) => pointAt(affine, u, v));
  const [[, left, right], [, top, bottom]] = [0, 1].map((axis) => corners.map((at) => at[axis]).sort((a, b) => a - b));
  return { left, top, width: right - left, height: bottom - top };
}

/** How far apart two affines put any corner. */
export function cornerGap(one: Affine, other: Affine): number {
  const gaps = CORNERS.flatMap(([u, v]) => {
    const [a, b] = [pointAt(one, u, v), pointAt(other, u, v)];
    return [Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])];
  });
  return Math.max(...gaps);
}

export function orientationOf({ ux, uy, vx, vy }: Affine): Orientation {
  const isTransposed = Math.abs(uy * vx) > Math.abs(ux * vy);
  const [across, down] = isTransposed ? [uy, vx] : [ux, vy];
  return (isTransposed ? TRANSPOSE : 0) | Number(across < 0) | (Number(down < 0) << 1);
}

/** The largest part of the scene that lies within both pictures, or nothing if there is next to none. */
export function commonPart([first, second]: Geometry, pictures: [Area, Area]): Geometry | undefined {
  const [one, other] = [first, second].map((side, i) => innerArea(compose(invert(side), fromArea(pictures[i]))));
  const [left, top] = [Math.max(one.left, other.left), Math.max(one.top, other.top)];
  const width = Math.min(one.left + one.width, other.left + other.width) - left;
  const height = Math.min(one.top + one.height, other.top + other.height) - top;
  if (!(width > 0.5 && height > 0.5)) return undefined;
  return narrowed([first, second], fromArea({ left, top, width, height }));
}

export const narrowed = ([first, second]: Geometry, part: Affine): Geometry => [
  compose(first, part),
  compose(second, part),
];

export function centred(share: number): Affine {
  return fromArea({ left: (1 - share) / 2, top: (1 - share) / 2, width: share, height: share });
}
