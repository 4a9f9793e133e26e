import { BitReader } from './bits.js';

/** Sequence parameter sets of ITU-T H.264 and H.265, and AV1's sequence header, as far as the colour description. */

export interface Sequence {
  /** As shown, after cropping. AV1's is not read. */
  size?: { width: number; height: number };
  /** A frame may be coded as two fields. */
  hasFields?: boolean;
  pixelAspect?: number;
  /** By its number in ITU-T H.273. */
  transfer?: number;
}

/** By `aspect_ratio_idc`, from 1. */
export const PIXEL_ASPECTS = [
  ...[1, 12 / 11, 10 / 11, 16 / 11, 40 / 33, 24 / 11, 20 / 11, 32 / 11],
  ...[80 / 33, 18 / 11, 15 / 11, 64 / 33, 160 / 99, 4 / 3, 3 / 2, 2],
];
const EXPLICIT_ASPECT = 255;
/** By `chroma_format_idc`: how many pixels across and down share a sample of colour. */
const CHROMA_SAMPLES = [
  [1, 1],
  [2, 2],
  [2, 1],
  [1, 1],
];
const [USUAL_CHROMA, FULL_CHROMA] = [1, 3];
const MACROBLOCK_SIDE = 16;
const H264_PROFILES_WITH_DEPTH = [44, 83, 86, 100, 110, 118, 122, 128, 134, 135, 138, 139, 244];

export function h264Sequence(unit: Buffer): Sequence {
  const read = BitReader.ofUnit(unit.subarray(1));
  const profile = read.bits(24) >> 16;
  read.golomb();
  let chroma = USUAL_CHROMA;
  if (H264_PROFILES_WITH_DEPTH.includes(profile)) {
    chroma = read.golomb();
    const isFullChroma = chroma === FULL_CHROMA;
    if (isFullChroma) read.flag();
    read.skipGolombs(2);
    read.flag();
    const lists = !read.flag() ? 0 : isFullChroma ? 12 : 8;
    for (let i = 0; i < lists; i++) if (read.flag()) skipH264ScalingList(read, i < 6 ? 16 : 64);
  }
  read.golomb();
  const orderType = read.golomb();
  if (orderType === 0) read.golomb();
  if (orderType === 1) {
    read.flag();
    read.skipGolombs(2);
    read.skipGolombs(read.golomb());
  }
  read.golomb();
  read.flag();
  const [across, down] = [read.golomb() + 1, read.golomb() + 1];
  const fields = read.flag() ? 1 : 2;
  read.bits(fields);
  const { width, height } = cropped(read, MACROBLOCK_SIDE * across, MACROBLOCK_SIDE * down, chroma);
  return { size: { width, height: fields * height }, hasFields: fields > 1, ...usability(read) };
}

/** The edges that are cut off are counted in samples of colour. */
function cropped(read: BitReader, width: number, height: number, chroma: number): { width: number; height: number } {
  if (!read.flag()) return { width, height };
  const [across, down] = [read.golomb() + read.golomb(), read.golomb() + read.golomb()];
  const [wide, high] = CHROMA_SAMPLES[chroma] ?? [1, 1];
  return { width: width - wide * across, height: height - high * down };
}

function skipH264ScalingList(read: BitReader, size: number): void {
  for (let i = 0, scale = 8; i < size && scale !== 0; i++) {
    const code = read.golomb();
    scale = (scale + (code % 2 ? (code + 1) / 2 : -code / 2)) & 255;
  }
}

export function hevcSequence(unit: Buffer): Sequence {
  const read = BitReader.ofUnit(unit.subarray(2));
  const subLayers = (read.bits(8) >> 1) & 7;
  read.bits(96);
  const layerBits = Array.from({ length: subLayers }, () => 88 * read.bits(1) + 8 * read.bits(1));
  if (subLayers > 0) read.bits(2 * (8 - subLayers));
  for (const count of layerBits) read.bits(count);
  read.golomb();
  const chroma = read.golomb();
  if (chroma === FULL_CHROMA) read.flag();
  const size = cropped(read, read.golomb(), read.golomb(), chroma);
  read.skipGolombs(2);
  const orderBits = read.golomb() + 4;
  read.skipGolombs(3 * (read.flag() ? subLayers + 1 : 1) + 6);
  if (read.flag() && read.flag()) skipHevcScalingLists(read);
  read.bits(2);
  if (read.flag()) {
    read.bits(8);
    read.skipGolombs(2);
    read.flag();
  }
  skipReferenceSets(read);
  if (read.flag()) read.bits(read.golomb() * (orderBits + 1));
  read.bits(2);
  return { size, ...usability(read) };
}

function skipHevcScalingLists(read: BitReader): void {
  for (const [size, lists] of [6, 6, 6, 2].entries()) {
    for (let i = 0; i < lists; i++) read.skipGolombs(!read.flag() ? 1 : size === 0 ? 16 : size === 1 ? 64 : 65);
  }
}

function skipReferenceSets(read: BitReader): void {
  for (let set = 0, sets = read.golomb(), pictures = 0; set < sets; set++) {
    if (set > 0 && read.flag()) {
      read.flag();
      read.golomb();
      const candidates = pictures + 1;
      pictures = 0;
      for (let i = 0; i < candidates; i++) if (read.flag() || read.flag()) pictures++;
      continue;
    }
    pictures = read.golomb() + read.golomb();
    for (let i = 0; i < pictures; i++) {
      read.golomb();
      read.flag();
    }
  }
}

/** The video usability information, which starts alike in both codecs. */
function usability(read: BitReader): Sequence {
  const sequence: Sequence = {};
  if (!read.flag()) return sequence;
  if (read.flag()) {
    const code = read.bits(8);
    const aspect = code === EXPLICIT_ASPECT ? read.bits(16) / read.bits(16) : PIXEL_ASPECTS[code - 1];
    if (aspect > 0 && aspect < Infinity) sequence.pixelAspect = aspect;
  }
  if (read.flag()) read.flag();
  if (read.flag() && read.bits(5) & 1) sequence.transfer = read.bits(16) & 255;
  return sequence;
}

export function av1Sequence(header: Buffer): Sequence {
  const read = new BitReader(header);
  const isReduced = (read.bits(5) & 1) === 1;
  const profile = header[0] >> 5;
  if (isReduced) read.bits(5);
  else skipOperatingPoints(read);
  read.bits(read.bits(4) + read.bits(4) + 2);
  if (!isReduced && read.flag()) read.bits(7);
  read.bits(3);
  if (!isReduced) {
    const hasOrderHints = (read.bits(5) & 1) === 1;
    if (hasOrderHints) read.bits(2);
    if ((read.flag() || read.flag()) && !read.flag()) read.flag();
    if (hasOrderHints) read.bits(3);
  }
  read.bits(3);
  if (read.flag() && profile === 2) read.flag();
  if (profile !== 1) read.flag();
  return read.flag() ? { transfer: read.bits(16) & 255 } : {};
}

function skipOperatingPoints(read: BitReader): void {
  let delayBits = 0;
  if (read.flag()) {
    read.bits(64);
    if (read.flag()) read.golomb();
    if (read.flag()) {
      delayBits = read.bits(5) + 1;
      read.bits(42);
    }
  }
  const hasDisplayDelays = read.flag();
  for (let points = read.bits(5) + 1; points > 0; points--) {
    if ((read.bits(17) & 31) > 7) read.flag();
    if (delayBits > 0 && read.flag()) read.bits(2 * delayBits + 1);
    if (hasDisplayDelays && read.flag()) read.bits(4);
  }
}
