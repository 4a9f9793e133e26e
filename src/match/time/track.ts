import {
  MOMENT_BYTES,
  MOMENT_FLAGS,
  momentTimes,
  PICTURE_SIDES,
  type View,
} from '../../fingerprint/fingerprint-format.js';
import { kernel } from '../../kernel/load.js';
import type { Range } from '../../util/range.js';
import {
  BIN_WEIGHTS,
  SPECTRUM_BINS,
  SPECTRUM_SIDE,
  spectrumFlags,
  unpackSpectrum,
} from '../../fingerprint/spectrum.js';
import { resample, WHOLE, type Area, type Plane } from '../space/plane.js';
import { TRANSPOSE, type Orientation } from '../space/placement.js';
import { edgeGap, type Framing } from '../space/register.js';

/** A view's moments, turned and cropped to line up with another's. */
export interface Track {
  count: number;
  seconds: number[];
  isInstant: boolean[];
  isBlank: boolean[];
  binSeconds: number;
  content: Range;
  /** The mean picture's spectrum, and for each moment how its own differs from that. */
  picture: Float32Array;
  changes: Float32Array;
}

/** A crop shows the source's bins at lower numbers. Past this one, there is no stored bin to show. */
const HIGHEST_SOURCE_BIN = SPECTRUM_SIDE - 0.7;
/** Bins just below that limit borrow from those above it, the more so the tighter the crop. */
const CROP_CAUTION = 1.8;
const PICTURE_SIDE = PICTURE_SIDES.usual;
const PICTURE_COSINES = Float32Array.from({ length: SPECTRUM_SIDE * PICTURE_SIDE }, (_, i) => {
  return Math.cos((Math.PI * ((i % PICTURE_SIDE) + 0.5) * Math.floor(i / PICTURE_SIDE)) / PICTURE_SIDE) / PICTURE_SIDE;
});

/** For each orientation: the source of each bin, and its sign. A flip negates the bins that are odd along it. */
export const ORIENTED_BINS = Array.from({ length: 2 * TRANSPOSE }, (_, orientation) => {
  const bins = Array.from({ length: SPECTRUM_BINS }, (_, bin) => [
    bin % SPECTRUM_SIDE,
    Math.floor(bin / SPECTRUM_SIDE),
  ]);
  return {
    sources: Uint8Array.from(bins, ([u, v]) =>
      orientation & TRANSPOSE ? u * SPECTRUM_SIDE + v : v * SPECTRUM_SIDE + u,
    ),
    signs: Float32Array.from(bins, ([u, v]) => ((u & orientation & 1) ^ (v & (orientation >> 1) & 1) ? -1 : 1)),
  };
});

/** The weight of each bin, or 0 for one that a crop leaves unknown in either picture. */
export function usableWeights({ a, b }: Framing): Float32Array {
  const [across, down] = [Math.min(a.width, b.width), Math.min(a.height, b.height)].map(
    (share) => HIGHEST_SOURCE_BIN * share ** CROP_CAUTION,
  );
  return BIN_WEIGHTS.map((weight, bin) => (bin % SPECTRUM_SIDE <= across && bin >> 3 <= down ? weight : 0));
}

/** `picture` is the view's mean picture, already oriented. */
export function toTrack(
  view: View,
  picture: Plane,
  orientation: Orientation,
  area: Area,
  weights: Float32Array,
): Track {
  const seconds = momentTimes(view);
  const flags = seconds.map((_, i) => spectrumFlags(view.moments, i * MOMENT_BYTES + 4));
  const changes = new Float32Array(seconds.length * SPECTRUM_BINS);
  const { sources, signs } = ORIENTED_BINS[orientation];
  for (let i = 0, at = 0; i < seconds.length; i++, at += SPECTRUM_BINS) {
    unpackSpectrum(view.moments, i * MOMENT_BYTES + 4, orientation ? stored : changes, orientation ? 0 : at);
    if (orientation)
      for (let bin = 1; bin < SPECTRUM_BINS; bin++) changes[at + bin] = signs[bin] * stored[sources[bin]];
  }
  if (edgeGap(area, WHOLE) > 0) cropSpectra(changes, area);
  for (let bin = 1; bin < SPECTRUM_BINS; bin++) {
    if (weights[bin] === 0) for (let at = bin; at < changes.length; at += SPECTRUM_BINS) changes[at] = 0;
  }
  const { values } = resample(picture, area, PICTURE_SIDE);
  const spectrum = kernel().transform(values, PICTURE_SIDE, PICTURE_COSINES, PICTURE_COSINES);
  return {
    count: seconds.length,
    seconds,
    isInstant: flags.map((flag) => (flag & MOMENT_FLAGS.instant) !== 0),
    isBlank: flags.map((flag) => (flag & MOMENT_FLAGS.blank) !== 0),
    binSeconds: view.binSeconds,
    content: view.content,
    picture: spectrum.map((value, bin) => value * weights[bin]),
    changes,
  };
}

/** Changes spectra, in place, to those of a part of the same pictures. */
export function cropSpectra(spectra: Float32Array, { left, top, width, height }: Area): void {
  for (let at = 0; at < spectra.length; at += SPECTRUM_BINS) {
    spectra[at] = 0;
    for (let bin = 1; bin < SPECTRUM_BINS; bin++) spectra[at + bin] /= BIN_WEIGHTS[bin];
  }
  const cropped = kernel().transform(spectra, SPECTRUM_SIDE, cropMatrix(left, width), cropMatrix(top, height));
  for (let at = 0; at < spectra.length; at += SPECTRUM_BINS)
    for (let bin = 1; bin < SPECTRUM_BINS; bin++) spectra[at + bin] = cropped[at + bin] * BIN_WEIGHTS[bin];
}

/** Takes the DCT bins of a line to the bins of its part from `start` to `start + length`. */
function cropMatrix(start: number, length: number): Float32Array {
  const meanCosine = (phase: number, sweep: number): number =>
    Math.abs(sweep) < 1e-6 ? Math.cos(phase) : (Math.sin(phase + sweep) - Math.sin(phase)) / sweep;
  const matrix = new Float32Array(SPECTRUM_BINS);
  for (let i = 0; i < SPECTRUM_BINS; i++) {
    const [source, target] = [Math.PI * (i % SPECTRUM_SIDE), Math.PI * Math.floor(i / SPECTRUM_SIDE)];
    const sum =
      meanCosine(source * start, source * length + target) + meanCosine(source * start, source * length - target);
    matrix[i] = source === 0 ? sum / 2 : sum;
  }
  return matrix;
}

const stored = new Float32Array(SPECTRUM_BINS);
