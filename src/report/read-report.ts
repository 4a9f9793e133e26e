import { readFile } from 'node:fs/promises';
import { checkPath } from '../util/arguments.js';
import { fileError, VidtwinError } from '../util/errors.js';
import { hasVideoExtension } from '../files/extensions.js';
import { fsPath } from '../files/raw-path.js';
import { decodeText } from '../files/decode-text.js';
import { checkReport, type CleanupReport } from './schema.js';

const HOW_TO_MAKE_ONE = 'make one with: vidtwin scan <folder> --format json --output report.json';

/** Reads a JSON report in any of the encodings that shells and editors save. */
export async function readReport(path: string): Promise<CleanupReport> {
  const refusal = (reason: string, cause?: unknown): Error => new VidtwinError('BAD_REPORT', reason, { path, cause });
  if (hasVideoExtension(checkPath('path', path))) throw refusal(`a video, not a report; ${HOW_TO_MAKE_ONE}`);
  const bytes = await readFile(fsPath(path)).catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'EISDIR' ? refusal(`a folder, not a report; ${HOW_TO_MAKE_ONE}`) : fileError(cause, path);
  });
  const text = decodeText(bytes).trim();
  if (!/^[{[]/.test(text)) throw refusal(`${text === '' ? 'empty' : 'not a JSON report'}; ${HOW_TO_MAKE_ONE}`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw refusal(`not valid JSON: ${describeSyntaxError((cause as Error).message, text)}`, cause);
  }
  return checkReport(value, path);
}

function describeSyntaxError(message: string, text: string): string {
  const lineAt = (position: number): number => text.slice(0, position).split('\n').length;
  // What removing the last group or file by hand leaves behind. Node gives no position for it.
  const strayComma = /,\s*\n\s*[\]}]/.exec(text);
  if (strayComma) return `line ${lineAt(strayComma.index)} ends with a comma that nothing follows`;
  const position = / in JSON at position (\d+).*/s.exec(message);
  return position ? `${message.slice(0, position.index)} on line ${lineAt(Number(position[1]))}` : message;
}
