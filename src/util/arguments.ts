import { inspect } from 'node:util';

/** Checks for the library's arguments, so that every misuse is worded alike. */

function describe(name: string, expected: string, value: unknown): string {
  return `${name} must be ${expected}, not ${inspect(value, { depth: 0, breakLength: Infinity, maxArrayLength: 3 })}`;
}

export function wrongType(name: string, expected: string, value: unknown): TypeError {
  return new TypeError(describe(name, expected, value));
}

export function checkNumber(name: string, value: unknown, lowest: number, highest = Infinity): number {
  if (typeof value !== 'number') throw wrongType(name, 'a number', value);
  if (Number.isFinite(value) && value >= lowest && value <= highest) return value;
  const range = highest === Infinity ? `a finite number of at least ${lowest}` : `from ${lowest} to ${highest}`;
  throw new RangeError(describe(name, range, value));
}

export function checkChoice<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (typeof value !== 'string') throw wrongType(name, 'a string', value);
  if (!choices.includes(value as T)) throw new RangeError(describe(name, `one of ${choices.join(', ')}`, value));
  return value as T;
}

export function checkPath(name: string, value: unknown): string {
  if (typeof value !== 'string' || value === '' || value.includes('\0')) throw wrongType(name, 'a path', value);
  return value;
}

export function checkObject(name: string, value: unknown): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw wrongType(name, 'an object', value);
}

export function checkSignal(value: unknown): void {
  if (value !== undefined && !(value instanceof AbortSignal)) throw wrongType('signal', 'an AbortSignal', value);
}

export function checkPaths(name: string, paths: unknown): void {
  if (!Array.isArray(paths)) throw wrongType(name, 'an array of paths', paths);
  for (const [i, path] of paths.entries()) checkPath(`${name}[${i}]`, path);
}
