import { byPath } from '../files/paths.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { isExpiringPlace, placeRank } from '../files/places.js';
import { decodeFingerprint } from '../fingerprint/fingerprint-format.js';
import { pictureShare, type Side } from '../match/relation.js';

/** A copy, as measured against the other copies of its video. */
export interface RankedCopy {
  hash: VideoHash;
  /** The picture's share of the frame. */
  picture: Pick<Side, 'width' | 'height' | 'isInset'>;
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

/** In order of importance: a measure, where more is better, how far below the best still ties, and what winning it means. */
const CRITERIA: [measure: (copy: RankedCopy) => number, tie: number, reason: string][] = [
  [({ hash }) => Number(!isExpiringPlace(hash.path)), 0, 'another copy lies where it will be deleted in time'],
  [({ hash }) => Number(!hash.damaged), 0, 'another copy is damaged'],
  // What a screen recording or a social layout adds at its ends is no footage of the video.
  [({ picture }) => Number(!picture.isInset), 0, 'another copy shows it on a backdrop'],
  [({ extraSeconds }) => extraSeconds, 0.25, 'it has the most footage'],
  // A quarter of the picture cut away is a loss; overscan is not.
  [({ breadth }) => Math.log(breadth), 0.2, 'it shows the most of the picture'],
  [(copy) => Math.log(copy.hash.width * copy.hash.height * frameShare(copy) + 1), 0.1, 'it has the most pixels'],
  [({ hash }) => Number(hash.hdr), 0, 'it is HDR'],
  [(copy) => Math.log(copy.breadth * frameShare(copy)), 0.06, 'it is neither cropped nor bordered'],
  [({ hash, speed }) => Math.log(hash.frameRate / speed + 1), 0.25, 'it has the highest frame rate'],
  [
    ({ hash, speed }) => Math.log((hash.bitRate * codecWorth(hash.codec)) / speed + 1),
    0.1,
    'it has the highest bit rate',
  ],
  [({ hash }) => hash.audioTracks + hash.subtitleTracks, 0, 'it has the most tracks'],
  [({ hash }) => placeRank(hash.path), 0, 'the copies are equals, and it is the one that was filed'],
  [({ hash }) => hash.bytes, 0, 'the copies are equals, and it is the largest'],
  // Of identical files, "film.mp4" is likelier the original than "film (copy).mp4".
  [({ hash }) => -hash.path.length, 0, 'the copies are equals, and it has the shortest path'],
];

/** Each criterion drops the copies that are clearly worse, and leaves near ties to the next. */
export function bestCopy<T extends RankedCopy>(copies: T[]): T & { reason: string } {
  let left = copies;
  for (const [measure, tie, reason] of CRITERIA) {
    const values = left.map((copy) => measure(copy) || 0);
    const best = values.reduce((most, value) => Math.max(most, value));
    left = left.filter((_, i) => values[i] >= best - tie);
    if (left.length === 1) return { ...left[0], reason };
  }
  const first = left.reduce((one, copy) => (byPath(copy.hash, one.hash) < 0 ? copy : one));
  return { ...first, reason: 'the copies are equals, and it is the first by name' };
}

/** A copy that has not been lined up with the others. */
export function byHeaders(hash: VideoHash): RankedCopy {
  const picture = pictureShare(decodeFingerprint(hash.fingerprint).views[0]);
  return { hash, picture, extraSeconds: 0, breadth: 1, speed: 1 };
}
