import { crc32 } from 'node:zlib';
import { wrongType } from '../util/arguments.js';
import { VidtwinError } from '../util/errors.js';
import { checkTimeline } from './timeline-format.js';
import { checkFingerprint } from './fingerprint-format.js';
import { findSections, tagOf, writeSections, type Bounds } from './sections.js';
import { checkHash, type VideoHash } from './video-hash.js';

/** The byte layout of a serialized hash, which docs/formats.md sets out. */

const MAGIC = 'VTWH';
const VERSION = 2;
const NUMBERS = [
  'bytes',
  'durationSeconds',
  'width',
  'height',
  'frameRate',
  'bitRate',
  'audioTracks',
  'subtitleTracks',
] as const;
const AT = { version: 4, flags: 6, checksum: 8, numbers: 12, sections: 12 + 8 * NUMBERS.length };
const FLAGS = { hdr: 1, damaged: 2 };
/** The path, codec, content id, fingerprint and timeline. Only the last may be missing. */
const TAGS = ['PATH', 'CODC', 'CTID', 'FPRT', 'TIML'].map(tagOf);
const VERSION_1_TIMELINE_FLAG = 4;

export function serializeHash(hash: VideoHash): Uint8Array {
  checkHash('hash', hash);
  const header = Buffer.alloc(AT.sections);
  header.write(MAGIC, 'latin1');
  header.writeUInt16LE(VERSION, AT.version);
  header[AT.flags] = (hash.hdr ? FLAGS.hdr : 0) | (hash.damaged ? FLAGS.damaged : 0);
  NUMBERS.forEach((name, i) => header.writeDoubleLE(hash[name], AT.numbers + 8 * i));
  // UTF-16 keeps the lone surrogates that stand for a name's stray bytes.
  const texts = [Buffer.from(hash.path, 'utf16le'), Buffer.from(hash.codec), Buffer.from(hash.contentId)];
  const contents = [...texts, hash.fingerprint, hash.timeline];
  const bytes = Buffer.concat([header, ...writeSections(TAGS.map((tag, i) => [tag, contents[i]]))]);
  bytes.writeUInt32LE(checksum(bytes), AT.checksum);
  return bytes;
}

/** Throws a `VidtwinError` with the code `BAD_HASH` for bytes that are malformed or from a newer release. */
export function deserializeHash(bytes: Uint8Array): VideoHash {
  if (!(bytes instanceof Uint8Array)) throw wrongType('bytes', 'a Uint8Array', bytes);
  const hash = adoptHash(new Uint8Array(bytes));
  checkFingerprint(hash.fingerprint);
  return hash;
}

/** Like `deserializeHash` for bytes that this program wrote and will not touch again: it copies nothing. */
export function adoptHash(source: Uint8Array): VideoHash {
  const bytes = Buffer.from(source.buffer, source.byteOffset, source.length);
  check(
    bytes.length >= AT.sections && bytes.toString('latin1', 0, MAGIC.length) === MAGIC,
    'these bytes are not a vidtwin hash',
  );
  const version = bytes.readUInt16LE(AT.version);
  check(version > 0);
  check(version <= VERSION, `this hash has format version ${version}, which needs a newer vidtwin`);
  check(bytes.readUInt32LE(AT.checksum) === checksum(bytes), 'this hash is cut short or corrupt');

  const [path, codec, contentId, fingerprint, timeline] =
    (version === 1 ? untaggedSections(bytes) : findSections(bytes, AT.sections, TAGS)) ?? [];
  check(path !== undefined && codec !== undefined && contentId !== undefined && fingerprint !== undefined);
  const window = ([start, end]: Bounds): Uint8Array =>
    new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
  const number = (name: (typeof NUMBERS)[number]): number => {
    const value = bytes.readDoubleLE(AT.numbers + 8 * NUMBERS.indexOf(name));
    check(value >= 0 && value < Infinity);
    return value;
  };
  const hash: VideoHash = {
    path: bytes.toString('utf16le', ...path),
    bytes: number('bytes'),
    durationSeconds: number('durationSeconds'),
    width: number('width'),
    height: number('height'),
    codec: bytes.toString('utf8', ...codec),
    frameRate: number('frameRate'),
    bitRate: number('bitRate'),
    audioTracks: number('audioTracks'),
    subtitleTracks: number('subtitleTracks'),
    hdr: (bytes[AT.flags] & FLAGS.hdr) !== 0,
    damaged: (bytes[AT.flags] & FLAGS.damaged) !== 0,
    contentId: bytes.toString('utf8', ...contentId),
    fingerprint: window(fingerprint),
  };
  if (timeline) checkTimeline((hash.timeline = window(timeline)));
  return hash;
}

/** Version 1 has the same sections in the same order, each after its length alone. */
function untaggedSections(bytes: Buffer): Bounds[] | undefined {
  const count = bytes[AT.flags] & VERSION_1_TIMELINE_FLAG ? 5 : 4;
  const sections: Bounds[] = [];
  let at = AT.sections;
  while (sections.length < count && at + 4 <= bytes.length) sections.push([at + 4, (at += 4 + bytes.readUInt32LE(at))]);
  return sections.length === count && at === bytes.length ? sections : undefined;
}

/** Of everything but the magic, the version and the checksum itself. */
function checksum(bytes: Buffer): number {
  return crc32(bytes.subarray(AT.numbers), bytes.readUInt16LE(AT.flags));
}

function check(condition: boolean, reason = 'this hash is malformed'): asserts condition {
  if (!condition) throw new VidtwinError('BAD_HASH', reason);
}
