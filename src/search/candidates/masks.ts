import { HALF_BITS } from '../../kernel/kernel.js';
import { indices } from '../../util/statistics.js';
import { scramble } from './peaks.js';

/**
 * The index finds two hashes if they agree in all the picture bits of any one mask. Each round shares out every bit, so
 * two that differ in under 16 cannot be missed. At 40 differing bits, hardly any pair is; at 50, one in 40; at 60, one in 5.
 */
const ROUNDS = 8;
const BITS_PER_WORD = 4;
const WORD_BITS = 64;
const MASKS_PER_ROUND = WORD_BITS / BITS_PER_WORD;
export const MASK_COUNT = ROUNDS * MASKS_PER_ROUND;

/** The same on every machine. */
export function indexMasks(): Uint8Array {
  const masks = new Uint8Array((MASK_COUNT * HALF_BITS) / 8);
  for (let round = 0; round < ROUNDS; round++) {
    for (let first = 0; first < HALF_BITS; first += WORD_BITS) {
      const chance = (bit: number): number => scramble(round * HALF_BITS + first + bit);
      const shuffled = indices(WORD_BITS).sort((a, b) => chance(a) - chance(b));
      shuffled.forEach((bit, place) => {
        const at = (round * MASKS_PER_ROUND + Math.floor(place / BITS_PER_WORD)) * HALF_BITS + first + bit;
        masks[at >> 3] |= 1 << (at & 7);
      });
    }
  }
  return masks;
}
