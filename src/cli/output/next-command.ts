import { printable } from '../../util/terminal.js';
import { paint, type Text } from './colour.js';

/** What no shell gives a meaning to. */
const BARE_WORD = { posix: /^[\p{L}\p{M}\p{N}_./:@%+,-]+$/u, windows: /^[\p{L}\p{M}\p{N}_./:\\-]+$/u };

/** A last line, such as "To move them: vidtwin clean ...", whose command can be pasted into a shell as it is. */
export function nextCommand(purpose: string, args: string[]): Text {
  return [`${purpose}: `, paint('command', ['vidtwin', ...args.map((arg) => shellQuote(arg))].join(' '))];
}

/** A relative path that would be taken for a flag gets `./` in front. */
export function asOperand(path: string): string {
  return path.startsWith('-') ? `./${path}` : path;
}

export function shellQuote(word: string, platform = process.platform): string {
  if (platform === 'win32') return windowsQuote(word);
  if (BARE_WORD.posix.test(word)) return word;
  if (printable(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  // Only this form can hold a control character or a stray byte without sending it to the terminal.
  return `$'${Array.from(word, escapeCharacter).join('')}'`;
}

/** `\u` depends on the shell's locale, so such characters are spelt as their bytes. */
function escapeCharacter(character: string): string {
  const shown = printable(character.replace(/['\\]/, '\\$&'));
  if (!shown.startsWith('\\u')) return shown;
  return Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
}

/** Double quotes suit both cmd and PowerShell, unless either would expand something in them: PowerShell's then serve. */
function windowsQuote(word: string): string {
  if (BARE_WORD.windows.test(word)) return word;
  if (!/["$`%\u201c-\u201e]|\\$/.test(word)) return `"${word}"`;
  return `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}
