import { HALF_BITS, HASH_BYTES } from '../kernel/kernel.js';
import { kernel } from '../kernel/load.js';

/** The hash is made from a cube of 16 frames of 32x32, spread over the whole video. */
export const CUBE_SIDE = 32;
export const CUBE_DEPTH = 16;
/**
 * Each view is hashed at these shares of its width and height. A zoom down to 0.8 is within 4% of one of the first
 * four. The last is the middle alone, clear of logos and subtitles.
 */
export const ZOOMS = [1, 0.93, 0.86, 0.8, 0.66];

/** Time bin 0, the mean picture, gives 16x16 bits. Time bins 1 to 4, the motion, give 8x8 each. */
const KEPT_SIDE = 16;
const KEPT_DEPTH = 5;

/** The DCT bin behind each bit, in the word order that `HASH_BYTES` describes. */
const BIN_OF_BIT = Uint16Array.from({ length: 2 * HALF_BITS }, (_, bit) => {
  const [word, index] = [(bit >> 6) & 3, bit & 63];
  const [time, row, column] =
    bit < HALF_BITS ? [0, index >> 3, index & 7] : [1 + (index >> 4), (index >> 2) & 3, index & 3];
  return (time * KEPT_SIDE + 2 * row + (word >> 1)) * KEPT_SIDE + 2 * column + (word & 1);
});

/** Where each bit goes when rows and columns are swapped. */
const TRANSPOSED_BIT = BIN_OF_BIT.map((bin) => {
  const [row, column] = [Math.floor(bin / KEPT_SIDE) % KEPT_SIDE, bin % KEPT_SIDE];
  return BIN_OF_BIT.indexOf(bin + (column - row) * (KEPT_SIDE - 1));
});

/** The bits of a byte stay within one word. For each byte and value: the two halves of that word. */
const SPREAD_BYTES = new Int32Array(HASH_BYTES * 256 * 2);
for (let byte = 0; byte < HASH_BYTES; byte++) {
  for (let value = 1, at = byte * 512 + 2; value < 256; value++, at += 2) {
    const lowest = value & -value;
    const target = TRANSPOSED_BIT[8 * byte + 31 - Math.clz32(lowest)];
    SPREAD_BYTES[at] = SPREAD_BYTES[at - 2 * lowest];
    SPREAD_BYTES[at + 1] = SPREAD_BYTES[at + 1 - 2 * lowest];
    SPREAD_BYTES[at + ((target >> 5) & 1)] |= 1 << (target & 31);
  }
}

export function hashCube(cube: Uint16Array): Uint8Array {
  return kernel().packSigns(kernel().dct3d(cube, CUBE_SIDE, CUBE_DEPTH, KEPT_SIDE, KEPT_DEPTH), BIN_OF_BIT);
}

/** Writes the hash that the same video would have with rows and columns swapped. */
export function transposeHash(hash: Uint8Array, at: number, out: Uint8Array, outAt: number): void {
  for (let first = 0; first < HASH_BYTES; first += 8) {
    let low = 0;
    let high = 0;
    for (let byte = first; byte < first + 8; byte++) {
      low |= SPREAD_BYTES[byte * 512 + 2 * hash[at + byte]];
      high |= SPREAD_BYTES[byte * 512 + 2 * hash[at + byte] + 1];
    }
    for (let i = 0, to = outAt + 8 * (TRANSPOSED_BIT[8 * first] >> 6); i < 4; i++, to++) {
      out[to] = low >> (8 * i);
      out[to + 4] = high >> (8 * i);
    }
  }
}
