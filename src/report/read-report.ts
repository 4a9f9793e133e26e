import { readFile } from 'node:fs/promises';
import { checkPath } from '../util/arguments.js';
import { fileError, VidtwinError } from '../util/errors.js';
import { hasVideoExtension } from '../files/extensions.js';
import { fsPath, hasStrayBytes } from '../files/raw-path.js';
import { decodeText } from '../files/decode-text.js';
import { describeSyntaxError } from './json-faults.js';
import type { Report } from './report.js';
import type { CleanupReport } from './schema.js';

const HOW_TO_MAKE_ONE = 'make one with: vidtwin scan <folder> --format json --output report.json';

/** Reads what a clean-up needs of a JSON report, in any of the encodings that shells and editors save. */
export async function readReport(path: string): Promise<CleanupReport> {
  return checkCleanupReport(parseJson(await readText(path), path), path);
}

/** The same for every field, so the report must come from a scan, though it may have been edited since. */
export async function readFullReport(path: string): Promise<Report> {
  const text = await readText(path);
  const value = parseJson(text, path);
  // A scan writes a name's stray bytes as escapes, so raw ones come from an editor that saved in a legacy code page.
  if (hasStrayBytes(text)) throw refusal(path, 'not UTF-8, so its names would be misread; save it as UTF-8');
  return (await import('./schema.js')).checkFullReport(value, path);
}

/** `checkReport`, for code that must not load the schema until it has a report to check. */
export async function checkCleanupReport(value: unknown, path?: string): Promise<Required<CleanupReport>> {
  return (await import('./schema.js')).checkReport(value, path);
}

async function readText(path: string): Promise<string> {
  if (hasVideoExtension(checkPath('path', path))) throw refusal(path, `a video, not a report; ${HOW_TO_MAKE_ONE}`);
  const bytes = await readFile(fsPath(path)).catch((cause: NodeJS.ErrnoException) => {
    throw cause.code === 'EISDIR'
      ? refusal(path, `a folder, not a report; ${HOW_TO_MAKE_ONE}`)
      : fileError(cause, path);
  });
  return decodeText(bytes);
}

function parseJson(text: string, path: string): unknown {
  if (text.trim() === '') throw refusal(path, `empty; ${HOW_TO_MAKE_ONE}`);
  try {
    return JSON.parse(text.trim());
  } catch (cause) {
    const fault = describeSyntaxError((cause as Error).message, text);
    throw refusal(
      path,
      fault === undefined ? `not a JSON report; ${HOW_TO_MAKE_ONE}` : `not valid JSON: ${fault}`,
      cause,
    );
  }
}

function refusal(path: string, reason: string, cause?: unknown): VidtwinError {
  return new VidtwinError('BAD_REPORT', reason, { path, cause });
}
