import { expectPlain, MATROSKA_CODEC_IDS, type PacketIndex } from './types.js';

/** NAL unit types of ITU-T H.264 and H.265. */
const H264_IDR = 5;
const HEVC = { cleanRandomAccess: 21, brokenLink: 16 };
/** Where each codec's set-up bytes say how wide a unit's length is. */
const LENGTH_SIZE_AT = { h264: 4, hevc: 21 };

/**
 * Readies a key frame, in place, to follow a jump. In an open group of pictures, frames are numbered from the ones
 * before, so a decoder would drop spliced key frames or show them under each other's times. HEVC has a mark for
 * this. H.264 has none, so such a file needs a fresh decoder for each frame.
 */
export function prepareSplice({ codecId, codecPrivate }: PacketIndex, keyFrame: Buffer): void {
  const isHevc = codecId === MATROSKA_CODEC_IDS.hevc;
  if (!codecPrivate || !(isHevc || codecId === MATROSKA_CODEC_IDS.h264)) return;
  const width = (codecPrivate[LENGTH_SIZE_AT[isHevc ? 'hevc' : 'h264']] & 3) + 1;
  const units: number[] = [];
  for (let at = width; at < keyFrame.length; at += keyFrame.readUIntBE(at - width, width) + width) units.push(at);
  if (!isHevc)
    return expectPlain(
      units.some((at) => (keyFrame[at] & 31) === H264_IDR),
      'an open group of pictures',
    );
  for (const at of units) {
    if (keyFrame[at] >> 1 === HEVC.cleanRandomAccess) keyFrame[at] = (HEVC.brokenLink << 1) | (keyFrame[at] & 1);
  }
}
