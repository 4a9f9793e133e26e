import { printable } from '../../util/terminal.js';

const CLEAR_LINE = '\r\x1b[K';

let hasStatusLine = false;

/** Prints one line on stderr. File names in it are made safe for the terminal. */
export function note(message: string): void {
  clearStatus();
  process.stderr.write(`${printable(message)}\n`);
}

export function warn(message: string): void {
  note(`vidtwin: warning: ${message}`);
}

/** Shows a line that the next one overwrites. For terminals only. */
export function showStatus(line: string): void {
  hasStatusLine = true;
  process.stderr.write(CLEAR_LINE + line);
}

export function clearStatus(): void {
  if (hasStatusLine) process.stderr.write(CLEAR_LINE);
  hasStatusLine = false;
}
