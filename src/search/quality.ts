import { byPath } from '../files/paths.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { Side } from '../match/relation.js';

/** A copy, as measured against the other copies of its video. */
export interface RankedCopy {
  hash: VideoHash;
  /** The picture's share of the frame. */
  picture: Pick<Side, 'width' | 'height'>;
  /** How much more footage, and what share of the picture, it has than the copy that all are measured against. */
  extraSeconds: number;
  breadth: number;
  /** Above 1 when it plays faster than that copy. */
  speed: number;
}

/** How much picture a bit buys, beside H.264. */
const CODEC_WORTH = new Map([
  ...['av1', 'vvc'].map((codec) => [codec, 1.8] as const),
  ...['hevc', 'vp9'].map((codec) => [codec, 1.4] as const),
  ...['h264', 'prores', 'dnxhd'].map((codec) => [codec, 1] as const),
  ...['vp8', 'vc1', 'wmv3'].map((codec) => [codec, 0.8] as const),
  ...['mpeg1video', 'mpeg2video', 'mjpeg'].map((codec) => [codec, 0.3] as const),
]);
const OTHER_CODEC_WORTH = 0.5;

export const codecWorth = (codec: string): number => CODEC_WORTH.get(codec) ?? OTHER_CODEC_WORTH;

const frameShare = ({ picture }: RankedCopy): number => picture.width * picture.height;

/** In order of importance: a measure, where more is better, and how far below the best still ties with it. */
const CRITERIA: [measure: (copy: RankedCopy) => number, tie: number][] = [
  [({ hash }) => Number(!hash.damaged), 0],
  [({ extraSeconds }) => extraSeconds, 0.25],
  // A quarter of the picture cut away is a loss; overscan is not.
  [({ breadth }) => Math.log(breadth), 0.2],
  [(copy) => Math.log(copy.hash.width * copy.hash.height * frameShare(copy) + 1), 0.1],
  [({ hash }) => Number(hash.hdr), 0],
  [(copy) => Math.log(copy.breadth * frameShare(copy)), 0.06],
  [({ hash, speed }) => Math.log(hash.frameRate / speed + 1), 0.25],
  [({ hash, speed }) => Math.log((hash.bitRate * codecWorth(hash.codec)) / speed + 1), 0.1],
  [({ hash }) => hash.audioTracks + hash.subtitleTracks, 0],
  [({ hash }) => hash.bytes, 0],
  // Of identical files, "film.mp4" is likelier the original than "film (copy).mp4".
  [({ hash }) => -hash.path.length, 0],
];

/** Each criterion drops the copies that are clearly worse, and leaves near ties to the next. */
export function bestCopy<T extends RankedCopy>(copies: T[]): T {
  let left = copies;
  for (const [measure, tie] of CRITERIA) {
    const values = left.map((copy) => measure(copy) || 0);
    const best = values.reduce((most, value) => Math.max(most, value));
    left = left.filter((_, i) => values[i] >= best - tie);
  }
  return left.reduce((first, copy) => (byPath(copy.hash, first.hash) < 0 ? copy : first));
}
