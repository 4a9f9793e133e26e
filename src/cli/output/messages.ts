import { paint, render, takesColour, type Text } from './colour.js';

const CLEAR_LINE = '\r\x1b[K';

let hasStatusLine = false;

/** Prints one line on stderr. File names in it are made safe for the terminal. */
export function note(message: Text): void {
  clearStatus();
  process.stderr.write(`${render(message, takesColour(process.stderr))}\n`);
}

export function warn(message: string): void {
  note(['vidtwin: ', paint('caution', 'warning:'), ` ${message}`]);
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
