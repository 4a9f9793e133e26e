import { crc32 } from 'node:zlib';
import { wrongType } from '../util/arguments.js';
import { VidtwinError } from '../util/errors.js';
import { checkTimeline } from './timeline-format.js';
import { checkFingerprint } from './fingerprint-format.js';
import { checkHash, type VideoHash } from './video-hash.js';

/** The byte layout of a serialized hash, which docs/formats.md sets out. */

const MAGIC = 'VTWH';
const VERSION = 1;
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
const FLAGS = { hdr: 1, damaged: 2, timeline: 4 };

export function serializeHash(hash: VideoHash): Uint8Array {
  checkHash('hash', hash);
  const header = Buffer.alloc(AT.sections);
  header.write(MAGIC, 'latin1');
  header.writeUInt16LE(VERSION, AT.version);
  header[AT.flags] =
    (hash.hdr ? FLAGS.hdr : 0) | (hash.damaged ? FLAGS.damaged : 0) | (hash.timeline ? FLAGS.timeline : 0);
  NUMBERS.forEach((name, i) => header.writeDoubleLE(hash[name], AT.numbers + 8 * i));
  // UTF-16 keeps the lone surrogates that stand for a name's stray bytes.
  const texts = [Buffer.from(hash.path, 'utf16le'), Buffer.from(hash.codec), Buffer.from(hash.contentId)];
  const sections = [...texts, hash.fingerprint, ...(hash.timeline ? [hash.timeline] : [])].flatMap((section) => {
    const length = Buffer.alloc(4);
    length.writeUInt32LE(section.length);
    return [length, section];
  });
  const bytes = Buffer.concat([header, ...sections]);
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
  check(version === VERSION, `this hash has format version ${version}, which needs a newer vidtwin`);
  check(bytes.readUInt32LE(AT.checksum) === checksum(bytes), 'this hash is cut short or corrupt');

  let at = AT.sections;
  const section = (): [start: number, end: number] => {
    const start = at + 4;
    check(start <= bytes.length && (at = start + bytes.readUInt32LE(at)) <= bytes.length);
    return [start, at];
  };
  const window = ([start, end]: [number, number]): Uint8Array =>
    new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
  const number = (name: (typeof NUMBERS)[number]): number => {
    const value = bytes.readDoubleLE(AT.numbers + 8 * NUMBERS.indexOf(name));
    check(value >= 0 && value < Infinity);
    return value;
  };
  const hash: VideoHash = {
    path: bytes.toString('utf16le', ...section()),
    bytes: number('bytes'),
    durationSeconds: number('durationSeconds'),
    width: number('width'),
    height: number('height'),
    codec: bytes.toString('utf8', ...section()),
    frameRate: number('frameRate'),
    bitRate: number('bitRate'),
    audioTracks: number('audioTracks'),
    subtitleTracks: number('subtitleTracks'),
    hdr: (bytes[AT.flags] & FLAGS.hdr) !== 0,
    damaged: (bytes[AT.flags] & FLAGS.damaged) !== 0,
    contentId: bytes.toString('utf8', ...section()),
    fingerprint: window(section()),
  };
  if (bytes[AT.flags] & FLAGS.timeline) checkTimeline((hash.timeline = window(section())));
  check(at === bytes.length);
  return hash;
}

/** Of everything but the magic, the version and the checksum itself. */
function checksum(bytes: Buffer): number {
  return crc32(bytes.subarray(AT.numbers), bytes.readUInt16LE(AT.flags));
}

function check(condition: boolean, reason = 'this hash is malformed'): void {
  if (!condition) throw new VidtwinError('BAD_HASH', reason);
}
