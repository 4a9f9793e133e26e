import type { Metadata } from '../../decoder.js';
import { aacChannels } from '../codec/aac.js';
import { child, children, ID, text, unsigned } from '../ebml.js';
import { timeTag, type Tags } from '../mp4/tags.js';
import { expectPlain, MATROSKA_CODEC_IDS } from '../types.js';
import { TRACK_TYPES, type Segment, type Track } from './segment.js';

/** Codecs for which a track's header is right about the channels. */
const SIMPLE_SOUND = /^A_(OPUS|VORBIS|FLAC|AC3|EAC3|MPEG\/L[23]|PCM\/.*)$/;
const SUBTITLES = /^(S_(TEXT\/(UTF8|ASS|SSA|WEBVTT)|VOBSUB|HDMV\/PGS|DVBSUB)|D_WEBVTT\/SUBTITLES)$/;
const EPOCH_MS = Date.UTC(2001, 0);

/** Every track must be of a known kind, since one that went unseen could be lost with its file. */
export async function matroskaMetadata(segment: Segment): Promise<Metadata> {
  const { tracks, info } = segment;
  const [videos, sounds, subtitles] = Object.values(TRACK_TYPES).map((kind) =>
    tracks.filter(({ type }) => type === kind),
  );
  const isMoving = ({ codecId }: Track): boolean => Object.values(MATROSKA_CODEC_IDS).includes(codecId);
  expectPlain(videos.length + sounds.length + subtitles.length === tracks.length, 'an unknown track');
  expectPlain(videos.length === 1 || videos.every(isMoving), 'perhaps stills');
  expectPlain(
    subtitles.every(({ codecId }) => SUBTITLES.test(codecId)),
    'unknown subtitles',
  );
  expectPlain(segment.firstCluster, 'a header that was not read to its end');

  const tagList = (await segment.sections(ID.tags)).flatMap((section) => children(section, ID.tag));
  const languageOf = (track: Track): string =>
    (tagsFor(tagList, track).get('language') ?? text(child(track.entry, ID.language)) ?? 'eng').toLowerCase() || 'und';
  const [encoder, date] = [text(child(info, ID.muxingApp)), child(info, ID.date)];
  const tags = tagsFor(tagList, videos[0]);
  if (encoder) tags.set('encoder', encoder);
  if (date) tags.set('creation_time', dateTag(date));
  return {
    audio: sounds.map((track) => ({ language: languageOf(track), channels: channelsOf(track) })),
    subtitles: subtitles.map((track) => ({
      language: languageOf(track),
      isForced: Boolean(unsigned(child(track.entry, ID.isForced))),
    })),
    otherVideoTracks: videos.length - 1,
    dataTracks: [],
    chapters: countChapters(await segment.sections(ID.chapters)),
    container: 'matroska',
    tags: Object.fromEntries([...tags, ...tagsFor(tagList, undefined)]),
  };
}

/** The tags of one track, or those of the whole file. */
function tagsFor(tagList: Buffer[], track: Track | undefined): Tags {
  const tags: Tags = new Map();
  for (const tag of tagList) {
    const targets = child(tag, ID.targets);
    const [uids, ...others] = [ID.targetTrack, ID.targetChapter, ID.targetAttachment].map((id) =>
      children(targets, id).filter((uid) => uid.some(Boolean)),
    );
    expectPlain(uids.length <= 1, 'a tag for several tracks');
    const wanted = track && (unsigned(child(track.entry, ID.trackUid)) ?? NaN);
    if (others.flat().length > 0 || unsigned(uids[0]) !== wanted) continue;
    expectPlain(track || !child(targets, ID.targetType), 'tags of a named level');
    for (const simple of children(tag, ID.simpleTag)) {
      const [name, value] = [text(child(simple, ID.tagName)), text(child(simple, ID.tagString))];
      expectPlain(
        !child(simple, ID.simpleTag) && unsigned(child(simple, ID.tagIsDefault)) !== 0,
        'nested or translated',
      );
      if (name && value !== undefined) tags.set(name.toLowerCase(), value);
    }
  }
  return tags;
}

/** Nanoseconds from 2001. */
function dateTag(date: Buffer): string {
  const nanoseconds = date.readBigInt64BE();
  expectPlain(nanoseconds % 1_000_000n === 0n, 'a date finer than a millisecond');
  return timeTag(EPOCH_MS + Number(nanoseconds / 1_000_000n));
}

function channelsOf({ entry, codecId }: Track): number {
  if (codecId === 'A_AAC') return aacChannels(child(entry, ID.codecPrivate));
  expectPlain(SIMPLE_SOUND.test(codecId), 'another sound codec');
  return unsigned(child(child(entry, ID.audio), ID.channels)) ?? 1;
}

function countChapters(sections: Buffer[]): number {
  const editions = sections.flatMap((section) => children(section, ID.edition));
  const chapters = children(editions[0], ID.chapter);
  const starts = chapters.map((chapter) => unsigned(child(chapter, ID.chapterStart)) ?? NaN);
  const isRow = starts.every(
    (start, i) => start > (starts[i - 1] ?? -1) && unsigned(child(chapters[i], ID.chapterUid)),
  );
  expectPlain(editions.length <= 1 && isRow, 'several editions, or chapters out of order');
  return chapters.length;
}
