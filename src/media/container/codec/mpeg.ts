import { expectPlain } from '../types.js';
import { BitReader } from './bits.js';
import { PIXEL_ASPECTS, type Sequence } from './sequence.js';

/** The sequence headers of MPEG-1 and MPEG-2 video (ISO/IEC 11172-2 and 13818-2), and of MPEG-4 Visual (14496-2). */

export interface MpegSequence extends Sequence {
  codec: 'mpeg1video' | 'mpeg2video';
  frameRate: number;
}

const START = { sequence: 0xb3, extension: 0xb5, firstLayer: 0x20, lastLayer: 0x2f };
const EXTENSION = { sequence: 1, display: 2 };
/** These three tables go by their code, from 1. MPEG-1 states a pixel's height over its width, and MPEG-2 the frame's shape. */
const FRAME_RATES = [24_000 / 1001, 24, 25, 30_000 / 1001, 30, 50, 60_000 / 1001, 60];
const PIXEL_HEIGHTS = [
  1, 0.6735, 0.7031, 0.7615, 0.8055, 0.8437, 0.8935, 0.9157, 0.9815, 1.0255, 1.0695, 1.095, 1.1575, 1.2015,
];
const FRAME_SHAPES = [undefined, 4 / 3, 16 / 9, 2.21];
const EXPLICIT_ASPECT = 15;
/** MPEG-4 has the first five pixel shapes of H.264. */
const MPEG4_ASPECTS = PIXEL_ASPECTS.slice(0, 5);
/** The simple and the advanced simple type, which ffmpeg takes to be in order unless they say otherwise. */
const LOW_DELAY_TYPES = [1, 17];

export function mpegSequence(units: Buffer[]): MpegSequence {
  const first = units.findIndex((unit) => unit[0] === START.sequence);
  expectPlain(first >= 0, 'no sequence header');
  const read = new BitReader(units[first].subarray(1));
  const [width, height, shape, frameRate] = [read.bits(12), read.bits(12), read.bits(4), FRAME_RATES[read.bits(4) - 1]];
  expectPlain(frameRate && shape > 0, 'an unusual sequence header');
  const extensionOf = (kind: number): Buffer | undefined =>
    units.slice(first).find((unit) => unit[0] === START.extension && unit[1] >> 4 === kind);
  const [more, display] = [extensionOf(EXTENSION.sequence), extensionOf(EXTENSION.display)];
  const size = { width, height };
  if (!more) return { codec: 'mpeg1video', size, frameRate, pixelAspect: 1 / (PIXEL_HEIGHTS[shape - 1] ?? 1) };

  const isExtended = (more.readUInt16BE(2) & 0x01e0) !== 0 || (more.readUInt8(6) & 0x7f) !== 0;
  expectPlain(!isExtended && shape <= FRAME_SHAPES.length, 'an unusual size or rate');
  const { transfer, ...shown } = display ? displayOf(display) : { transfer: undefined, ...size };
  const frameShape = FRAME_SHAPES[shape - 1];
  expectPlain(!frameShape || shown.width * height === shown.height * width, 'only a part of the frame is shown');
  return {
    codec: 'mpeg2video',
    size,
    frameRate,
    transfer,
    pixelAspect: frameShape ? (frameShape * height) / width : 1,
  };
}

function displayOf(extension: Buffer): { transfer: number | undefined; width: number; height: number } {
  const read = new BitReader(extension.subarray(1));
  const transfer = read.bits(8) & 1 ? (read.bits(24) >> 8) & 255 : undefined;
  return { transfer, width: read.bits(15) >> 1, height: read.bits(14) };
}

export function mpeg4Layer(units: Buffer[]): { pixelAspect: number; reorders: boolean } {
  const layer = units.find((unit) => unit[0] >= START.firstLayer && unit[0] <= START.lastLayer);
  expectPlain(layer, 'no layer header');
  const read = new BitReader(layer.subarray(1));
  const type = read.bits(9) & 255;
  if (read.flag()) read.bits(7);
  const code = read.bits(4);
  const aspect = code === EXPLICIT_ASPECT ? read.bits(8) / read.bits(8) : MPEG4_ASPECTS[code - 1];
  const isLowDelay = read.flag() ? (read.bits(3) & 1) === 1 : LOW_DELAY_TYPES.includes(type);
  return { pixelAspect: aspect > 0 && aspect < Infinity ? aspect : 1, reorders: !isLowDelay };
}
