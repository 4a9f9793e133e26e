import type { TrackInfo } from '../media/container/types.js';

/**
 * A model of decoding time, in seconds of one core of a 2020s desktop. It reads only the file's facts and never a
 * clock, so a file is sampled the same way on every machine.
 */
export interface Cost {
  perVideoSecond: number;
  perKeyFrame: number;
}

const PER_PIXEL = 0.8e-9;
const PER_BIT = 10e-9;
const PER_FRAME = 40e-6;
const PER_KEY_FRAME_PIXEL = 7e-9;
/** These take about twice as long as H.264. */
const HEAVY_CODECS = ['hevc', 'vp9', 'av1', 'vvc'];
/** Bits beyond this many for each pixel are sound, padding, or a sign that the duration is wrong. */
const MOST_BITS_PER_PIXEL = 1;

export function decodingCost({ width, height, frameRate, codec }: TrackInfo, bitRate: number): Cost {
  const weight = HEAVY_CODECS.includes(codec) ? 2 : 1;
  const pixelRate = width * height * frameRate;
  const bits = Math.min(bitRate, pixelRate * MOST_BITS_PER_PIXEL);
  return {
    perVideoSecond: weight * (pixelRate * PER_PIXEL + bits * PER_BIT) + frameRate * PER_FRAME,
    perKeyFrame: weight * width * height * PER_KEY_FRAME_PIXEL,
  };
}
