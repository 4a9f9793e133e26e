import { readAt, withRegularFile } from '../../files/content-id.js';
import { throwIfCancelled } from '../../util/errors.js';
import { transportPacketBytes, TS_SYNC } from './truncation.js';
import { expectPlain } from './types.js';

export interface TransportPacket {
  id: number;
  startsUnit: boolean;
  /** The muxer says that decoding can start here. Not all of them do. */
  isEntry: boolean;
  /** Of its contents. */
  start: number;
  end: number;
}

const TS_PACKET_BYTES = 188;
const PACKETS_PER_READ = 20_000;
const FLAGS = { startsUnit: 0x40, hasAdaptation: 0x20, isEntry: 0x40 };
/** Corrupt packets can look like the start of a frame, but not this often under one number. */
const LEAST_FRAMES = 5;

/** The packets of a stretch that starts with one: all of them, or only some. AVCHD has a time before each. */
export function packetsOf(
  data: Buffer,
  stride: number,
  only?: { id: number; startsOnly?: boolean },
): TransportPacket[] {
  const packets: TransportPacket[] = [];
  for (let at = stride - TS_PACKET_BYTES; at + TS_PACKET_BYTES <= data.length; at += stride) {
    expectPlain(data[at] === TS_SYNC, 'a packet is out of step');
    if (only?.startsOnly && !(data[at + 1] & FLAGS.startsUnit)) continue;
    const packet = transportPacketAt(data, at);
    if (!only || packet.id === only.id) packets.push(packet);
  }
  return packets;
}

function transportPacketAt(data: Buffer, at: number): TransportPacket {
  const adaptationBytes = data[at + 3] & FLAGS.hasAdaptation ? data[at + 4] + 1 : 0;
  return {
    id: data.readUInt16BE(at + 1) & 0x1fff,
    startsUnit: (data[at + 1] & FLAGS.startsUnit) !== 0,
    isEntry: adaptationBytes > 1 && (data[at + 5] & FLAGS.isEntry) !== 0,
    start: at + 4 + adaptationBytes,
    end: at + TS_PACKET_BYTES,
  };
}

/**
 * How many video streams a transport stream has anywhere in it, or 0 for another container. Joined recordings may number
 * theirs differently, and ffmpeg then decodes only the one that it meets first.
 */
export function countVideoStreams(path: string, signal: AbortSignal | undefined): Promise<number> {
  return withRegularFile(path, async (file, bytes) => {
    const stride = transportPacketBytes(await readAt(file, 0, 4096));
    const frames = new Map<number, number>();
    for (let position = 0; stride && position < bytes;) {
      throwIfCancelled(signal, path);
      const data = await readAt(file, position, stride * PACKETS_PER_READ);
      let at = 0;
      while (at + stride < data.length) {
        if (data[at] !== TS_SYNC || data[at + stride] !== TS_SYNC) {
          at++;
          continue;
        }
        const { id, startsUnit, start, end } = transportPacketAt(data, at);
        // Video units start with 00 00 01 and a byte from E0 to EF.
        const startsFrame = startsUnit && start + 4 <= end && data.readUInt32BE(start) >>> 4 === 0x1e;
        if (startsFrame) frames.set(id, (frames.get(id) ?? 0) + 1);
        at += stride;
      }
      position += at || Infinity;
    }
    return [...frames.values()].filter((count) => count >= LEAST_FRAMES).length;
  });
}
