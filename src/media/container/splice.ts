import { joinUnits, packetUnits, unitType, type UnitCodec } from './codec/units.js';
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
  const codec = unitCodec(codecId);
  if (codec && codecPrivate)
    expectPlain(readyForJump(codec, packetUnits(codec, codecPrivate, keyFrame)), 'an open group of pictures');
}

/** The same for a key frame's units. It says whether that can be done. */
export function readyForJump(codec: UnitCodec, units: Buffer[]): boolean {
  if (codec === 'h264') return units.some((unit) => unitType(codec, unit) === H264_IDR);
  for (const unit of units) {
    if (unitType(codec, unit) === HEVC.cleanRandomAccess) unit[0] = (HEVC.brokenLink << 1) | (unit[0] & 1);
  }
  return true;
}

const unitCodec = (codecId: string): UnitCodec | undefined =>
  (['h264', 'hevc'] as const).find((name) => MATROSKA_CODEC_IDS[name] === codecId);

/** What later frames may need of a track's first packet, to be put before one of them. Undefined if that is all of it. */
export function settingsIn({ codecId, codecPrivate }: PacketIndex, firstPacket: Buffer): Buffer | undefined {
  const codec = unitCodec(codecId);
  if (!codec || !codecPrivate) return undefined;
  const isSetting = (unit: Buffer): boolean =>
    PARAMETER_SETS[codec].includes(unitType(codec, unit)) ||
    (codec === 'h264' && unitType(codec, unit) === H264_USER_DATA.unit && unit[1] === H264_USER_DATA.message);
  return joinUnits(codec, codecPrivate, packetUnits(codec, codecPrivate, firstPacket).filter(isSetting));
}
