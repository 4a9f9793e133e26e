import type { Addition, FileDetails } from '../match/types.js';
import type { Metadata } from '../media/decoder.js';
import { formatCount } from '../util/units.js';

/** Subtitles, chapters and capture tags: what a file holds beside its pictures and sound. */

export interface Tagged {
  metadata: Metadata;
  details: FileDetails;
}

const APPLE = 'com.apple.quicktime';
/** These say when a video was shot. `creation_time` may as well say when the file was written. */
const CAPTURE_DATE_TAGS = [`${APPLE}.creationdate`, 'date_recorded', 'date_time_original', 'date'];
const PLACE_TAGS = [`${APPLE}.location.iso6709`, 'location', 'location-eng', 'recording_location'];
const MAKE_TAGS = [`${APPLE}.make`, 'make', 'com.android.manufacturer'];
const MODEL_TAGS = [`${APPLE}.model`, 'model', 'com.android.model'];
/** Programs that stamp each file with the moment they write it. ffmpeg writes only a date that it is given. */
const STAMPING_WRITER = /handbrake|libebml|mkvmerge|makemkv|gpac|google|l-smash|bento4/i;
/** A date this near to the file's own time, from a program that is not a camera, is when it was written. */
const WRITING_MS = 24 * 3600 * 1000;
/** Cameras with no clock start counting here or earlier. */
const EARLIEST_DATE_MS = Date.UTC(1971, 0);
/** Dates this near are the same, in another time zone. Places are the same to about a hundred metres. */
const SAME = { dateMs: 15 * 3600 * 1000, degrees: 0.001 };

export function detailsOf({ audio, subtitles, chapters, tags }: Metadata, modifiedMs: number): FileDetails {
  const firstOf = (names: string[]): string | undefined => names.map((name) => tags[name]?.trim()).find(Boolean);
  const optional = {
    capturedAt: captureDate(tags, firstOf(CAPTURE_DATE_TAGS), modifiedMs),
    place: firstOf(PLACE_TAGS),
    camera: [firstOf(MAKE_TAGS), firstOf(MODEL_TAGS)].filter(Boolean).join(' ') || undefined,
  };
  return {
    audioLanguages: audio.map(({ language }) => language),
    subtitleLanguages: subtitles.map(({ language }) => language),
    chapters,
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
  };
}

function captureDate(tags: Metadata['tags'], stated: string | undefined, modifiedMs: number): string | undefined {
  const writer = `${tags.encoder ?? ''} ${tags.handler_name ?? ''}`;
  const createdMs = Date.parse(tags.creation_time ?? '');
  const isWriting =
    STAMPING_WRITER.test(writer) || (/^Lavf/.test(writer) && Math.abs(createdMs - modifiedMs) < WRITING_MS);
  // A year alone is a film's release, and a day is not a moment of capture, but either is more than nothing.
  const ms = [Date.parse(stated ?? ''), isWriting ? NaN : createdMs].find((value) => value > EARLIEST_DATE_MS);
  return ms === undefined ? undefined : new Date(ms).toISOString();
}

/** What `own` has that `other` lacks. */
export function ownExtras(own: Tagged, other: Tagged): Addition[] {
  const subtitleNames = ({ metadata }: Tagged): string[] =>
    metadata.subtitles.map(({ language, isForced }) => `${isForced ? 'forced ' : ''}${languageName(language)}`);
  const subtitles = [...new Set(lacking(subtitleNames(own), subtitleNames(other)))];
  const data = [...new Set(lacking(own.metadata.dataTracks, other.metadata.dataTracks))];
  const [mine, theirs] = [own.details, other.details];
  const isEarlier = !(Date.parse(mine.capturedAt ?? '') > Date.parse(theirs.capturedAt ?? '') - SAME.dateMs);
  const tags = [
    mine.capturedAt && isEarlier && `the capture date ${mine.capturedAt.slice(0, 10)}`,
    mine.place && !isSamePlace(mine.place, theirs.place) && 'the place where it was shot',
    mine.camera && mine.camera !== theirs.camera && `the camera's name (${mine.camera})`,
    mine.chapters > Math.max(theirs.chapters, 1) && formatCount(mine.chapters, 'chapter'),
    data.length > 0 && `data recorded with it (${data.join(', ')})`,
  ].filter(Boolean);
  const found: (Addition | false)[] = [
    own.metadata.otherVideoTracks > other.metadata.otherVideoTracks && {
      kind: 'footage',
      reason: 'it has more video tracks than the other copy',
    },
    own.metadata.otherVideoTracks > 0 &&
      other.metadata.otherVideoTracks > 0 && { kind: 'footage', reason: 'only its main video track was compared' },
    subtitles.length > 0 && {
      kind: 'subtitles',
      reason: `it has subtitles that the other copy lacks: ${subtitles.join(', ')}`,
    },
    tags.length > 0 && { kind: 'tags', reason: `it has tags that the other copy lacks: ${tags.join(', ')}` },
  ];
  return found.filter((addition) => addition !== false);
}

/** The items that are left when each of `others` cancels one. */
function lacking(items: string[], others: string[]): string[] {
  const left = [...others];
  return items.filter((item) => !left.includes(item) || left.splice(left.indexOf(item), 1).length === 0);
}

/** Containers spell one language differently, as `de`, `ger` and `deu`. */
function languageName(code: string): string {
  try {
    return code === 'und' ? 'unnamed' : (new Intl.DisplayNames(['en'], { type: 'language' }).of(code) ?? code);
  } catch {
    return code;
  }
}

function isSamePlace(one: string, other = ''): boolean {
  const [a, b] = [one, other].map((place) => /^([+-][\d.]+)([+-][\d.]+)/.exec(place)?.slice(1).map(Number));
  return a && b ? a.every((degrees, i) => Math.abs(degrees - b[i]) <= SAME.degrees) : one === other;
}
