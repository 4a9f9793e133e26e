import { SHADE_SCALE } from '../kernel/kernel.js';
import { kernel } from '../kernel/load.js';
import { MOMENT_BYTES, MOMENT_FLAGS, momentTimes, type Fingerprint, type View } from './fingerprint-format.js';
import { energy, SPECTRUM_BINS, SPECTRUM_SIDE, spectrumFlags, toSpectra, unpackSpectrum } from './spectrum.js';

/**
 * What a video looks like at single times, each as a whole spectrum of length 1. Unlike a view's moments, these do not
 * depend on the rest of the video, so they are the same in a copy that was cut anywhere.
 */
export interface Snapshots {
  seconds: number[];
  spectra: Float32Array;
}

/** Those of one view, and then the scouts if it is the main one. Blank moments are left out. */
export function snapshotsOf({ views, scouts }: Fingerprint, view: View = views[0]): Snapshots {
  const moments = view === views[0] && scouts ? Buffer.concat([view.moments, scouts]) : view.moments;
  const typical = pictureSpectrum(view);
  const seconds: number[] = [];
  const spectra = new Float32Array((moments.length / MOMENT_BYTES) * SPECTRUM_BINS);
  momentTimes({ ...view, moments }).forEach((time, i) => {
    if (spectrumFlags(moments, i * MOMENT_BYTES + 4) & MOMENT_FLAGS.blank || !Number.isFinite(time)) return;
    const at = (seconds.push(time) - 1) * SPECTRUM_BINS;
    unpackSpectrum(moments, i * MOMENT_BYTES + 4, spectra, at);
    for (let bin = 1; bin < SPECTRUM_BINS; bin++) spectra[at + bin] += typical[bin];
    const scale = 1 / Math.sqrt(energy(spectra, at) + 1e-6);
    for (let bin = 1; bin < SPECTRUM_BINS; bin++) spectra[at + bin] *= scale;
  });
  return { seconds, spectra };
}

export function pictureSpectrum({ picture, shadeStep }: View): Float32Array {
  const shades = new Uint16Array(picture.length);
  for (let i = 0; i < shades.length; i++) shades[i] = picture[i] * shadeStep * SHADE_SCALE;
  return toSpectra(kernel().dct3d(shades, Math.sqrt(shades.length), 1, SPECTRUM_SIDE, 1), shades.length);
}
