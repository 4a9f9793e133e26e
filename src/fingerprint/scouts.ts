import { kernel } from '../kernel/load.js';
import { CUBE_SIDE } from './cube.js';
import { MOMENT_BYTES, MOMENT_FLAGS, type View } from './fingerprint-format.js';
import { FRAME_SIDE, type Footage } from './footage.js';
import { pictureSpectrum } from './snapshots.js';
import { packSpectrum, SPECTRUM_BINS, SPECTRUM_SIDE, toSpectra } from './spectrum.js';
import { withDetail } from './view.js';

/**
 * Scouts are single frames from between and beyond a long video's runs. They prove nothing, but a copy that was cut
 * elsewhere shares some of them, and that is enough to have it looked at. Each is stored as a moment of the main view is.
 */
export function makeScouts({ scouts }: Footage, main: View): Uint8Array | undefined {
  if (!scouts || scouts.seconds.length === 0) return undefined;
  const small = kernel().resize(scouts.pixels, FRAME_SIDE, main.box, CUBE_SIDE);
  const spectra = toSpectra(kernel().dct3d(small, CUBE_SIDE, 1, SPECTRUM_SIDE, 1), CUBE_SIDE ** 2);
  const shown = withDetail(small, CUBE_SIDE ** 2);
  const typical = pictureSpectrum(main);
  const bytes = Buffer.alloc(shown.length * MOMENT_BYTES);
  shown.forEach((frame, i) => {
    const at = bytes.writeFloatLE(scouts.seconds[frame], i * MOMENT_BYTES);
    const change = typical.map((value, bin) => spectra[frame * SPECTRUM_BINS + bin] - value);
    packSpectrum(change, MOMENT_FLAGS.instant, bytes, at);
  });
  return bytes;
}
