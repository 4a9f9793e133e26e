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

/** Splits two grey frames of one size into octaves of detail (a Laplacian pyramid), and sums their products by block. */
export function compareOctaves(a: Uint8Array, b: Uint8Array, width: number, height: number): Octave[] {
  let planes = [a, b].map((pixels) => new Float32Array(pixels.subarray(0, width * height)));
  const octaves: Octave[] = [];
  for (let [w, h] = [width, height]; octaves.length < OCTAVES; [w, h] = [w >> 1, h >> 1]) {
    const soft = planes.map((plane) => blurred(plane, w, h));
    const [aa, bb, ab] = [0, 1, 2].map(() => new Float64Array(GRID * GRID));
    const [[aSharp, bSharp], [aSoft, bSoft]] = [planes, soft];
    // A crop or a bar may leave a line of something else at the very edge.
    const edge = octaves.length === 0 ? 4 : 2;
    const weight = (GRID * GRID) / Math.max(w * h, 1);
    for (let y = edge; y < h - edge; y++) {
      for (let column = 0, block = Math.floor((y * GRID) / h) * GRID; column < GRID; column++, block++) {
        let [xx, yy, xy] = [0, 0, 0];
        const end = y * w + Math.min(Math.floor(((column + 1) * w) / GRID), w - edge);
        for (let at = y * w + Math.max(Math.floor((column * w) / GRID), edge); at < end; at++) {
          const one = aSharp[at] - aSoft[at];
          const other = bSharp[at] - bSoft[at];
          xx += one * one;
          yy += other * other;
          xy += one * other;
        }
        aa[block] += weight * xx;
        bb[block] += weight * yy;
        ab[block] += weight * xy;
      }
    }
    octaves.push({ aa, bb, ab });
    planes = soft.map((plane) => halved(plane, w, h));
  }
  return octaves;
}

/** By 1-2-1 each way. The outermost pixels stay as they are. */
function blurred(values: Float32Array, width: number, height: number): Float32Array<ArrayBuffer> {
  const [out, column] = [values.slice(), new Float32Array(width)];
  for (let y = 1; y < height - 1; y++) {
    const row = y * width;
    for (let x = 0; x < width; x++) column[x] = values[row + x - width] + 2 * values[row + x] + values[row + x + width];
    for (let x = 1; x < width - 1; x++) out[row + x] = (column[x - 1] + 2 * column[x] + column[x + 1]) / 16;
  }
  return out;
}

function halved(values: Float32Array, width: number, height: number): Float32Array<ArrayBuffer> {
  const [w, h] = [width >> 1, height >> 1];
  const out = new Float32Array(w * h);
  for (let y = 0, to = 0; y < h; y++) {
    for (let x = 0, at = 2 * y * width; x < w; x++, at += 2)
      out[to++] = (values[at] + values[at + 1] + values[at + width] + values[at + width + 1]) / 4;
  }
  return out;
}
