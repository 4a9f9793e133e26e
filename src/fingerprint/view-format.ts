import { HASH_BYTES, type Box } from '../kernel/kernel.js';
import type { Range } from '../util/range.js';
import { REGION_KINDS, type RegionKind } from './crop/regions.js';
import { ZOOMS } from './cube.js';
import { float32At, uint16At } from './numbers.js';
import type { Bounds } from './sections.js';
import { PACKED_SPECTRUM_BYTES } from './spectrum.js';

/** The byte layout of one view of a fingerprint, which docs/formats.md sets out. */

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

/** What a search reads of every view, with its arrays left where they lie. */
export interface ViewOutline extends Pick<View, 'still' | 'restlessness'> {
  hashes: Bounds;
  moments: Bounds;
}

export const VARIATION_SIDE = 8;
export const PICTURE_SIDES = { usual: 24, fine: 48 };
export const MOMENT_BYTES = 4 + PACKED_SPECTRUM_BYTES;
export const MOMENT_FLAGS = { blank: 1, instant: 2 };

const AT = { kind: 0, side: 1, count: 2, restlessness: 3, box: 4, content: 12, binSeconds: 20, shadeStep: 24 };
const HEADER_BYTES = 28;
const HASHES_BYTES = ZOOMS.length * HASH_BYTES;
const STILL_FLAG = 0x80;

/** The pieces to join. */
export function writeView(view: View): Uint8Array[] {
  const { kind, still, restlessness, picture, moments, box, content, binSeconds, shadeStep } = view;
  const header = Buffer.alloc(HEADER_BYTES);
  header.set([REGION_KINDS.indexOf(kind) | (still ? STILL_FLAG : 0), Math.sqrt(picture.length)]);
  header.writeUInt8(moments.length / MOMENT_BYTES, AT.count);
  header.writeUInt8(Math.round(255 * restlessness), AT.restlessness);
  box.forEach((edge, i) => header.writeUInt16LE(edge, AT.box + 2 * i));
  [content.start, content.end, binSeconds, shadeStep].forEach((value, i) =>
    header.writeFloatLE(value, AT.content + 4 * i),
  );
  return [header, view.hashes, picture, view.variation, moments];
}

/** Where the view that starts at `from` ends, or NaN if its header is cut short or makes no sense. */
export function endOfView(bytes: Uint8Array, from: number): number {
  if (!(from + HEADER_BYTES <= bytes.length)) return NaN;
  const [side, count] = [bytes[from + AT.side], bytes[from + AT.count]];
  const binSeconds = float32At(bytes, from + AT.binSeconds);
  const shadeStep = float32At(bytes, from + AT.shadeStep);
  const [left, top, right, bottom] = readBox(bytes, from);
  const isValid =
    (bytes[from + AT.kind] & ~STILL_FLAG) < REGION_KINDS.length &&
    (side === PICTURE_SIDES.usual || side === PICTURE_SIDES.fine) &&
    count >= 1 &&
    left < right &&
    top < bottom &&
    isValidRange(readRange(bytes, from + AT.content)) &&
    binSeconds > 0 &&
    binSeconds < Infinity &&
    shadeStep > 0 &&
    shadeStep <= 1;
  return isValid ? from + HEADER_BYTES + HASHES_BYTES + side ** 2 + VARIATION_SIDE ** 2 + count * MOMENT_BYTES : NaN;
}

/** Of a view that `endOfView` has passed. */
export function outlineView(bytes: Uint8Array, from: number): ViewOutline {
  const hashesAt = from + HEADER_BYTES;
  const momentsAt = hashesAt + HASHES_BYTES + bytes[from + AT.side] ** 2 + VARIATION_SIDE ** 2;
  return {
    still: (bytes[from + AT.kind] & STILL_FLAG) !== 0,
    restlessness: bytes[from + AT.restlessness] / 255,
    hashes: [hashesAt, hashesAt + HASHES_BYTES],
    moments: [momentsAt, momentsAt + bytes[from + AT.count] * MOMENT_BYTES],
  };
}

/** Of a view that `endOfView` has passed. Its parts are windows on `bytes`. */
export function readView(bytes: Uint8Array, from: number): View {
  const { still, restlessness, hashes, moments } = outlineView(bytes, from);
  const variationAt = moments[0] - VARIATION_SIDE ** 2;
  return {
    kind: REGION_KINDS[bytes[from + AT.kind] & ~STILL_FLAG],
    box: readBox(bytes, from),
    still,
    restlessness,
    content: readRange(bytes, from + AT.content),
    binSeconds: float32At(bytes, from + AT.binSeconds),
    hashes: bytes.subarray(...hashes),
    picture: bytes.subarray(hashes[1], variationAt),
    shadeStep: float32At(bytes, from + AT.shadeStep),
    variation: bytes.subarray(variationAt, moments[0]),
    moments: bytes.subarray(...moments),
  };
}

export function momentTimes({ moments }: View): number[] {
  const times: number[] = [];
  for (let at = 0; at < moments.length; at += MOMENT_BYTES) times.push(float32At(moments, at));
  return times;
}

export function readRange(bytes: Uint8Array, at: number): Range {
  return { start: float32At(bytes, at), end: float32At(bytes, at + 4) };
}

export function isValidRange({ start, end }: Range): boolean {
  return start >= 0 && end >= start && end < Infinity;
}

function readBox(bytes: Uint8Array, from: number): Box {
  const edge = (i: number): number => uint16At(bytes, from + AT.box + 2 * i);
  return [edge(0), edge(1), edge(2), edge(3)];
}
