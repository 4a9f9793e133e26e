import picocolors from 'picocolors';
import { printable } from '../../util/terminal.js';

const { bold, cyan, dim, green, red, yellow } = picocolors.createColors(true);
/** Named for what they mean, so that every command colours alike. */
const STYLES = { title: bold, good: green, caution: yellow, bad: red, faint: dim, command: cyan };

export type Style = keyof typeof STYLES;

/** Text whose colours are kept beside it until it is printed, so that a file's name can never pass for a colour code. */
export type Text = string | { style: Style; text: Text } | Text[];

export function paint(style: Style, text: Text): Text {
  return { style, text };
}

/** One line, made safe for a terminal. */
export function render(text: Text, hasColour: boolean): string {
  if (typeof text === 'string') return printable(text);
  if (Array.isArray(text)) return text.map((piece) => render(piece, hasColour)).join('');
  const inner = render(text.text, hasColour);
  return hasColour && inner !== '' ? STYLES[text.style](inner) : inner;
}

/** Terminals get colour. `NO_COLOR` turns it off, and `FORCE_COLOR` turns it on for a pipe, as to `less -R`. */
export function takesColour(stream: { isTTY?: boolean }, { NO_COLOR, FORCE_COLOR, TERM } = process.env): boolean {
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return !['0', 'false'].includes(FORCE_COLOR);
  return stream.isTTY === true && TERM !== 'dumb';
}
