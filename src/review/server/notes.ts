/** How files are named in what the page says. */
import { basename } from 'node:path';
import { printable } from '../../util/terminal.js';
import { formatCount } from '../../util/units.js';
import type { Note } from '../api/index.js';

export function nameOf(path: string): string {
  return printable(basename(path));
}

export function describeFiles(paths: string[]): string {
  return paths.length === 1 ? nameOf(paths[0]) : formatCount(paths.length, 'copy', 'copies');
}

export function noteOf({ path, reason }: { path: string; reason: string }): Note {
  return { name: nameOf(path), text: printable(reason) };
}
