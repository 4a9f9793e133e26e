import { joinUnits, packetUnits, unitType } from './codec/units.js';
import { expectPlain, MATROSKA_CODEC_IDS, type PacketIndex } from './types.js';

/** NAL unit types of ITU-T H.264 and H.265. */
const H264_IDR = 5;
const HEVC = { cleanRandomAccess: 21, brokenLink: 16 };
const PARAMETER_SETS = { h264: [7, 8], hevc: [32, 33, 34] };
/** The message in which x264 gives its version, by which a decoder allows for its old faults. */
const H264_USER_DATA = { unit: 6, message: 5 };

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

/** What later frames may need of a track's first packet, to be put before one of them. Undefined if that is all of it. */
export function settingsIn({ codecId, codecPrivate }: PacketIndex, firstPacket: Buffer): Buffer | undefined {
  const codec = (['h264', 'hevc'] as const).find((name) => MATROSKA_CODEC_IDS[name] === codecId);
  if (!codec || !codecPrivate) return undefined;
  const isSetting = (unit: Buffer): boolean =>
    PARAMETER_SETS[codec].includes(unitType(codec, unit)) ||
    (codec === 'h264' && unitType(codec, unit) === H264_USER_DATA.unit && unit[1] === H264_USER_DATA.message);
  return joinUnits(codec, codecPrivate, packetUnits(codec, codecPrivate, firstPacket).filter(isSetting));
}
