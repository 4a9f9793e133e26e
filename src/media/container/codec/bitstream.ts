import { av1Sequence, h264Sequence, hevcSequence, type Sequence } from './sequence.js';
import { packetUnits, setupUnits, unitType, type UnitCodec } from './units.js';

/** What a video's own headers say about its picture, which its container need not repeat. */

const UNITS = { h264: { sequence: 7, message: 6, header: 1 }, hevc: { sequence: 33, message: 39, header: 2 } };
const AV1 = { setupHeaderBytes: 4, sequenceHeader: 1 };
const UNSPECIFIED_TRANSFER = 2;
/** The transfer functions PQ and HLG, by their numbers in ITU-T H.273. */
const HDR_TRANSFERS = [16, 18];
/** Broadcast HLG states BT.2020 for the sake of old receivers, and its real transfer function in a message. */
const STAND_IN_TRANSFERS = [14, 15];
const ALTERNATIVE_TRANSFER_MESSAGE = 147;

/** The first key frame is read only if the set-up bytes leave something open. Malformed headers say nothing. */
export async function readBitstream(
  codec: string,
  setup: Buffer | undefined,
  firstFrame: () => Promise<Buffer | undefined>,
): Promise<Sequence> {
  try {
    if (!setup) return {};
    if (codec === 'av1') return fromAv1(setup.subarray(AV1.setupHeaderBytes)) ?? fromAv1(await firstFrame()) ?? {};
    if (codec !== 'h264' && codec !== 'hevc') return {};
    const units = setupUnits(codec, setup);
    const stated = fromUnits(codec, units);
    if (stated && !STAND_IN_TRANSFERS.includes(stated.transfer ?? 0)) return stated;
    return fromUnits(codec, [...units, ...packetUnits(codec, setup, (await firstFrame()) ?? Buffer.of())]) ?? {};
  } catch (error) {
    if (error instanceof RangeError) return {};
    throw error;
  }
}

/** As in a decoder, the bitstream's word counts before the container's. */
export function isHdr(
  { transfer = UNSPECIFIED_TRANSFER }: Sequence,
  containerTransfer = UNSPECIFIED_TRANSFER,
): boolean {
  return HDR_TRANSFERS.includes(transfer === UNSPECIFIED_TRANSFER ? containerTransfer : transfer);
}

/** Whether samples may have more than 8 bits. */
export function isDeep(codec: string, setup: Buffer | undefined): boolean {
  return Boolean(setup && { h264: setup[1] >= 110, hevc: setup[17] & 7, av1: setup[2] & 0x40 }[codec]);
}

export function fromUnits(codec: UnitCodec, units: Buffer[]): Sequence | undefined {
  const ofType = (type: number): Buffer[] => units.filter((unit) => unitType(codec, unit) === type);
  const [unit] = ofType(UNITS[codec].sequence);
  if (!unit) return undefined;
  const sequence = codec === 'hevc' ? hevcSequence(unit) : h264Sequence(unit);
  for (const messages of ofType(UNITS[codec].message)) {
    for (let at = UNITS[codec].header; at + 2 < messages.length; at += 2 + messages[at + 1]) {
      if (messages[at] === ALTERNATIVE_TRANSFER_MESSAGE) sequence.transfer = messages[at + 2];
      // A message too long for one byte's count is an encoder's note, which comes alone.
      if (messages[at + 1] === 0xff) break;
    }
  }
  return sequence;
}

/** Each unit is a byte of type and flags, a size in groups of seven bits, and its contents. */
function fromAv1(units: Buffer | undefined): Sequence | undefined {
  for (let at = 0; units && at < units.length;) {
    const type = (units[at] >> 3) & 15;
    at += units[at] & 4 ? 2 : 1;
    let size = 0;
    for (let scale = 1, more = true; more; scale *= 128) {
      more = units.readUInt8(at) >= 128;
      size += (units[at++] & 127) * scale;
    }
    if (type === AV1.sequenceHeader) return av1Sequence(units.subarray(at, at + size));
    at += size;
  }
  return undefined;
}
