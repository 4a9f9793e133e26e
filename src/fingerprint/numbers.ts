/** Little-endian numbers in bytes. Making a DataView costs more than all that a search reads of most fingerprints. */

const bits = new Uint32Array(1);
const float = new Float32Array(bits.buffer);

export const uint16At = (bytes: Uint8Array, at: number): number => bytes[at] | (bytes[at + 1] << 8);

export function uint32At(bytes: Uint8Array, at: number): number {
  return (uint16At(bytes, at) | (uint16At(bytes, at + 2) << 16)) >>> 0;
}

export function float32At(bytes: Uint8Array, at: number): number {
  bits[0] = uint32At(bytes, at);
  return float[0];
}
