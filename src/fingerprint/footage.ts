import type { Range } from '../util/range.js';

/** Frames are squeezed to a square this wide. A picture filling a third of the frame still gets 40 pixels. */
export const FRAME_SIDE = 128;
export const FRAME_BYTES = FRAME_SIDE * FRAME_SIDE;

/** The frames taken from one video: all that its fingerprint is made from. */
export interface Footage {
  /** The grey frames, one after another, and when each shows. */
  pixels: Uint8Array;
  seconds: number[];
  /** The stretch that was to be hashed. */
  stretch: Range;
  /** Frames within these are averaged in bins. Any other frame is an instant. */
  dense: Range[];
  binSeconds: number;
  /** Part of the stretch could not be reached: the file is cut off, or too long to decode and cannot seek. */
  partial: boolean;
  thin?: boolean;
  /** Single frames from outside the runs of a long video. */
  scouts?: Pick<Footage, 'pixels' | 'seconds'>;
  /** A stretch of the first sound track, as `BandAnalyser` takes it. */
  sound?: { startSeconds: number; samples: Int16Array };
}

export function frameAt(pixels: Uint8Array, frame: number): Uint8Array {
  return pixels.subarray(frame * FRAME_BYTES, (frame + 1) * FRAME_BYTES);
}
