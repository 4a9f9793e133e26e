/** Controls, marks that reorder or break a line, and lone surrogates, which stand for stray bytes in a path. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;
const SHORT_ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Text from outside, such as a file name, made safe to show on one line of a terminal. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => SHORT_ESCAPES[character] ?? escapeCode(character.charCodeAt(0)));
}

/** Indented JSON that parses back to `value` exactly and is still safe for a terminal. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value, null, 2).replace(/[\x7f-\x9f\p{Bidi_Control}\u2028\u2029]/gu, (character) =>
    unicodeEscape(character.charCodeAt(0)),
  );
}

/** `\x` always stands for one byte of the name, as it does in a shell's `$'...'`. */
function escapeCode(code: number): string {
  const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
  return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, '0')}` : unicodeEscape(code);
}

function unicodeEscape(code: number): string {
  return `\\u${code.toString(16).padStart(4, '0')}`;
}
