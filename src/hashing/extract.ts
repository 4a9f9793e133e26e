import type { Footage } from '../fingerprint/footage.js';
import type { HashSettings } from '../fingerprint/options.js';
import type { VideoFacts } from '../fingerprint/video-hash.js';
import type { TrackInfo } from '../media/container/types.js';
import type { Decoder } from '../media/decoder.js';
import { sample } from './sample.js';

/**
 * A scaler that rounds to even sides makes up for it with pixels that are this near to square, as 1281:1280. No real
 * format's are within 6%.
 */
const SQUARE_SLACK = 0.012;

/** Reads a file's facts, and the frames and sound that stand for it. */
export async function extract(
  decoder: Decoder,
  settings: HashSettings,
): Promise<{ facts: VideoFacts; footage: Footage }> {
  const contentId = await decoder.contentId();
  const { footage, durationSeconds, damaged } = await sample(decoder, settings);
  const { path, bytes, info } = decoder;
  const { codec, audioTracks, subtitleTracks, hdr } = info;
  const facts: VideoFacts = {
    path,
    bytes,
    durationSeconds: toThousandths(durationSeconds),
    ...shownSize(info),
    codec,
    frameRate: toThousandths(info.frameRate),
    bitRate: Math.round((bytes * 8) / durationSeconds),
    audioTracks,
    subtitleTracks,
    hdr,
    damaged,
    contentId,
  };
  return { facts, footage };
}

function shownSize({ width, height, pixelAspect, rotation }: TrackInfo): { width: number; height: number } {
  const isSquare = Math.abs(pixelAspect - 1) <= SQUARE_SLACK;
  const wide = isSquare ? width : Math.min(Math.round(width * pixelAspect), 2 ** 31);
  return rotation % 180 === 90 ? { width: height, height: wide } : { width: wide, height };
}

function toThousandths(value: number): number {
  return Math.max(Math.round(value * 1000), 1) / 1000;
}
