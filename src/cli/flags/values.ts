import { MOST_JOBS } from '../../scan/options.js';
import { rounded } from '../../util/range.js';
import { UsageError } from '../usage.js';

/** Reads the values of flags as people type them. Each parser takes the flag's name, for its message. */

export const FORMATS = ['text', 'json', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

/** Digits with a point or a comma for the decimals. */
const DECIMAL = /^(\d+[.,]?\d*|[.,]\d+)$/;
/** `1,000` is a thousand to some and one to others. */
const AMBIGUOUS_COMMA = /^[1-9]\d{0,2},\d{3}$/;
const CLOCK = /^(?:(\d+):(?=[0-5]\d:))?(\d+):([0-5]\d(?:[.,]\d+)?)$/;
const BYTE_UNIT = /^(?:([kmgt])(i?))?b?$/;
/** Two unrelated videos are about this far apart. */
const UNRELATED_DISTANCE = 0.5;
const SECONDS_IN: Record<string, number> = { '': 1, s: 1, m: 60, min: 60, h: 3600 };

/** `0.3`, `0,3` or `30%`. */
export function parseTolerance(flag: string, text: string): number {
  const [amount, unit] = splitUnit(text);
  const share = unit === '%' ? amount / 100 : amount;
  if (['', '%'].includes(unit) && share <= 1) return share;
  const isPercentage = unit === '' && amount <= 100;
  const hint = isLoose(amount / 100) ? toleranceAdvice(flag, amount / 100) : `for a percentage write ${amount}%`;
  throw refusal(flag, 'a number from 0 to 1, such as 0.3 or 30%', text, isPercentage ? `; ${hint}` : '');
}

/** Such a tolerance lets in unrelated videos, so it is most often a likeness that was taken for a distance. */
export function isLoose(tolerance: number): boolean {
  return tolerance >= UNRELATED_DISTANCE;
}

export function toleranceAdvice(flag: string, likeness: number): string {
  const advice = `for videos that are at least ${rounded(100 * likeness, 4)}% alike, write ${flag} ${rounded(1 - likeness, 6)}`;
  return `it is how far videos may differ, not how alike they must be: ${advice}`;
}

/** `500000`, `500k`, `1.5 GB` or `10MiB`. As in the output, `MB` is a million bytes. */
export function parseBytes(flag: string, text: string): number {
  const [amount, unit] = splitUnit(text);
  const [isUnit, prefix = '', binary] = BYTE_UNIT.exec(unit) ?? [];
  const bytes = amount * (binary ? 1024 : 1000) ** (prefix ? 'kmgt'.indexOf(prefix) + 1 : 0);
  if (isUnit !== undefined && Number.isFinite(bytes)) return Math.round(bytes);
  throw refusal(flag, 'a size, such as 500k, 10MB or 1.5GiB', text);
}

/** `30` or `30%`. */
export function parsePercent(flag: string, text: string): number {
  const [amount, unit] = splitUnit(text);
  if (['', '%'].includes(unit) && amount <= 100) return amount;
  throw refusal(flag, 'a percentage from 0 to 100', text);
}

/** `90`, `90s`, `1.5m` or `1:30`. */
export function parseSeconds(flag: string, text: string, least = 0): number {
  const clock = CLOCK.exec(text.trim());
  const [amount, unit] = splitUnit(clock ? clock[3] : text);
  const seconds = amount * SECONDS_IN[unit] + (clock ? Number(clock[1] ?? 0) * 3600 + Number(clock[2]) * 60 : 0);
  if (Number.isFinite(seconds) && seconds >= least) return seconds;
  throw refusal(flag, `a number of seconds${least > 0 ? ' above 0' : ''}, such as 90 or 1:30`, text);
}

export function parseJobs(flag: string, text: string): number {
  const jobs = /^\d+$/.test(text.trim()) ? Number(text) : NaN;
  if (jobs >= 1 && jobs <= MOST_JOBS) return jobs;
  throw refusal(flag, `a whole number from 1 to ${MOST_JOBS}`, text);
}

export function parseChoice<T extends string>(flag: string, text: string, choices: readonly T[]): T {
  const choice = choices.find((name) => name === text.toLowerCase());
  if (choice) return choice;
  throw refusal(flag, `one of ${choices.join(', ')}`, text);
}

/** An empty path is most often a shell variable that was not set. */
export function parsePath(flag: string, text: string): string {
  if (text === '') throw refusal(flag, 'a path', text);
  return text;
}

/** The amount is NaN when the text is no number. */
function splitUnit(text: string): [amount: number, unit: string] {
  const [, digits = '', unit = ''] = /^([\d.,]+)\s*(%|[a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const isNumber = DECIMAL.test(digits) && !AMBIGUOUS_COMMA.test(digits);
  return [isNumber ? Number(digits.replace(',', '.')) : NaN, unit];
}

function refusal(flag: string, expected: string, text: string, hint = ''): UsageError {
  const advice = AMBIGUOUS_COMMA.test(text) ? '; that comma could mean thousands or decimals' : hint;
  return new UsageError(`${flag} must be ${expected}, not '${text}'${advice}`);
}
