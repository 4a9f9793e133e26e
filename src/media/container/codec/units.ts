/** H.264 and HEVC as MP4 and Matroska store them: NAL units, each after its length. */

/** Where each codec's set-up bytes say how wide a unit's length is. */
const LENGTH_SIZE_AT = { h264: 4, hevc: 21 };

export type UnitCodec = keyof typeof LENGTH_SIZE_AT;

export function unitType(codec: UnitCodec, unit: Buffer): number {
  return codec === 'hevc' ? unit[0] >> 1 : unit[0] & 31;
}

const lengthWidth = (codec: UnitCodec, setup: Buffer): number => (setup[LENGTH_SIZE_AT[codec]] & 3) + 1;

/** The units share their memory with the packet. */
export function packetUnits(codec: UnitCodec, setup: Buffer, packet: Buffer): Buffer[] {
  const width = lengthWidth(codec, setup);
  const units: Buffer[] = [];
  for (let at = width; at < packet.length;) {
    const length = packet.readUIntBE(at - width, width);
    if (length > 0) units.push(packet.subarray(at, at + length));
    at += length + width;
  }
  return units;
}

/** The reverse of `packetUnits`. */
export function joinUnits(codec: UnitCodec, setup: Buffer, units: Buffer[]): Buffer {
  const width = lengthWidth(codec, setup);
  return Buffer.concat(
    units.flatMap((unit) => {
      const length = Buffer.alloc(width);
      length.writeUIntBE(unit.length, 0, width);
      return [length, unit];
    }),
  );
}

/** The parameter sets and messages of an `hvcC` box, or the sequence parameter sets of an `avcC` box. */
export function setupUnits(codec: UnitCodec, setup: Buffer): Buffer[] {
  const units: Buffer[] = [];
  let at = codec === 'hevc' ? 23 : 6;
  const take = (count: number): void => {
    for (let i = 0; i < count; i++) units.push(setup.subarray(at + 2, (at += 2 + setup.readUInt16BE(at))));
  };
  if (codec === 'h264') take(setup[5] & 31);
  else for (let lists = setup[22]; lists > 0; lists--) take(setup.readUInt16BE((at += 3) - 2));
  return units;
}

const START_CODE = Buffer.of(0, 0, 1);

/** The units of a stream in which each follows a start code, as in a broadcast. MPEG-1, 2 and 4 are laid out so too. */
export function startCodedUnits(stream: Buffer): Buffer[] {
  const units: Buffer[] = [];
  for (let at = stream.indexOf(START_CODE), next; at >= 0; at = next) {
    next = stream.indexOf(START_CODE, at + START_CODE.length);
    units.push(stream.subarray(at + START_CODE.length, next < 0 ? undefined : next));
  }
  return units;
}

/** What a piece of such a stream holds of a unit that began before it. */
export function beforeStartCode(piece: Buffer): Buffer {
  const at = piece.indexOf(START_CODE);
  return at < 0 ? piece : piece.subarray(0, at);
}
