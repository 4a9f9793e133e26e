import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';

/** Plain data as bytes, for what can be made again if it is lost. */

const CHECKSUM_BYTES = 4;

export function seal(value: unknown, topic: string): Uint8Array {
  const bytes = Buffer.concat([Buffer.alloc(CHECKSUM_BYTES), serialize(value)]);
  bytes.writeUInt32LE(crc32(bytes.subarray(CHECKSUM_BYTES), crc32(topic)));
  return bytes;
}

/** Nothing comes back for bytes that are corrupt, about another topic, or from a later Node. */
export function unseal(source: Uint8Array | undefined, topic: string): unknown {
  try {
    const bytes = Buffer.from(source!.buffer, source!.byteOffset, source!.length);
    const body = bytes.subarray(CHECKSUM_BYTES);
    return bytes.readUInt32LE() === crc32(body, crc32(topic)) ? deserialize(body) : undefined;
  } catch {
    return undefined;
  }
}
