import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { rounded } from '../../../util/range.js';
import { MAX_STREAMS } from '../../limits.js';
import { mpeg4Layer } from '../codec/mpeg.js';
import { startCodedUnits } from '../codec/units.js';
import { expectPlain, type Header } from '../types.js';
import { pictureInfo } from './picture.js';

interface Chunk {
  /** For a list, the kind that it is of. */
  name: string;
  data: Buffer;
}

/** Holds the header, the sound that is stored ahead, and the start of the first frame. */
const HEAD_BYTES = 512 * 1024;
/** The codecs that nearly all AVI files hold, by four-character code. */
const CODECS = new Map([
  ...['XVID', 'DIVX', 'DX50', 'FMP4', 'MP4V'].map((code) => [code, 'mpeg4'] as const),
  ...['DIV3', 'MP43'].map((code) => [code, 'msmpeg4v3'] as const),
]);
/** Places in a stream's header, in its format, and in its video properties. */
const AT = { scale: 20, rate: 24, start: 28, length: 32, width: 4, height: 8, code: 16, aspect: 20 };
const BITMAP_HEADER_BYTES = 40;
/** A container that has no fixed rate states its clock in its place. */
const HIGHEST_FRAME_RATE = 120;

export const isAvi = (head: Buffer): boolean => /^RIFF.{4}AVI $/s.test(head.toString('latin1', 0, 12));

export async function readAviHeader(file: FileHandle): Promise<Header> {
  const top = chunksOf((await readAt(file, 0, HEAD_BYTES)).subarray(12));
  const streams = chunksOf(named(top, 'hdrl'))
    .filter(({ name }) => name === 'strl')
    .map(({ data }) => chunksOf(data));
  const kinds = streams.map((stream) => named(stream, 'strh').toString('latin1', 0, 4));
  const isPlain = (stream: Chunk[], i: number): boolean =>
    kinds[i] === (i === 0 ? 'vids' : 'auds') && named(stream, 'strh').readUInt32LE(AT.start) === 0;
  expectPlain(streams.length > 0 && streams.length <= MAX_STREAMS && streams.every(isPlain), 'unusual tracks');

  const [header, format] = [named(streams[0], 'strh'), named(streams[0], 'strf')];
  const codec = CODECS.get(format.toString('latin1', AT.code, AT.code + 4).toUpperCase());
  const [scale, rate, frames] = [AT.scale, AT.rate, AT.length].map((at) => header.readUInt32LE(at));
  expectPlain(codec && rate / scale >= 1 && rate / scale <= HIGHEST_FRAME_RATE, 'another codec or rate');
  const size = { width: format.readInt32LE(AT.width), height: format.readInt32LE(AT.height) };
  const properties = streams[0].find(({ name }) => name === 'vprp')?.data;
  const shape = properties && properties.readUInt16LE(AT.aspect + 2) / properties.readUInt16LE(AT.aspect);
  const firstFrame = named(chunksOf(named(top, 'movi')), '00dc');
  const units = [format.subarray(BITMAP_HEADER_BYTES), firstFrame].flatMap(startCodedUnits);
  const stated = shape && shape < Infinity ? (shape * size.height) / size.width : undefined;
  const { pixelAspect, reorders } = codec === 'mpeg4' ? mpeg4Layer(units) : { pixelAspect: 1, reorders: false };
  return {
    info: {
      ...pictureInfo({ size, pixelAspect: stated ?? pixelAspect }),
      codec,
      durationSeconds: rounded((frames * scale) / rate, 6),
      frameRate: rate / scale,
      audioTracks: streams.length - 1,
      subtitleTracks: 0,
    },
    layout: { format: 'avi', origin: 0, videoOrigin: 0, reorders },
  };
}

/** The last may be cut short. */
function chunksOf(data: Buffer): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = 0; at + 8 <= data.length;) {
    const [name, end] = [data.toString('latin1', at, at + 4), at + 8 + data.readUInt32LE(at + 4)];
    const isList = name === 'LIST';
    chunks.push({
      name: isList ? data.toString('latin1', at + 8, at + 12) : name,
      data: data.subarray(at + (isList ? 12 : 8), end),
    });
    at = end + (end % 2);
  }
  return chunks;
}

function named(chunks: Chunk[], wanted: string): Buffer {
  const chunk = chunks.find(({ name }) => name === wanted);
  expectPlain(chunk, `no ${wanted}`);
  return chunk.data;
}
