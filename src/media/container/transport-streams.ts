import { readAt, withRegularFile } from '../../files/content-id.js';
import { throwIfCancelled } from '../../util/errors.js';
import { transportPacketBytes, TS_SYNC } from './truncation.js';

const PACKET_BYTES = 188;
const PACKETS_PER_READ = 20_000;
const FLAGS = { startsUnit: 0x40, hasAdaptation: 0x20 };
/** Corrupt packets can look like the start of a frame, but not this often under one number. */
const LEAST_FRAMES = 5;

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
        const payload = at + 4 + (data[at + 3] & FLAGS.hasAdaptation ? data[at + 4] + 1 : 0);
        const startsUnit = data[at + 1] & FLAGS.startsUnit && payload + 4 <= at + PACKET_BYTES;
        const id = data.readUInt16BE(at + 1) & 0x1fff;
        // Video units start with 00 00 01 and a byte from E0 to EF.
        if (startsUnit && data.readUInt32BE(payload) >>> 4 === 0x1e) frames.set(id, (frames.get(id) ?? 0) + 1);
        at += stride;
      }
      position += at || Infinity;
    }
    return [...frames.values()].filter((count) => count >= LEAST_FRAMES).length;
  });
}
