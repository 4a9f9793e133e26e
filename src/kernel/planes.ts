import type { Area } from './kernel.js';

/** The TypeScript twin of native/planes.cc. kernel.ts says what each routine computes. */

/** Scratch space, since making a typed array costs as much as filling it. */
let [columns, across] = [new Float64Array(0), new Float32Array(0)];

export function resample(values: Float32Array, side: number, area: Area, outSide: number): Float32Array {
  const out = new Float32Array(outSide * outSide);
  const place = (start: number, length: number, i: number): number => {
    const wanted = (start + ((i + 0.5) * length) / outSide) * side - 0.5;
    return wanted > 0 ? Math.min(wanted, side - 1.0001) : 0;
  };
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
  return out;
}

export function edges(values: Float32Array, side: number, soften: boolean): Float32Array {
  const soft = blur(values, side, 1);
  const broad = blur(soft, side, 2);
  const sharp = soften ? soft : values;
  for (let at = 0; at < broad.length; at++) broad[at] = sharp[at] - broad[at];
  return broad;
}

/** Blurs by 1-2-1 each way, with the taps `reach` pixels apart. */
function blur(values: Float32Array, side: number, reach: number): Float32Array {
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
  return out;
}
