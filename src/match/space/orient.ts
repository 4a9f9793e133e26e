import { MOMENT_BYTES, momentTimes, type View } from '../../fingerprint/fingerprint-format.js';
import { lengthOf } from '../../util/range.js';
import { energy, SPECTRUM_BINS, SPECTRUM_SIDE, unpackSpectrum } from '../../fingerprint/spectrum.js';
import { TRANSPOSE, type Orientation } from './placement.js';
import { ORIENTED_BINS } from '../time/track.js';

/** Moments are compared when their places in the two videos are within this share. */
const BAND_SHARE = 0.15;
/** Weaker correlations come by chance too often to count. */
const LEAST_CORRELATION = 0.6;
const CLASS_BINS = SPECTRUM_BINS / 4;

/** The bins in four classes: even both ways, odd across, odd down, odd both ways. A flip negates whole classes. */
const BY_CLASS = Array.from({ length: SPECTRUM_BINS }, (_, bin) => bin).sort((a, b) => classOf(a) - classOf(b));

/** The orientation under which most moments have a look-alike, for when the hashes cannot tell. */
export function likeliestOrientation(a: View, b: View): Orientation {
  const [aPlaces, bPlaces] = [a, b].map((view) => {
    return momentTimes(view).map((seconds) => (seconds - view.content.start) / lengthOf(view.content));
  });
  const x = unitVectors(a, 0);
  const scores = new Float32Array(2 * TRANSPOSE);
  const sums = new Float32Array(4);
  for (const turn of [0, TRANSPOSE]) {
    const y = unitVectors(b, turn);
    for (let i = 0; i < aPlaces.length; i++) {
      for (let j = 0; j < bPlaces.length; j++) {
        if (Math.abs(aPlaces[i] - bPlaces[j]) > BAND_SHARE) continue;
        for (let group = 0, bin = 0; group < 4; group++) {
          let sum = 0;
          for (const end = bin + CLASS_BINS; bin < end; bin++)
            sum += x[i * SPECTRUM_BINS + bin] * y[j * SPECTRUM_BINS + bin];
          sums[group] = sum;
        }
        for (let flip = 0; flip < 4; flip++) {
          const across = flip & 1 ? -1 : 1;
          const down = flip & 2 ? -1 : 1;
          const excess = sums[0] + across * sums[1] + down * sums[2] + across * down * sums[3] - LEAST_CORRELATION;
          if (excess > 0) scores[turn + flip] += excess * excess;
        }
      }
    }
  }
  return scores.indexOf(Math.max(...scores));
}

function unitVectors({ moments }: View, orientation: Orientation): Float32Array {
  const count = moments.length / MOMENT_BYTES;
  const [stored, vectors] = [new Float32Array(SPECTRUM_BINS), new Float32Array(count * SPECTRUM_BINS)];
  const { sources } = ORIENTED_BINS[orientation];
  for (let i = 0; i < count; i++) {
    unpackSpectrum(moments, i * MOMENT_BYTES + 4, stored, 0);
    const scale = 1 / Math.sqrt(energy(stored) + 1e-6);
    for (let bin = 0; bin < SPECTRUM_BINS; bin++)
      vectors[i * SPECTRUM_BINS + bin] = scale * stored[sources[BY_CLASS[bin]]];
  }
  return vectors;
}

function classOf(bin: number): number {
  return (bin & 1) + 2 * (Math.floor(bin / SPECTRUM_SIDE) & 1);
}
