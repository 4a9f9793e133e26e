import { pathFromBytes } from './raw-path.js';

/** Four ASCII characters with a NUL between each: ".mp4" in UTF-16. A NUL-separated list has longer names. */
// eslint-disable-next-line no-control-regex
const UTF16_RUN = /(?:[\t\n\r -~]\x00){3}[\t\n\r -~]/;

/**
 * Reads a text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark.
 * Bytes that are not UTF-8 are kept, as in paths.
 */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const encoding = utf16Encoding(buffer);
  return (encoding ? decodeUtf16(buffer, encoding) : pathFromBytes(buffer)).replace(/^\ufeff+/, '');
}

function utf16Encoding(bytes: Buffer): 'le' | 'be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'be';
  if (bytes.length % 2 !== 0 || !UTF16_RUN.test(bytes.toString('latin1'))) return undefined;
  const oddNulLead = bytes.reduce((lead, byte, at) => (byte !== 0 ? lead : lead + (at % 2 ? 1 : -1)), 0);
  return oddNulLead > 0 ? 'le' : 'be';
}

function decodeUtf16(bytes: Buffer, order: 'le' | 'be'): string {
  const whole = bytes.subarray(0, bytes.length & ~1);
  return (order === 'le' ? whole : Buffer.from(whole).swap16()).toString('utf16le');
}
