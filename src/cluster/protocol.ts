import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import { CURRENT_METHOD } from '../fingerprint/methods.js';
import { CROPDETECT_MODES } from '../fingerprint/options.js';
import { deserializeHash, serializeHash } from '../fingerprint/serialize.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { MOST_JOBS } from '../scan/options.js';
import { INSPECTION_VERSION } from '../verify/inspector.js';

/** What scans and workers say to each other, which docs/workers.md sets out. Each side distrusts all of it. */

/** Raise `protocol` when a message changes. `greetingSchema` never may, so that any two releases can name each other. */
export const VERSIONS = { protocol: 1, method: CURRENT_METHOD, inspection: INSPECTION_VERSION };
const VERSION_NAMES = { protocol: 'protocol', method: 'hashing method', inspection: 'inspection' };

/** A scan calls the roll this often, and its workers answer. */
export const ROLL_CALL_MS = 1000;
/** One job under way and one ready for each decoder, so that none idles while a result travels. */
export const REQUESTS_PER_JOB = 2;
export const MOST_NAME_CHARACTERS = 200;
export const MOST_REASON_CHARACTERS = 2000;

export const KEY_PREFIX = 'vidtwin';
/** Channels are shared by all of a server's databases, so their names hold its number. */
export const workersChannel = (database: number): string => `${KEY_PREFIX}:${database}:workers`;
export const scanChannel = (database: number, scan: string): string => `${KEY_PREFIX}:${database}:scan:${scan}`;
export const queueName = (scan: string, queue: string): string => `${scan}-${queue}`;
export const newId = (): string => randomBytes(16).toString('hex');

const id = z.string().regex(/^[0-9a-f]{32}$/);
const versionsSchema = z.object({ protocol: z.int(), method: z.int(), inspection: z.int() });

/** A scan's roll call, and the start of a worker's answer. */
export const greetingSchema = z.object({ id, name: z.string().max(MOST_NAME_CHARACTERS), versions: versionsSchema });
export type Greeting = z.infer<typeof greetingSchema>;

/** A worker's answer. `queue` is new each time it starts to serve a scan, and `roots` are the scan's paths. */
export const offerSchema = greetingSchema.extend({
  queue: id,
  jobs: z.int().min(1).max(MOST_JOBS),
  roots: z.array(z.string().min(1)),
});
export type Offer = z.infer<typeof offerSchema>;

/** The names that lead from one of the worker's roots to a file. Two systems need not agree on a separator. */
const placeSchema = z.strictObject({ root: z.string(), names: z.array(z.string()) });
export type Place = z.infer<typeof placeSchema>;

const settingsSchema = z.strictObject({
  skipSeconds: z.number().min(0),
  spanSeconds: z.number().positive().optional(),
  cropdetect: z.enum(CROPDETECT_MODES),
  parts: z.boolean(),
  thin: z.boolean().optional(),
});
/** A look tells a capture date from a muxing date by the file's mtime, so that must agree too. */
const hashedFileSchema = z.strictObject({ place: placeSchema, hash: z.string(), modifiedMs: z.number() });

export const requestSchema = z.discriminatedUnion('kind', [
  z.strictObject({
    kind: z.literal('hash'),
    place: placeSchema,
    bytes: z.int().min(0),
    contentId: z.string(),
    settings: settingsSchema,
  }),
  z.strictObject({ kind: z.literal('look'), a: hashedFileSchema, b: hashedFileSchema }),
]);
export type Request = z.infer<typeof requestSchema>;

/** After `unreached` another worker may try. After `failed` the scan does the job itself, and words the failure. */
export const replySchema = z.discriminatedUnion('status', [
  z.strictObject({ status: z.literal('done'), result: z.unknown() }),
  z.strictObject({ status: z.enum(['unreached', 'failed']), reason: z.string().max(MOST_REASON_CHARACTERS) }),
]);
export type Reply = z.infer<typeof replySchema>;

export function hashToText(hash: VideoHash): string {
  return Buffer.from(serializeHash({ ...hash, path: '' })).toString('base64');
}

export function hashFromText(text: unknown): VideoHash {
  return deserializeHash(Buffer.from(z.string().parse(text), 'base64'));
}

/** Undefined for text that is not JSON. */
export function parseMessage(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** How the other side's versions differ from this side's, in words, or undefined if they agree. */
export function versionConflict({ versions }: Greeting): string | undefined {
  const kinds = Object.keys(VERSIONS) as (keyof typeof VERSIONS)[];
  const kind = kinds.find((name) => versions[name] !== VERSIONS[name]);
  const remedy = 'install the same vidtwin on both';
  return kind && `it has ${VERSION_NAMES[kind]} version ${versions[kind]}, and this has ${VERSIONS[kind]}; ${remedy}`;
}

/** One line on why a message was refused, or a job failed. */
export function faultOf(error: unknown): string {
  if (!(error instanceof z.ZodError)) return error instanceof Error ? error.message : String(error);
  const [{ path, message }] = error.issues;
  return path.length > 0 ? `${path.join('.')}: ${message}` : message;
}
