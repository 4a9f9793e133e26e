import { expectPlain } from '../types.js';
import { child } from './boxes.js';
import type { Movie, Track } from './movie.js';

/** What the header says about a video track's picture. */
export interface Picture {
  codec: string;
  setup: Buffer | undefined;
  width: number;
  height: number;
  pixelAspect: number | undefined;
  transfer: number | undefined;
  /** Whether it has a `colr` box of the kind that names a transfer function. */
  statesColour: boolean;
  rotation: number;
}

/** By sample entry type: ffmpeg's name for the codec, and the box with its set-up bytes. */
export const CODECS = new Map<string, [codec: string, setup?: string]>([
  ['avc1', ['h264', 'avcC']],
  ['avc3', ['h264', 'avcC']],
  ['hvc1', ['hevc', 'hvcC']],
  ['hev1', ['hevc', 'hvcC']],
  ['vp09', ['vp9']],
  ['av01', ['av1', 'av1C']],
]);
/** Those of cameras and editors, whose packets are left to ffmpeg to find. The container says all about their picture. */
const UNINDEXED_CODECS: [codes: RegExp, codec: string][] = [
  [/^ap(c[hnso]|4[hx])$/, 'prores'],
  [/^dv(c |cp|pp|5[np])$/, 'dvvideo'],
  [/^(xdv.|xd5.|hdv.)$/, 'mpeg2video'],
];
const VISUAL_ENTRY_BYTES = 78;
export const FIXED_ONE = 0x10000;

export function storedSize({ entry }: Track): { width: number; height: number } {
  return { width: entry.readUInt16BE(24), height: entry.readUInt16BE(26) };
}

export const unindexedCodec = ({ code }: Track): string | undefined =>
  UNINDEXED_CODECS.find(([codes]) => codes.test(code))?.[1];

export function readPicture(movie: Movie, track: Track): Picture {
  const [codec, setupType] = CODECS.get(track.code) ?? [unindexedCodec(track)];
  expectPlain(codec, 'another codec');
  expectPlain(child(track.table, 'stsd')?.readUInt32BE(4) === 1, 'not one sample description');
  const extras = track.entry.subarray(VISUAL_ENTRY_BYTES);
  const colour = child(extras, 'colr');
  const statesColour = colour?.toString('latin1', 0, 3) === 'ncl';
  const [trackHeader, movieHeader] = [child(track.box, 'tkhd')!, child(movie.header, 'mvhd')];
  expectPlain(movieHeader, 'no movie header');
  const layout = trackHeader.subarray(trackHeader[0] === 1 ? 52 : 40);
  return {
    codec,
    setup: setupType === undefined ? undefined : child(extras, setupType),
    ...storedSize(track),
    pixelAspect: pixelAspect(track, child(extras, 'pasp'), layout),
    transfer: statesColour ? colour.readUInt16BE(6) : child(extras, 'vpcC')?.[8],
    statesColour,
    rotation: (rotation(layout) + rotation(movieHeader.subarray(movieHeader[0] === 1 ? 48 : 36))) % 360,
  };
}

/** Without a `pasp` box, the track may be laid out at another size than it is stored at. */
function pixelAspect(track: Track, shape: Buffer | undefined, layout: Buffer): number | undefined {
  if (shape?.readUInt32BE(0) && shape.readUInt32BE(4)) return shape.readUInt32BE(0) / shape.readUInt32BE(4);
  const { width, height } = storedSize(track);
  const [shownWidth, shownHeight] = [layout.readUInt16BE(36), layout.readUInt16BE(40)];
  const isResized = width * height * shownWidth * shownHeight > 0 && (shownWidth !== width || shownHeight !== height);
  return isResized ? (height * shownWidth) / (width * shownHeight) : undefined;
}

/** A matrix that was never filled in turns nothing. */
function rotation(matrix: Buffer): number {
  const cells = [0, 4, 12, 16].map((at) => matrix.readInt32BE(at) / FIXED_ONE).join();
  const quarterTurns = ['1,0,0,1', '0,1,-1,0', '-1,0,0,-1', '0,-1,1,0', '0,0,0,0'].indexOf(cells);
  expectPlain(quarterTurns >= 0, 'an odd display matrix');
  return (quarterTurns % 4) * 90;
}
