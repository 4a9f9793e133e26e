import { kernel } from '../kernel/load.js';
import type { Box } from '../kernel/kernel.js';
import { CUBE_SIDE } from './cube.js';
import { MOMENT_BYTES } from './fingerprint-format.js';
import { FRAME_SIDE, type Footage } from './footage.js';
import { packSpectrum, SPECTRUM_BINS, SPECTRUM_SIDE, toSpectra } from './spectrum.js';
import { withDetail } from './view.js';

/**
 * Scouts are single frames from between and beyond a long video's runs. They prove nothing, but a copy that was cut
 * elsewhere shares some of them, and that is enough to have it looked at. Each is a time and the packed spectrum of the
 * main view, laid out as a moment is.
 */
export function makeScouts({ scouts }: Footage, box: Box): Uint8Array | undefined {
  if (!scouts || scouts.seconds.length === 0) return undefined;
  const small = kernel().resize(scouts.pixels, FRAME_SIDE, box, CUBE_SIDE);
  const spectra = toSpectra(kernel().dct3d(small, CUBE_SIDE, 1, SPECTRUM_SIDE, 1), CUBE_SIDE ** 2);
  const shown = withDetail(small, CUBE_SIDE ** 2);
  const bytes = Buffer.alloc(shown.length * MOMENT_BYTES);
  shown.forEach((frame, i) => {
    const at = bytes.writeFloatLE(scouts.seconds[frame], i * MOMENT_BYTES);
    packSpectrum(spectra.subarray(frame * SPECTRUM_BINS), 0, bytes, at);
  });
  return bytes;
}
