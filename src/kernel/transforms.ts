import { BOX_UNITS, SHADE_SCALE, type Box } from './kernel.js';

/** The TypeScript twin of native/transforms.cc. */

const ONE = 4096;

export function resize(frames: Uint8Array, side: number, box: Box, outSide: number): Uint16Array {
  const across = areaWeights(box[0], box[2], outSide);
  const down = areaWeights(box[1], box[3], outSide);
  const count = frames.length / (side * side);
  const out = new Uint16Array(count * outSide * outSide);
  const row = new Int32Array(side);
  let at = 0;
  for (let frame = 0; frame < count; frame++) {
    for (const { first: top, weights: rowWeights } of down) {
      row.fill(0);
      for (let y = 0; y < rowWeights.length; y++) {
        const from = (frame * side + top + y) * side;
        const weight = rowWeights[y];
        for (let x = 0; x < side; x++) row[x] += weight * frames[from + x];
      }
      for (const { first, weights } of across) {
        let sum = 0;
        for (let x = 0; x < weights.length; x++) sum += weights[x] * row[first + x];
        out[at++] = Math.floor((sum * SHADE_SCALE) / (ONE * ONE) + 0.5);
      }
    }
  }
  return out;
}

export function dct3d(
  cubes: Uint16Array,
  side: number,
  depth: number,
  keepSide: number,
  keepDepth: number,
): Int32Array {
  const [spatial, temporal] = [cosines(side, keepSide), cosines(depth, keepDepth)];
  const columnsDone = transformAxis(cubes, side, side, spatial);
  const rowsDone = transformAxis(columnsDone, side, 1, spatial);
  return transformAxis(rowsDone, depth, keepSide * keepSide, temporal);
}

export function packSigns(bins: Int32Array, order: Uint16Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(order.length / 8));
  for (let i = 0; i < order.length; i++) if (bins[order[i]] > 0) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}

/** For each output cell, the share of it that each pixel covers. The shares add up to exactly `ONE`. */
function areaWeights(from: number, to: number, cells: number): { first: number; weights: number[] }[] {
  const [pixel, cell] = [BOX_UNITS * cells, to - from];
  return Array.from({ length: cells }, (_, i) => {
    const start = from * cells + i * cell;
    const shareBefore = (edge: number): number => Math.floor((Math.min(Math.max(edge - start, 0), cell) * ONE) / cell);
    const first = Math.floor(start / pixel);
    const length = Math.floor((start + cell - 1) / pixel) - first + 1;
    const weights = Array.from(
      { length },
      (_, k) => shareBefore((first + k + 1) * pixel) - shareBefore((first + k) * pixel),
    );
    return { first, weights };
  });
}

function cosines(length: number, keep: number): Int32Array {
  return Int32Array.from({ length: keep * length }, (_, i) => {
    return Math.round(ONE * Math.cos((Math.PI * ((i % length) + 0.5) * Math.floor(i / length)) / length));
  });
}

/** Transforms an axis of `length` values that lie `stride` apart. */
function transformAxis(
  values: Uint16Array | Int32Array,
  length: number,
  stride: number,
  table: Int32Array,
): Int32Array {
  const [keep, blocks] = [table.length / length, values.length / (length * stride)];
  const out = new Int32Array(blocks * keep * stride);
  let at = 0;
  for (let block = 0; block < blocks; block++) {
    for (let k = 0; k < keep; k++) {
      for (let i = 0; i < stride; i++) {
        let sum = ONE / 2;
        for (let n = 0; n < length; n++) sum += table[k * length + n] * values[(block * length + n) * stride + i];
        out[at++] = Math.floor(sum / ONE);
      }
    }
  }
  return out;
}
