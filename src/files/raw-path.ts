import { isUtf8 } from 'node:buffer';

/**
 * File names are bytes, and not always UTF-8. Paths travel as strings in which each stray byte is the lone
 * surrogate U+DC00 + byte. No valid name contains one, and JSON keeps them as escapes.
 */
const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;

export function pathFromBytes(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  let path = '';
  for (let at = 0; at < bytes.length;) {
    const length = [1, 2, 3, 4].find((count) => isUtf8(bytes.subarray(at, at + count)));
    path += length ? bytes.toString('utf8', at, at + length) : String.fromCharCode(STRAY_BASE + bytes[at]);
    at += length ?? 1;
  }
  return path;
}

export function hasStrayBytes(path: string): boolean {
  return process.platform !== 'win32' && STRAY.test(path);
}

/** What to hand to `node:fs` for a path. */
export function fsPath(path: string): string | Buffer {
  if (!hasStrayBytes(path)) return path;
  const pieces = path.split(STRAY);
  return Buffer.concat(
    pieces.map((text, i) => (i % 2 ? Buffer.of(text.charCodeAt(0) - STRAY_BASE) : Buffer.from(text))),
  );
}
