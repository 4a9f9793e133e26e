import { isAbsolute, resolve } from 'node:path';
import { VidtwinError } from '../util/errors.js';
import { CROPDETECT_MODES } from '../fingerprint/options.js';
import { REPORT_VERSION, type ReportFile, type ReportSettings } from './report.js';

export type ListedFile = Pick<ReportFile, 'path' | 'bytes'> &
  Partial<Pick<ReportFile, 'modifiedMs' | 'contentId' | 'damaged'>> & { offline?: boolean };

/** The part of a report that a clean-up needs. Every `Report` is one, and a script can write one. */
export interface CleanupReport {
  version: number;
  settings?: Partial<ReportSettings>;
  groups: { reference?: string; files: ListedFile[] }[];
  overlaps?: { a: { path: string }; b: { path: string } }[];
}

type Fields = Record<string, unknown>;

class Flaw extends Error {}

/** Checks a report that may have been edited, and gives it back with only the fields that a clean-up reads. */
export function checkReport(value: unknown, path?: string): Required<CleanupReport> {
  try {
    const report = objectAt(value, 'the report');
    const version = numberAt(report.version, 'version');
    if (version !== REPORT_VERSION) {
      const advice = version > REPORT_VERSION ? 'upgrade vidtwin' : 'scan again';
      throw new Flaw(`it has version ${version}, and this vidtwin reads version ${REPORT_VERSION}; ${advice}`);
    }
    return {
      version,
      settings: optional(report.settings, 'settings', settingsAt) ?? {},
      groups: listOf(groupAt)(report.groups, 'groups'),
      overlaps: optional(report.overlaps, 'overlaps', listOf(overlapAt)) ?? [],
    };
  } catch (error) {
    if (!(error instanceof Flaw)) throw error;
    throw new VidtwinError('BAD_REPORT', `not a usable report: ${error.message}`, { path });
  }
}

function settingsAt(value: unknown, where: string): Partial<ReportSettings> {
  const fields = objectAt(value, where);
  const number = (name: string, lowest: number, highest?: number): number | undefined =>
    optional(fields[name], `${where}.${name}`, (found, at) => numberAt(found, at, lowest, highest));
  return {
    tolerance: number('tolerance', 0, 1),
    durationTolerancePercent: number('durationTolerancePercent', 0, 100),
    skipSeconds: number('skipSeconds', 0),
    spanSeconds: number('spanSeconds', 0.001),
    cropdetect: optional(fields.cropdetect, `${where}.cropdetect`, (found, at) => {
      return (
        CROPDETECT_MODES.find((mode) => mode === found) ?? refuse(at, `one of ${CROPDETECT_MODES.join(', ')}`, found)
      );
    }),
    refs: optional(fields.refs, `${where}.refs`, listOf(pathAt)),
  };
}

function groupAt(value: unknown, where: string): CleanupReport['groups'][number] {
  const fields = objectAt(value, where);
  return {
    reference: optional(fields.reference, `${where}.reference`, pathAt),
    files: listOf(fileAt)(fields.files, `${where}.files`),
  };
}

function fileAt(value: unknown, where: string): ListedFile {
  const fields = objectAt(value, where);
  return {
    path: pathAt(fields.path, `${where}.path`),
    bytes: numberAt(fields.bytes, `${where}.bytes`, 0),
    modifiedMs: optional(fields.modifiedMs, `${where}.modifiedMs`, numberAt),
    contentId: optional(fields.contentId, `${where}.contentId`, textAt),
    damaged: optional(fields.damaged, `${where}.damaged`, flagAt),
    offline: optional(fields.offline, `${where}.offline`, flagAt),
  };
}

function overlapAt(value: unknown, where: string): { a: { path: string }; b: { path: string } } {
  const side = (name: string): { path: string } => ({
    path: pathAt(objectAt(objectAt(value, where)[name], `${where}.${name}`).path, `${where}.${name}.path`),
  });
  return { a: side('a'), b: side('b') };
}

function optional<T>(value: unknown, where: string, read: (value: unknown, where: string) => T): T | undefined {
  return value === undefined || value === null ? undefined : read(value, where);
}

/** PowerShell writes a list of one as the item alone. */
function listOf<T>(read: (value: unknown, where: string) => T): (value: unknown, where: string) => T[] {
  return (value, where) => {
    if (value === undefined || value === null) return refuse(where, 'a list', value);
    return (Array.isArray(value) ? value : [value]).map((item, i) => read(item, `${where}[${i}]`));
  };
}

function objectAt(value: unknown, where: string): Fields {
  if (typeof value === 'object' && value !== null && !Array.isArray(value)) return value as Fields;
  if (typeof value === 'string' && /^(@\{|System\.|\s*$)/.test(value)) {
    throw new Flaw(`${where} was flattened to text; in PowerShell, save it with ConvertTo-Json -Depth 10`);
  }
  return refuse(where, 'an object', value);
}

function numberAt(value: unknown, where: string, lowest = -Infinity, highest = Infinity): number {
  if (typeof value !== 'number' || !Number.isFinite(value)) return refuse(where, 'a number', value);
  if (value < lowest) return refuse(where, `at least ${lowest}`, value);
  return value > highest ? refuse(where, `at most ${highest}`, value) : value;
}

function textAt(value: unknown, where: string): string {
  return typeof value === 'string' ? value : refuse(where, 'text', value);
}

function flagAt(value: unknown, where: string): boolean {
  return typeof value === 'boolean' ? value : refuse(where, 'true or false', value);
}

/** A relative path would name other files from another folder. */
function pathAt(value: unknown, where: string): string {
  const path = textAt(value, where);
  return isAbsolute(path) && !path.includes('\0') ? resolve(path) : refuse(where, 'an absolute path', path);
}

function refuse(where: string, expected: string, value: unknown): never {
  if (value === undefined) throw new Flaw(`${where} is missing`);
  const found = Array.isArray(value) ? 'a list' : String(JSON.stringify(value)).slice(0, 100);
  throw new Flaw(`${where} must be ${expected}, not ${found}`);
}
