import { TRANSPOSE, type Orientation } from './placement.js';

/** A small square picture. */
export interface Plane {
  side: number;
  values: Float32Array;
}

/** A rectangle, in shares of a picture's width and height. */
export interface Area {
  left: number;
  top: number;
  width: number;
  height: number;
}

export const WHOLE: Area = { left: 0, top: 0, width: 1, height: 1 };

export function toPlane(bytes: Uint8Array, scale: number, orientation: Orientation): Plane {
  const side = Math.sqrt(bytes.length);
  const values = new Float32Array(bytes.length);
  for (let y = 0; y < side; y++) {
    for (let x = 0; x < side; x++) {
      const column = orientation & 1 ? side - 1 - x : x;
      const row = orientation & 2 ? side - 1 - y : y;
      values[y * side + x] = scale * bytes[orientation & TRANSPOSE ? column * side + row : row * side + column];
    }
  }
  return { side, values };
}

/** The `area` of a picture at a new size, by bilinear sampling. Beyond the edges, the edges repeat. */
export function resample({ side, values }: Plane, area: Area, outSide: number): Plane {
  const out = new Float32Array(outSide * outSide);
  const place = (start: number, length: number, i: number): number =>
    Math.min(Math.max((start + ((i + 0.5) * length) / outSide) * side - 0.5, 0), side - 1.0001);
  for (let y = 0; y < outSide; y++) {
    const row = place(area.top, area.height, y);
    const down = row - (row | 0);
    for (let x = 0; x < outSide; x++) {
      const column = place(area.left, area.width, x);
      const across = column - (column | 0);
      const at = (row | 0) * side + (column | 0);
      const upper = values[at] + (values[at + 1] - values[at]) * across;
      const lower = values[at + side] + (values[at + side + 1] - values[at + side]) * across;
      out[y * outSide + x] = upper + (lower - upper) * down;
    }
  }
  return { side: outSide, values: out };
}

/** Blurs by 1-2-1 each way, with the taps `reach` pixels apart. */
export function blur({ side, values }: Plane, reach = 1): Plane {
  const [across, out] = [new Float32Array(values.length), new Float32Array(values.length)];
  for (let row = 0; row < values.length; row += side) {
    for (let x = 0; x < side; x++) {
      across[row + x] =
        values[row + Math.max(x - reach, 0)] + 2 * values[row + x] + values[row + Math.min(x + reach, side - 1)];
    }
  }
  for (let y = 0; y < side; y++) {
    const above = Math.max(y - reach, 0) * side;
    const below = Math.min(y + reach, side - 1) * side;
    for (let x = 0; x < side; x++)
      out[y * side + x] = (across[above + x] + 2 * across[y * side + x] + across[below + x]) / 16;
  }
  return { side, values: out };
}

/** What is left when broad shading is taken away. Changes of brightness and gamma mostly are broad shading. */
export function edgesOf(plane: Plane, soften: boolean): Plane {
  const soft = blur(plane);
  const { values } = blur(soft, 2);
  const sharp = soften ? soft.values : plane.values;
  for (let at = 0; at < values.length; at++) values[at] = sharp[at] - values[at];
  return { side: plane.side, values };
}
