import { basename } from 'node:path';
import { readAt, withRegularFile } from './content-id.js';
import { extensionOf } from './extensions.js';
import { isStillPicture } from './gif.js';

/** TypeScript and Go use these video extensions for text. */
const SOURCE_EXTENSIONS = ['ts', 'mts', 'mod'];
/** Any video has bytes that text lacks well before this. */
const SNIFF_BYTES = 4096;
/** macOS writes a `._name` file of attributes beside each file on a foreign drive. */
const APPLE_DOUBLE_MAGIC = Buffer.from([0, 5, 22, 7]);
const TRANSPORT_PACKET_BYTES = 188;
const TRANSPORT_SYNC_BYTE = 0x47;

/** Whether this is a well-known kind of file that only shares a video's extension, and so deserves no mention. */
export async function isLookalike(path: string): Promise<boolean> {
  if (extensionOf(path) === 'gif') return withRegularFile(path, isStillPicture).catch(() => false);
  const maybeSource = SOURCE_EXTENSIONS.includes(extensionOf(path));
  if (!maybeSource && !basename(path).startsWith('._')) return false;
  const start = await withRegularFile(path, (file) => readAt(file, 0, SNIFF_BYTES)).catch(() => undefined);
  if (!start) return false;
  return start.subarray(0, APPLE_DOUBLE_MAGIC.length).equals(APPLE_DOUBLE_MAGIC) || (maybeSource && isText(start));
}

function isText(bytes: Buffer): boolean {
  const hasByteOrderMark = ['fffe', 'feff'].includes(bytes.toString('hex', 0, 2));
  const isTransportStream = [0, 1, 2].every((i) => bytes[i * TRANSPORT_PACKET_BYTES] === TRANSPORT_SYNC_BYTE);
  return !isTransportStream && (hasByteOrderMark || !bytes.includes(0));
}
