import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { decodeText } from './decode-text.js';
import { fsPath } from './raw-path.js';

const QUOTED = /^"(.*)"$|^'(.*)'$|^\u201c(.*)\u201d$/s;

/** The paths in a saved list: one a line, or NUL-separated, in UTF-8 or UTF-16. */
export function parseFileList(bytes: Uint8Array): string[] {
  const text = decodeText(bytes);
  // Programs write NUL-separated lists, and every character in them is meant.
  if (text.includes('\0')) return text.split('\0').filter((name) => !/^[\r\n]*$/.test(name));
  // DOS tools end a file with Ctrl-Z.
  const lines = (text.endsWith('\x1a') ? text.slice(0, -1) : text).split(/\r\n?|\n/);
  return lines.map(pathOnLine).filter((path) => path !== '');
}

/** Spaces and quotes around a name are dropped, unless a file really has them. */
function pathOnLine(line: string): string {
  const trimmed = line.trim();
  const quoted = QUOTED.exec(trimmed);
  const bare = quoted
    ? (quoted[1]?.replaceAll('""', '"') ?? quoted[2]?.replaceAll("'\\''", "'") ?? quoted[3])
    : trimmed;
  if (bare !== line && existsSync(fsPath(line))) return line;
  return bare.startsWith('file://') ? pathOfUrl(bare) : bare;
}

/** File managers copy files to the clipboard as URLs. */
function pathOfUrl(url: string): string {
  try {
    return fileURLToPath(url);
  } catch {
    return url;
  }
}
