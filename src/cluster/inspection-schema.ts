import { z } from 'zod';
import { ADDITION_KINDS, type Difference } from '../match/types.js';
import type { Inspection } from '../verify/inspector.js';

const DIFFERENCES = [
  ...(['mirrored', 'turned', 'trimmed', 'speed', 'cropped', 'bars'] as const),
  ...(['framed', 'stretched', 'recut', 'sound'] as const),
] satisfies Difference[];

const span = z.strictObject({ startSeconds: z.number(), endSeconds: z.number() });
const match = z.strictObject({
  distance: z.number().min(0).max(1),
  differences: z.array(z.enum(DIFFERENCES)),
  offsetSeconds: z.number(),
  speed: z.number().positive(),
  missingSeconds: z.number().min(0),
  extraSeconds: z.number().min(0),
  segments: z.array(z.strictObject({ a: span, b: span })),
});
const side = z.strictObject({
  additions: z.array(z.strictObject({ kind: z.enum(ADDITION_KINDS), reason: z.string() })),
  details: z.strictObject({
    audioLanguages: z.array(z.string()),
    subtitleLanguages: z.array(z.string()),
    chapters: z.int().min(0),
    capturedAt: z.string().optional(),
    place: z.string().optional(),
    camera: z.string().optional(),
  }),
});

export const inspectionSchema: z.ZodType<Inspection> = z.discriminatedUnion('verdict', [
  z.strictObject({
    verdict: z.enum(['copy', 'version']),
    verified: z.boolean(),
    match,
    a: side,
    b: side,
    lead: z.number().min(-1).max(1),
  }),
  z.strictObject({ verdict: z.enum(['different', 'unknown']), verified: z.boolean(), reason: z.string() }),
]);
