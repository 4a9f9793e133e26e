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

/** Scratch space, since making a typed array costs as much as filling it. */
let [columns, across] = [new Float64Array(0), new Float32Array(0)];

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
  if (columns.length < outSide) columns = new Float64Array(outSide);
  for (let x = 0; x < outSide; x++) columns[x] = place(area.left, area.width, x);
  for (let y = 0, to = 0; y < outSide; y++) {
    const row = place(area.top, area.height, y);
    const down = row - (row | 0);
    const first = (row | 0) * side;
    for (let x = 0; x < outSide; x++) {
      const column = columns[x];
      const share = column - (column | 0);
      const at = first + (column | 0);
      const upper = values[at] + (values[at + 1] - values[at]) * share;
      const lower = values[at + side] + (values[at + side + 1] - values[at + side]) * share;
      out[to++] = upper + (lower - upper) * down;
    }
  }
  return { side: outSide, values: out };
}

/** Blurs by 1-2-1 each way, with the taps `reach` pixels apart. */
export function blur({ side, values }: Plane, reach = 1): Plane {
  if (across.length < values.length) across = new Float32Array(values.length);
  const [rows, out] = [across, new Float32Array(values.length)];
  for (let first = 0; first < values.length; first += side) {
    const last = first + side - 1;
    for (let at = first; at <= last; at++)
      rows[at] =
        values[at - reach > first ? at - reach : first] +
        2 * values[at] +
        values[at + reach < last ? at + reach : last];
  }
  for (let y = 0; y < side; y++) {
    const above = (Math.max(y - reach, 0) - y) * side;
    const below = (Math.min(y + reach, side - 1) - y) * side;
    for (let at = y * side, end = at + side; at < end; at++)
      out[at] = (rows[at + above] + 2 * rows[at] + rows[at + below]) * 0.0625;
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
