import {
  dot,
  energy,
  PACKED_SPECTRUM_BYTES,
  SPECTRUM_BINS,
  spectrumFlags,
  unpackSpectrum,
} from '../../fingerprint/spectrum.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { BLANK_FLAG, decodeTimeline, STEP_BYTES } from '../../fingerprint/timeline-format.js';

/** A video's timeline, ready to read. */
export interface Timeline {
  hash: VideoHash;
  isReference: boolean;
  startSeconds: number;
  steps: Uint8Array;
  count: number;
}

/** One step, unpacked: the picture's spectrum, then the motion's. */
export const newStep = (): Float32Array => new Float32Array(2 * SPECTRUM_BINS);

/** Motion that is only a codec's noise, as energy: a constant, and a share of the picture's own. */
const NOISE = { constant: 0.02, shareOfPicture: 1e-5 };

export function toTimeline(hash: VideoHash, isReference: boolean): Timeline {
  const { startSeconds, steps } = decodeTimeline(hash.timeline!);
  return { hash, isReference, startSeconds, steps, count: steps.length / STEP_BYTES };
}

export function isBlank({ steps }: Timeline, step: number): boolean {
  return (spectrumFlags(steps, step * STEP_BYTES) & BLANK_FLAG) !== 0;
}

/** Mirroring negates the bins that are odd across. */
export function readStep({ steps }: Timeline, step: number, mirrored: boolean, out: Float32Array): void {
  unpackSpectrum(steps, step * STEP_BYTES, out, 0);
  unpackSpectrum(steps, step * STEP_BYTES + PACKED_SPECTRUM_BYTES, out, SPECTRUM_BINS);
  if (mirrored) for (let bin = 1; bin < out.length; bin += 2) out[bin] = -out[bin];
}

export function noiseOf(pictureEnergy: number): number {
  return NOISE.constant + NOISE.shareOfPicture * pictureEnergy;
}

/** How two steps compare. */
export interface Likeness {
  /** Correlations. That of the motion is 0 when either is only noise. */
  picture: number;
  motion: number;
  /** The stronger and the weaker motion, in multiples of the noise. */
  strongest: number;
  weakest: number;
}

export function likeness(a: Float32Array, b: Float32Array): Likeness {
  const [aMotion, bMotion] = [energy(a, SPECTRUM_BINS), energy(b, SPECTRUM_BINS)];
  const [aPicture, bPicture] = [energy(a), energy(b)];
  const [aNoise, bNoise] = [noiseOf(aPicture), noiseOf(bPicture)];
  return {
    picture: dot(a, 0, b, 0) / Math.sqrt(aPicture * bPicture + 1e-9),
    motion: dot(a, SPECTRUM_BINS, b, SPECTRUM_BINS) / Math.sqrt((aMotion + aNoise) * (bMotion + bNoise)),
    strongest: Math.max(aMotion / aNoise, bMotion / bNoise),
    weakest: Math.min(aMotion / aNoise, bMotion / bNoise),
  };
}
