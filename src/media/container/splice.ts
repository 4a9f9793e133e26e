import { packetUnits, unitType } from './codec/units.js';
import { expectPlain, MATROSKA_CODEC_IDS, type PacketIndex } from './types.js';

/** NAL unit types of ITU-T H.264 and H.265. */
const H264_IDR = 5;
const HEVC = { cleanRandomAccess: 21, brokenLink: 16 };

/**
 * Readies a key frame, in place, to follow a jump. In an open group of pictures, frames are numbered from the ones
 * before, so a decoder would drop spliced key frames or show them under each other's times. HEVC has a mark for
 * this. H.264 has none, so such a file needs a fresh decoder for each frame.
 */
export function prepareSplice({ codecId, codecPrivate }: PacketIndex, keyFrame: Buffer): void {
  if (codecPrivate && codecId === MATROSKA_CODEC_IDS.h264) {
    const isClosed = packetUnits('h264', codecPrivate, keyFrame).some((unit) => unitType('h264', unit) === H264_IDR);
    expectPlain(isClosed, 'an open group of pictures');
  }
  if (codecPrivate && codecId === MATROSKA_CODEC_IDS.hevc) {
    for (const unit of packetUnits('hevc', codecPrivate, keyFrame)) {
      if (unitType('hevc', unit) === HEVC.cleanRandomAccess) unit[0] = (HEVC.brokenLink << 1) | (unit[0] & 1);
    }
  }
}
