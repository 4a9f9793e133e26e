/** Sums over one block of two aligned frames, in one octave of detail. */
export interface Octave {
  aa: Float64Array;
  bb: Float64Array;
  ab: Float64Array;
}

/** The finest first: from a half to a quarter of a cycle a pixel, and so on down. */
export const OCTAVES = 5;
/** Blocks across and down. */
export const GRID = 12;

type Shades = Uint8Array | Float32Array;

/** Splits two grey frames of one size into octaves of detail (a Laplacian pyramid), and sums their products by block. */
export function compareOctaves(a: Uint8Array, b: Uint8Array, width: number, height: number): Octave[] {
  let planes: Shades[] = [a, b];
  const octaves: Octave[] = [];
  for (let [w, h] = [width, height]; octaves.length < OCTAVES; [w, h] = [w >> 1, h >> 1]) {
    // A crop or a bar may leave a line of something else at the very edge.
    const { octave, halves } = split(planes, w, h, octaves.length === 0 ? 4 : 2);
    octaves.push(octave);
    planes = halves;
  }
  return octaves;
}

/** One level of the pyramid. It goes a row at a time, since whole planes of a large picture fit no processor's cache. */
function split(planes: Shades[], width: number, height: number, edge: number): { octave: Octave; halves: Shades[] } {
  const [aa, bb, ab] = [0, 1, 2].map(() => new Float64Array(GRID * GRID));
  const halves = planes.map(() => new Float32Array((width >> 1) * (height >> 1)));
  const [one, other] = planes.map(() => new Float32Array(width));
  const weight = (GRID * GRID) / Math.max(width * height, 1);
  for (let y = 0; y < height; y++) {
    splitRow(planes[0], width, height, y, one, halves[0]);
    splitRow(planes[1], width, height, y, other, halves[1]);
    if (y < edge || y >= height - edge) continue;
    for (let column = 0, block = Math.floor((y * GRID) / height) * GRID; column < GRID; column++, block++) {
      let xx = 0;
      let yy = 0;
      let xy = 0;
      const end = Math.min(Math.floor(((column + 1) * width) / GRID), width - edge);
      for (let x = Math.max(Math.floor((column * width) / GRID), edge); x < end; x++) {
        xx += one[x] * one[x];
        yy += other[x] * other[x];
        xy += one[x] * other[x];
      }
      aa[block] += weight * xx;
      bb[block] += weight * yy;
      ab[block] += weight * xy;
    }
  }
  return { octave: { aa, bb, ab }, halves };
}

/**
 * Blurs a row by 1-2-1 each way, and adds it to the plane of half the size. `detail` gets what the blur took away. The
 * outermost pixels stay as they are.
 */
function splitRow(
  values: Shades,
  width: number,
  height: number,
  y: number,
  detail: Float32Array,
  half: Float32Array,
): void {
  const row = y * width;
  if (y === 0 || y === height - 1) detail.fill(0);
  else {
    let left = values[row - width] + 2 * values[row] + values[row + width];
    let middle = values[row + 1 - width] + 2 * values[row + 1] + values[row + 1 + width];
    for (let x = 1, at = row + 2; x < width - 1; x++, at++) {
      const right = values[at - width] + 2 * values[at] + values[at + width];
      detail[x] = values[at - 1] - (left + 2 * middle + right) * 0.0625;
      left = middle;
      middle = right;
    }
  }
  if (y >> 1 >= height >> 1) return;
  for (let x = 0, to = (y >> 1) * (width >> 1); x < width - 1; x += 2, to++)
    half[to] += (values[row + x] - detail[x] + values[row + x + 1] - detail[x + 1]) * 0.25;
}
