import { SHADE_SCALE, SPECTRUM_BINS, SPECTRUM_SIDE } from '../kernel/kernel.js';

/**
 * A spectrum describes a picture by its lowest 8x8 DCT bins, row by row. Bin 0, the brightness, is left at zero.
 * Pictures have most of their contrast in the lowest bins, so higher ones are weighted up to give all a say.
 */
export { SPECTRUM_BINS, SPECTRUM_SIDE };
/** A byte for the scale, then four bits a bin. Bin 0's four bits are free for the caller's flags. */
export const PACKED_SPECTRUM_BYTES = 1 + SPECTRUM_BINS / 2;

/** From the mean of a picture times a cosine, to a weighted bin in shades of grey. */
export const BIN_WEIGHTS = Float32Array.from({ length: SPECTRUM_BINS }, (_, bin) => {
  const [across, down] = [bin % SPECTRUM_SIDE, Math.floor(bin / SPECTRUM_SIDE)];
  return (across && down ? 2 : Math.SQRT2) * Math.hypot(across, down) ** 0.75;
});

/** The seven magnitudes and zero, as shares of the largest bin. They crowd near zero, as the bins do. */
const MAGNITUDES = Float32Array.from({ length: 8 }, (_, level) => (level / 7) ** 1.5);
const NIBBLE_VALUES = Float32Array.from({ length: 16 }, (_, nibble) => MAGNITUDES[nibble & 7] * (nibble & 8 ? -1 : 1));
const PAIR_ENERGIES = Float32Array.from(
  { length: 256 },
  (_, pair) => MAGNITUDES[pair & 7] ** 2 + MAGNITUDES[(pair >> 4) & 7] ** 2,
);
const SCALE_STEPS_PER_OCTAVE = 12;
const SMALLEST_SCALE = 1 / 256;
const SCALES = Float32Array.from({ length: 256 }, (_, code) => SMALLEST_SCALE * 2 ** (code / SCALE_STEPS_PER_OCTAVE));

/** Turns the kernel's sums over `pixels` pixels into spectra. */
export function toSpectra(bins: Int32Array, pixels: number): Float32Array {
  const spectra = new Float32Array(bins.length);
  for (let i = 0; i < bins.length; i++)
    spectra[i] = (bins[i] * BIN_WEIGHTS[i % SPECTRUM_BINS]) / (pixels * SHADE_SCALE);
  return spectra;
}

export function packSpectrum(spectrum: ArrayLike<number>, flags: number, out: Uint8Array, at: number): void {
  let largest = SMALLEST_SCALE;
  for (let bin = 1; bin < SPECTRUM_BINS; bin++) largest = Math.max(largest, Math.abs(spectrum[bin]));
  out[at] = Math.min(Math.round(Math.log2(largest / SMALLEST_SCALE) * SCALE_STEPS_PER_OCTAVE), 255);
  const scale = SCALES[out[at]];
  const nibble = (bin: number): number => {
    const share = Math.abs(spectrum[bin]) / scale;
    let level = 0;
    while (level < 7 && 2 * share > MAGNITUDES[level] + MAGNITUDES[level + 1]) level++;
    return spectrum[bin] < 0 ? level | 8 : level;
  };
  for (let bin = 0; bin < SPECTRUM_BINS; bin += 2)
    out[at + 1 + bin / 2] = (bin ? nibble(bin) : flags) | (nibble(bin + 1) << 4);
}

export function unpackSpectrum(bytes: Uint8Array, at: number, out: Float32Array, outAt: number): void {
  const scale = SCALES[bytes[at]];
  for (let i = 0; i < SPECTRUM_BINS / 2; i++) {
    const pair = bytes[at + 1 + i];
    out[outAt + 2 * i] = scale * NIBBLE_VALUES[pair & 15];
    out[outAt + 2 * i + 1] = scale * NIBBLE_VALUES[pair >> 4];
  }
  out[outAt] = 0;
}

/** The energy of a packed spectrum, without unpacking it. */
export function packedEnergy(bytes: Uint8Array, at: number): number {
  let sum = PAIR_ENERGIES[bytes[at + 1] & 0xf0];
  for (let i = 2; i < PACKED_SPECTRUM_BYTES; i++) sum += PAIR_ENERGIES[bytes[at + i]];
  return sum * SCALES[bytes[at]] ** 2;
}

export function spectrumFlags(bytes: Uint8Array, at: number): number {
  return bytes[at + 1] & 15;
}

export function dot(a: Float32Array, aAt: number, b: Float32Array, bAt: number): number {
  let even = 0;
  let odd = 0;
  for (let i = 0; i < SPECTRUM_BINS; i += 2) {
    even += a[aAt + i] * b[bAt + i];
    odd += a[aAt + i + 1] * b[bAt + i + 1];
  }
  return even + odd;
}

export const energy = (spectra: Float32Array, at = 0): number => dot(spectra, at, spectra, at);
