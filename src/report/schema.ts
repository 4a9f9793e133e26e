import { z } from 'zod';
import { VidtwinError, type ErrorCode } from '../util/errors.js';
import { CROPDETECT_MODES, hashSettings, SHORTEST_SPAN_SECONDS } from '../fingerprint/options.js';
import { DEFAULT_DURATION_TOLERANCE_PERCENT, DEFAULT_SEARCH_TOLERANCE } from '../match/options.js';
import { ADDITION_KINDS, type Difference } from '../match/types.js';
import { amount, listOf, openWord, optional, path, validate } from './fields.js';
import { REPORT_VERSION, type Report, type ReportFile, type ReportSettings } from './report.js';

/** zod takes longer to load than a small rescan takes to run, so import this file only when there is a report to check. */

export type ListedFile = Pick<ReportFile, 'path' | 'bytes'> &
  Partial<Pick<ReportFile, 'modifiedMs' | 'contentId' | 'damaged'>> & { offline?: boolean; linked?: boolean };

/** The part of a report that a clean-up needs. Every `Report` is one, and a script can write one. */
export interface CleanupReport {
  version: number;
  settings?: Partial<ReportSettings>;
  groups: { reference?: string; keepReason?: string; files: ListedFile[] }[];
  versions?: { a: { path: string }; b: { path: string } }[];
  overlaps?: { a: { path: string }; b: { path: string } }[];
}

const span = z.object({ startSeconds: z.number(), endSeconds: z.number() });
const segments = listOf(z.object({ a: span, b: span }));
const differences = listOf(openWord<Difference>());
/** A report has these only when they are true. */
const mark = optional(z.boolean().transform((isSet) => isSet || undefined));

export const additionSchema = z.object({ kind: z.enum(ADDITION_KINDS), reason: z.string() });

export const fileDetailsSchema = z.object({
  audioLanguages: listOf(z.string()),
  subtitleLanguages: listOf(z.string()),
  chapters: amount,
  capturedAt: optional(z.string()),
  place: optional(z.string()),
  camera: optional(z.string()),
});

export const matchSchema = z.object({
  distance: amount.max(1),
  differences,
  offsetSeconds: z.number(),
  speed: amount,
  missingSeconds: amount,
  extraSeconds: amount,
  segments,
});

const settings = z.object({
  tolerance: optional(amount.max(1)),
  durationTolerancePercent: optional(amount.max(100)),
  skipSeconds: optional(amount),
  spanSeconds: optional(z.number().min(SHORTEST_SPAN_SECONDS)),
  cropdetect: optional(z.enum(CROPDETECT_MODES)),
  refs: optional(listOf(path)),
});

const listedFile = z.object({
  path,
  bytes: amount,
  modifiedMs: optional(z.number()),
  contentId: optional(z.string()),
  damaged: optional(z.boolean()),
  offline: mark,
  linked: mark,
});

const file = listedFile.extend({
  durationSeconds: amount,
  width: amount,
  height: amount,
  codec: z.string(),
  frameRate: amount,
  bitRate: amount,
  audioTracks: amount,
  subtitleTracks: amount,
  hdr: z.boolean(),
  damaged: z.boolean(),
  contentId: z.string(),
  modifiedMs: z.number(),
  hardLinked: mark,
  undecodable: mark,
  distance: optional(matchSchema.shape.distance),
  differences: optional(differences),
  offsetSeconds: optional(z.number()),
  speed: optional(amount),
  missingSeconds: optional(amount),
  extraSeconds: optional(amount),
  segments: optional(segments),
  adds: optional(listOf(z.enum(ADDITION_KINDS))),
  additions: optional(listOf(additionSchema)),
  verified: optional(z.boolean()),
  details: optional(fileDetailsSchema),
});

const group = z.object({ reference: optional(path), keepReason: optional(z.string()) });
const pair = z.object({ a: z.object({ path }), b: z.object({ path }) });
const stretch = span.extend({ path, coverage: amount });
const paths = optional(listOf(path));

const cleanupReport = z.object({
  settings: optional(settings),
  groups: listOf(group.extend({ files: listOf(listedFile) })),
  versions: optional(listOf(pair)),
  overlaps: optional(listOf(pair)),
});

const fullReport = z.object({
  settings: optional(settings),
  groups: listOf(group.extend({ files: listOf(file) })),
  versions: optional(listOf(z.object({ a: file, b: file, differences, segments }))),
  overlaps: optional(listOf(z.object({ a: stretch, b: stretch, differences }))),
  sharedStretches: optional(listOf(z.object({ durationSeconds: amount, files: listOf(stretch) }))),
  unique: paths,
  offline: paths,
  damaged: paths,
  blank: paths,
  skipped: optional(listOf(z.object({ path: z.string(), code: openWord<ErrorCode>(), message: z.string() }))),
  stats: optional(
    z.object({
      files: amount,
      hashed: amount,
      cached: amount,
      ignoredPairs: optional(amount),
      kernel: z.enum(['native', 'typescript']),
    }),
  ),
});

/** Checks a report that may have been edited, and gives it back with only the fields that a clean-up reads. */
export function checkReport(value: unknown, source?: string): Required<CleanupReport> {
  const { settings = {}, groups, versions = [], overlaps = [] } = parse(cleanupReport, value, source);
  return { version: REPORT_VERSION, settings, groups, versions, overlaps };
}

/** Checks every field. An edit may have removed all but the version and the groups, and the rest then get defaults. */
export function checkFullReport(value: unknown, source?: string): Report {
  const { settings = {}, groups, damaged = [], skipped = [], stats, ...findings } = parse(fullReport, value, source);
  const { skipSeconds, spanSeconds, cropdetect } = hashSettings(settings);
  const files = new Set(groups.flatMap(({ files }) => files.map(({ path }) => path))).size;
  return {
    version: REPORT_VERSION,
    settings: {
      tolerance: settings.tolerance ?? DEFAULT_SEARCH_TOLERANCE,
      durationTolerancePercent: settings.durationTolerancePercent ?? DEFAULT_DURATION_TOLERANCE_PERCENT,
      skipSeconds,
      ...(spanSeconds !== undefined && { spanSeconds }),
      cropdetect,
      refs: settings.refs ?? [],
    },
    // Removing files by hand can leave a group with nothing to compare.
    groups: groups.filter(({ files }) => files.length > 1),
    ...findings,
    damaged,
    skipped,
    stats: stats ?? { files, hashed: 0, cached: files, kernel: 'native' },
  };
}

/** The version goes first, since the fields of another version need not be ours. */
function parse<T>(schema: z.ZodType<T>, value: unknown, source: string | undefined): T {
  const refusal = (flaw: string): Error =>
    new VidtwinError('BAD_REPORT', `not a usable report: ${flaw}`, { path: source });
  const read = <Part>(part: z.ZodType<Part>): Part => {
    const result = validate(part, value, 'the report');
    if ('flaw' in result) throw refusal(result.flaw);
    return result.data;
  };
  const { version } = read(z.object({ version: z.number() }));
  if (version === REPORT_VERSION) return read(schema);
  const advice = version > REPORT_VERSION ? 'upgrade vidtwin' : 'scan again';
  throw refusal(`it has version ${version}, and this vidtwin reads version ${REPORT_VERSION}; ${advice}`);
}
