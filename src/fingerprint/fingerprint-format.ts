import { createHash } from 'node:crypto';
import { VidtwinError } from '../util/errors.js';
import type { Range } from '../util/range.js';
import { REGION_KINDS } from './crop/regions.js';
import { CURRENT_METHOD, isComparable } from './methods.js';
import { findSections, tagOf, writeSections, type Bounds } from './sections.js';
import {
  endOfView,
  isValidRange,
  MOMENT_BYTES,
  momentTimes,
  outlineView,
  readRange,
  readView,
  writeView,
  type View,
  type ViewOutline,
} from './view-format.js';

export { MOMENT_BYTES, MOMENT_FLAGS, momentTimes, PICTURE_SIDES, VARIATION_SIDE, type View } from './view-format.js';

/** The byte layout of a fingerprint, which docs/formats.md sets out. */

export interface Fingerprint {
  /** How it was made. Always there after decoding; encoding takes the current one by default. */
  method?: number;
  /** Part of the stretch could not be reached. */
  partial: boolean;
  /** Only some moments were seen, rather than all of the stretch. */
  sampled: boolean;
  /** Fewer were taken than the video would get without the `thin` setting. */
  thin?: boolean;
  stretch: Range;
  /** None for a video with no detail in any frame. */
  views: View[];
  /** From method 2 on. */
  sound?: Uint8Array;
  scouts?: Uint8Array;
}

/** What a search reads of every fingerprint, with its arrays left where they lie. */
export interface Outline {
  stretch: Range;
  views: ViewOutline[];
  sound?: Bounds;
  scouts?: Bounds;
}

interface Layout {
  viewStarts: number[];
  sound?: Bounds;
  scouts?: Bounds;
}

const VERSION = 2;
const AT = { version: 0, viewCount: 1, flags: 2, method: 3, id: 4, stretch: 12 };
const FLAGS = { partial: 1, sampled: 2, thin: 4 };
const ID_BYTES = 8;
const HEADER_BYTES = 20;
const TAGS = ['VIEW', 'SOUN', 'SCOU'].map(tagOf);
const MALFORMED = 'the fingerprint is malformed';

/** `identity` stands in for the views of a video that has none, so that only its exact copies equal it. */
export function encodeFingerprint(fingerprint: Fingerprint, identity = ''): Uint8Array {
  const { method = CURRENT_METHOD, partial, sampled, thin, stretch, views, sound, scouts } = fingerprint;
  const flags = (partial ? FLAGS.partial : 0) | (sampled ? FLAGS.sampled : 0) | (thin ? FLAGS.thin : 0);
  const header = Buffer.alloc(HEADER_BYTES);
  header.set([VERSION, views.length, flags, method]);
  header.writeFloatLE(stretch.start, AT.stretch);
  header.writeFloatLE(stretch.end, AT.stretch + 4);
  const contents = [Buffer.concat(views.flatMap(writeView)), sound, scouts];
  const bytes = new Uint8Array(Buffer.concat([header, ...writeSections(TAGS.map((tag, i) => [tag, contents[i]]))]));
  // The file's identity already decides every section. Format 1's id lets a copy equal it whatever its method.
  const described = views.length === 0 && identity !== '' ? asFormat1(header) : bytes;
  bytes.set(createHash('sha256').update(described).update(identity).digest().subarray(0, ID_BYTES), AT.id);
  return bytes;
}

/** The parts of the result are windows on `bytes`. */
export function decodeFingerprint(bytes: Uint8Array): Fingerprint & { method: number } {
  const { viewStarts, sound, scouts } = checkedLayoutOf(bytes);
  const fingerprint: Fingerprint & { method: number } = {
    method: methodOf(bytes),
    partial: isPartial(bytes),
    sampled: isSampled(bytes),
    stretch: readRange(bytes, AT.stretch),
    views: viewStarts.map((start) => readView(bytes, start)),
  };
  if (isThin(bytes)) fingerprint.thin = true;
  if (sound) fingerprint.sound = bytes.subarray(...sound);
  if (scouts) fingerprint.scouts = bytes.subarray(...scouts);
  return fingerprint;
}

