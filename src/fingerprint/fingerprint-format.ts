import { createHash } from 'node:crypto';
import { VidtwinError } from '../util/errors.js';
import { HASH_BYTES, type Box } from '../kernel/kernel.js';
import { REGION_KINDS, type RegionKind } from './crop/regions.js';
import { ZOOMS } from './cube.js';
import type { Range } from '../util/range.js';
import { PACKED_SPECTRUM_BYTES } from './spectrum.js';

/** The byte layout of a fingerprint, which docs/formats.md sets out. */

export interface Fingerprint {
  /** Part of the stretch could not be reached. */
  partial: boolean;
  /** Only some moments were seen, rather than all of the stretch. */
  sampled: boolean;
  stretch: Range;
  /** None for a video with no detail in any frame. */
  views: View[];
}

/** One region of the frame, followed through time. */
export interface View {
  kind: RegionKind;
  box: Box;
  /** The motion bits of its hashes are noise. */
  still: boolean;
  /** Motion's share of the energy of a moment, in 255ths: near 0 for a fixed camera, near 1 for fast cuts. */
  restlessness: number;
  /** From the first moment with detail to the last. */
  content: Range;
  binSeconds: number;
  /** One for each of `ZOOMS`. */
  hashes: Uint8Array;
  /** The mean picture, a square stretched to fill 0 to 255. One step of it is `shadeStep` shades of grey. */
  picture: Uint8Array;
  shadeStep: number;
  /** For each of 8x8 blocks, how much its pixels vary over time, in steps of the picture. */
  variation: Uint8Array;
  /** For each moment, its time and how its spectrum differs from the mean picture's. */
  moments: Uint8Array;
}

export const VARIATION_SIDE = 8;
export const PICTURE_SIDES = { usual: 24, fine: 48 };
export const MOMENT_BYTES = 4 + PACKED_SPECTRUM_BYTES;
export const MOMENT_FLAGS = { blank: 1, instant: 2 };

const VERSION = 1;
const ID = { at: 4, bytes: 8 };
const HEADER_BYTES = 20;
const VIEW_HEADER_BYTES = 28;
const HASHES_BYTES = ZOOMS.length * HASH_BYTES;

/** `identity` stands in for the views of a video that has none, so that only its exact copies equal it. */
export function encodeFingerprint({ partial, sampled, stretch, views }: Fingerprint, identity = ''): Uint8Array {
  const header = Buffer.alloc(HEADER_BYTES);
  header.set([VERSION, views.length, Number(partial) | (Number(sampled) << 1)]);
  header.writeFloatLE(stretch.start, 12);
  header.writeFloatLE(stretch.end, 16);
  const parts = views.flatMap((view) => [viewHeader(view), view.hashes, view.picture, view.variation, view.moments]);
  const bytes = new Uint8Array(Buffer.concat([header, ...parts]));
  bytes.set(createHash('sha256').update(bytes).update(identity).digest().subarray(0, ID.bytes), ID.at);
  return bytes;
}

/** The parts of the result are windows on `bytes`, so this is cheap. */
export function decodeFingerprint(bytes: Uint8Array): Fingerprint {
  check(bytes.length >= HEADER_BYTES && bytes[0] === VERSION && bytes[1] <= REGION_KINDS.length);
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const range = (at: number): Range => {
    const [start, end] = [data.getFloat32(at, true), data.getFloat32(at + 4, true)];
    check(start >= 0 && end >= start && end < Infinity);
    return { start, end };
  };
  const views: View[] = [];
  let at = HEADER_BYTES;
  const take = (length: number): Uint8Array => bytes.subarray(at, (at += length));
  while (views.length < bytes[1]) {
    const from = at;
    check((at += VIEW_HEADER_BYTES) <= bytes.length);
    const [kind, side, count] = [REGION_KINDS[bytes[from] & 0x7f], bytes[from + 1], bytes[from + 2]];
    const edge = (i: number): number => data.getUint16(from + 4 + 2 * i, true);
    const box: Box = [edge(0), edge(1), edge(2), edge(3)];
    const [binSeconds, shadeStep] = [data.getFloat32(from + 20, true), data.getFloat32(from + 24, true)];
    check(kind !== undefined && (side === PICTURE_SIDES.usual || side === PICTURE_SIDES.fine));
    check(count >= 1 && box[0] < box[2] && box[1] < box[3]);
    check(binSeconds > 0 && binSeconds < Infinity && shadeStep > 0 && shadeStep <= 1);
    const hashes = take(HASHES_BYTES);
    const picture = take(side * side);
    const variation = take(VARIATION_SIDE ** 2);
    const moments = take(count * MOMENT_BYTES);
    const still = bytes[from] >= 0x80;
    views.push({
      kind,
      box,
      still,
      restlessness: bytes[from + 3] / 255,
      content: range(from + 12),
      binSeconds,
      hashes,
      picture,
      shadeStep,
      variation,
      moments,
    });
  }
  check(at === bytes.length);
  return { partial: (bytes[2] & 1) !== 0, sampled: (bytes[2] & 2) !== 0, stretch: range(12), views };
}

/** The checks that are too slow for every decode, for bytes that come from outside. */
export function checkFingerprint(bytes: Uint8Array): void {
  for (const view of decodeFingerprint(bytes).views) {
    const times = momentTimes(view);
    check(
      times.every((seconds, i) => seconds >= (i ? times[i - 1] : view.content.start) && seconds <= view.content.end),
    );
  }
}

export function momentTimes({ moments }: View): number[] {
  const data = new DataView(moments.buffer, moments.byteOffset, moments.length);
  const times: number[] = [];
  for (let at = 0; at < moments.length; at += MOMENT_BYTES) times.push(data.getFloat32(at, true));
  return times;
}

/** 52 bits of the digest: equal for equal fingerprints, and all but surely different otherwise. */
export function fingerprintKey(bytes: Uint8Array): number {
  check(bytes.length >= HEADER_BYTES);
  let key = bytes[ID.at] & 15;
  for (let i = 1; i < 7; i++) key = key * 256 + bytes[ID.at + i];
  return key;
}

export function viewCount(bytes: Uint8Array): number {
  return bytes[1];
}

function viewHeader(view: View): Buffer {
  const { kind, still, restlessness, picture, moments, box, content, binSeconds, shadeStep } = view;
  const header = Buffer.alloc(VIEW_HEADER_BYTES);
  header.set([REGION_KINDS.indexOf(kind) | (still ? 0x80 : 0), Math.sqrt(picture.length)]);
  header.writeUInt8(moments.length / MOMENT_BYTES, 2);
  header.writeUInt8(Math.round(255 * restlessness), 3);
  box.forEach((edge, i) => header.writeUInt16LE(edge, 4 + 2 * i));
  [content.start, content.end, binSeconds, shadeStep].forEach((value, i) => header.writeFloatLE(value, 12 + 4 * i));
  return header;
}

function check(condition: boolean): void {
  if (!condition) throw new VidtwinError('BAD_HASH', 'the fingerprint is malformed');
}
