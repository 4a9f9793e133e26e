import type { Metadata } from '../../decoder.js';
import { aacChannels } from '../codec/aac.js';
import { expectPlain } from '../types.js';
import { child, children } from './boxes.js';
import { isSubtitles, type Movie, type Track } from './movie.js';
import { CODECS } from './picture.js';
import { addCreationTime, addTags, languageName, type Tags } from './tags.js';

const SUBTITLE_CODES = ['tx3g', 'text', 'c608'];
/** Time codes and streaming hints, which hold nothing of their own. */
const BOOKKEEPING_CODES = ['tmcd', 'rtp '];
/** Apple's, GoPro's, Android's, Google's, Sony's and DJI's telemetry. */
const DATA_CODES = ['mebx', 'gpmd', 'fdsc', 'mett', 'camm', 'rtmd', 'djmd', 'dbgi'];
/** Codecs whose sample description is right about their channels. */
const PCM_CODES = ['sowt', 'twos', 'in24', 'in32', 'fl32', 'fl64', 'lpcm', 'alaw', 'ulaw'];
/** Where a sound description's boxes start, by its version. */
const SOUND_ENTRY_BYTES = [28, 44, 64];
/** By `acmod`, without the low-frequency channel. */
const AC3_CHANNELS = [2, 1, 2, 3, 3, 4, 4, 5];
const DESCRIPTORS = { stream: 3, decoder: 4, setup: 5 };
const AAC_OBJECT_TYPE = 0x40;
const COMPRESSOR_NAME_AT = 42;

/** Every track must be of a known kind, since one that went unseen could be lost with its file. */
export function mp4Metadata({ boxes, header, tracks, isFragmented }: Movie): Metadata {
  const count = (type: string): number => boxes.filter((box) => box.type === type).length;
  expectPlain(count('moov') === 1 && count('meta') + count('udta') === 0, 'tags outside the header');
  const ofKind = (kind: string): Track[] => tracks.filter((track) => track.handler === kind && !track.isChapters);
  const [videos, sounds, subtitles] = [ofKind('vide'), ofKind('soun'), tracks.filter(isSubtitles)];
  const rest = tracks.filter((track) => ![...videos, ...sounds, ...subtitles].includes(track) && !track.isChapters);
  expectPlain(videos.length === 1 || (videos[0] && videos.every(({ code }) => CODECS.has(code))), 'perhaps stills');
  expectPlain(
    rest.every(({ code }) => [...BOOKKEEPING_CODES, ...DATA_CODES].includes(code)),
    'an unknown track',
  );
  expectPlain(
    subtitles.every(({ code, box }) => SUBTITLE_CODES.includes(code) && !child(box, 'udta', 'kind')),
    'unknown subtitles, or ones with a role',
  );

  const tags: Tags = new Map();
  const { entry, box } = videos[0];
  const compressor = entry.subarray(COMPRESSOR_NAME_AT + 1).subarray(0, Math.min(entry[COMPRESSOR_NAME_AT], 31));
  expectPlain(
    compressor.every((byte) => byte < 0x80),
    'a Macintosh string',
  );
  if (compressor[0]) tags.set('encoder', compressor.toString().split('\0')[0]);
  for (const times of [child(box, 'mdia', 'mdhd'), child(header, 'mvhd')]) if (times) addCreationTime(tags, times);
  for (const parent of [...tracks.map((track) => track.box), header]) addTags(tags, parent, parent !== header);
  return {
    audio: sounds.map((track) => ({ language: languageOf(track), channels: channelsOf(track) })),
    subtitles: subtitles.map((track) => ({ language: languageOf(track), isForced: false })),
    otherVideoTracks: videos.length - 1,
    dataTracks: rest.map(({ code }) => code).filter((code) => DATA_CODES.includes(code)),
    chapters: countChapters(header, tracks, isFragmented),
    container: 'other',
    tags: Object.fromEntries(tags),
  };
}

function languageOf({ box }: Track): string {
  const header = child(box, 'mdia', 'mdhd');
  expectPlain(header, 'no media header');
  return languageName(header.readUInt16BE(header[0] === 1 ? 32 : 20));
}

/** Apple lists chapters in a text track and Nero in a box. Many files have both. */
function countChapters(header: Buffer, tracks: Track[], isFragmented: boolean): number {
  const inTracks = tracks.filter(({ isChapters }) => isChapters);
  expectPlain(
    inTracks.every(({ handler }) => handler === 'text' && !isFragmented),
    'chapters of another kind',
  );
  const counts = [
    ...inTracks.map(({ table }) => child(table, 'stsz')?.readUInt32BE(8) ?? NaN),
    ...children(header, 'udta').flatMap((data) =>
      children(data, 'chpl').map((list) => list.readUInt8(list[0] ? 8 : 4)),
    ),
  ];
  expectPlain(
    counts.every((count) => count === counts[0]),
    'chapter lists that differ',
  );
  return counts[0] ?? 0;
}

/** For compressed sound, the description's own count is 2 whatever the truth. */
function channelsOf({ code, entry, table }: Track): number {
  const version = entry.readUInt16BE(8);
  expectPlain(version < SOUND_ENTRY_BYTES.length && child(table, 'stsd')!.readUInt32BE(4) === 1, 'odd sound');
  if (PCM_CODES.includes(code)) return version === 2 ? entry.readUInt32BE(40) : entry.readUInt16BE(16);
  const extras = entry.subarray(SOUND_ENTRY_BYTES[version]);
  const setup = (type: string): Buffer => {
    const box = child(extras, type) ?? child(extras, 'wave', type);
    expectPlain(box, 'another sound codec');
    return box;
  };
  const dolby = (bits: number): number => AC3_CHANNELS[(bits >> 1) & 7] + (bits & 1);
  if (code === 'Opus') return setup('dOps').readUInt8(1);
  if (code === 'ac-3') return dolby(setup('dac3').readUInt8(1) >> 2);
  if (code !== 'ec-3') return aacChannels(audioConfig(setup('esds')));
  expectPlain((setup('dec3').readUInt8(4) & 0x1e) === 0, 'channels in further streams');
  return dolby(setup('dec3').readUInt8(3));
}

/** Descriptors of ISO/IEC 14496-1 nest, each with a tag and a size in groups of seven bits. */
function audioConfig(box: Buffer): Buffer {
  const enter = (data: Buffer, tag: number): Buffer => {
    expectPlain(data[0] === tag, 'an odd descriptor');
    return data.subarray(data.findIndex((byte, i) => i > 0 && byte < 0x80) + 1);
  };
  const stream = enter(box.subarray(4), DESCRIPTORS.stream);
  const decoder = enter(stream.subarray(3), DESCRIPTORS.decoder);
  expectPlain(stream[2] >> 5 === 0 && decoder[0] === AAC_OBJECT_TYPE, 'another sound codec');
  return enter(decoder.subarray(13), DESCRIPTORS.setup);
}