/** Unlike decoding, it makes no typed array. */
export function outlineOf(bytes: Uint8Array): Outline {
  const { viewStarts, sound, scouts } = checkedLayoutOf(bytes);
  return {
    stretch: readRange(bytes, AT.stretch),
    views: viewStarts.map((start) => outlineView(bytes, start)),
    sound,
    scouts,
  };
}

/** That of its most restless view. */
export function restlessnessOf({ views }: Outline): number {
  return views.reduce((most, { restlessness }) => Math.max(most, restlessness), 0);
}

/** Why these bytes cannot be compared, or undefined if `decodeFingerprint` takes them. It reads only headers. */
export function fingerprintProblem(bytes: Uint8Array): string | undefined {
  const layout = layoutOf(bytes);
  return typeof layout === 'string' ? layout : undefined;
}

/** The checks that are too slow for every decode, for bytes that come from outside. */
export function checkFingerprint(bytes: Uint8Array): void {
  for (const view of decodeFingerprint(bytes).views) {
    const times = momentTimes(view);
    const isInOrder = (seconds: number, i: number): boolean =>
      seconds >= (i ? times[i - 1] : view.content.start) && seconds <= view.content.end;
    if (!times.every(isInOrder)) throw new VidtwinError('BAD_HASH', MALFORMED);
  }
}

/** Format 1 had no place for it, and knew one method. */
export function methodOf(bytes: Uint8Array): number {
  return bytes[AT.version] === 1 ? 1 : bytes[AT.method];
}

/** 52 bits of the digest: equal for equal fingerprints, and all but surely different otherwise. */
export function fingerprintKey(bytes: Uint8Array): number {
  if (bytes.length < HEADER_BYTES) throw new VidtwinError('BAD_HASH', MALFORMED);
  let key = bytes[AT.id] & 15;
  for (let i = 1; i < 7; i++) key = key * 256 + bytes[AT.id + i];
  return key;
}

export function isPartial(bytes: Uint8Array): boolean {
  return hasFlag(bytes, FLAGS.partial);
}

export function isSampled(bytes: Uint8Array): boolean {
  return hasFlag(bytes, FLAGS.sampled);
}

export function isThin(bytes: Uint8Array): boolean {
  return hasFlag(bytes, FLAGS.thin);
}

export function viewCount(bytes: Uint8Array): number {
  return bytes[AT.viewCount];
}

const hasFlag = (bytes: Uint8Array, flag: number): boolean => (bytes[AT.flags] & flag) !== 0;

function checkedLayoutOf(bytes: Uint8Array): Layout {
  const layout = layoutOf(bytes);
  if (typeof layout === 'string') throw new VidtwinError('BAD_HASH', layout);
  return layout;
}

/** Where the parts lie, or what is wrong. */
function layoutOf(bytes: Uint8Array): Layout | string {
  const version = bytes[AT.version];
  if (version > VERSION) return `the fingerprint has format version ${version}, which needs a newer vidtwin`;
  if (version === 0 || bytes.length < HEADER_BYTES) return MALFORMED;
  const method = methodOf(bytes);
  if (!isComparable(method)) {
    const remedy = method > CURRENT_METHOD ? 'use a newer vidtwin' : 'hash the video again';
    return `the fingerprint was made by method ${method}, which cannot be compared with method ${CURRENT_METHOD}; ${remedy}`;
  }
  const sections: (Bounds | undefined)[] | undefined =
    version === 1 ? [[HEADER_BYTES, bytes.length]] : findSections(bytes, HEADER_BYTES, TAGS);
  const views = sections?.[0];
  if (!views || viewCount(bytes) > REGION_KINDS.length || !isValidRange(readRange(bytes, AT.stretch))) return MALFORMED;
  const viewStarts: number[] = [];
  let at = views[0];
  for (; viewStarts.length < viewCount(bytes); at = endOfView(bytes, at)) viewStarts.push(at);
  const [, sound, scouts] = sections;
  // Scouts prove nothing, so malformed ones are merely left out.
  const areWhole = scouts && (scouts[1] - scouts[0]) % MOMENT_BYTES === 0;
  return at === views[1] ? { viewStarts, sound, scouts: areWhole ? scouts : undefined } : MALFORMED;
}

function asFormat1(header: Uint8Array): Uint8Array {
  return header.map((byte, at) => (at === AT.version ? 1 : at === AT.method ? 0 : byte));
}
