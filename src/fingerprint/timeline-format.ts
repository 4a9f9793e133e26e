import { VidtwinError } from '../util/errors.js';
import { PACKED_SPECTRUM_BYTES } from './spectrum.js';

/**
 * A timeline is a header and then one step for every half second. A step is the 3D DCT of the two seconds that start
 * there: time bin 0, the picture, then time bin 1, its motion, each as a packed spectrum.
 */
export const FRAMES_PER_SECOND = 4;
export const CUBE_FRAMES = 8;
export const HOP_FRAMES = 2;
export const STEP_SECONDS = HOP_FRAMES / FRAMES_PER_SECOND;
export const CUBE_SECONDS = CUBE_FRAMES / FRAMES_PER_SECOND;
export const STEP_BYTES = 2 * PACKED_SPECTRUM_BYTES;
/** On the picture: it has no detail. */
export const BLANK_FLAG = 1;

/** Raise this when the same file and options would give a different timeline, so that caches renew theirs. */
export const TIMELINE_VERSION = 1;
const HEADER_BYTES = 8;

export function encodeTimeline(startSeconds: number, steps: Uint8Array[]): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES);
  header[0] = TIMELINE_VERSION;
  header.writeFloatLE(startSeconds, 4);
  return new Uint8Array(Buffer.concat([header, ...steps]));
}

export function decodeTimeline(bytes: Uint8Array): { startSeconds: number; steps: Uint8Array } {
  const isWhole =
    bytes.length >= HEADER_BYTES && bytes[0] === TIMELINE_VERSION && (bytes.length - HEADER_BYTES) % STEP_BYTES === 0;
  const startSeconds = isWhole ? new DataView(bytes.buffer, bytes.byteOffset).getFloat32(4, true) : NaN;
  if (!(startSeconds >= 0 && startSeconds < Infinity)) throw new VidtwinError('BAD_HASH', 'the timeline is malformed');
  return { startSeconds, steps: bytes.subarray(HEADER_BYTES) };
}

export function checkTimeline(bytes: Uint8Array): void {
  decodeTimeline(bytes);
}
