import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../../files/content-id.js';
import { LEAP_SECONDS } from '../../clock/sections.js';
import { expectPlain, unlessUnusual, type ClockCheck, type Container } from '../types.js';
import { endsInZeros, isZeros } from '../zeros.js';
import { child, topBoxes, type TopBox } from './boxes.js';
import { FragmentTable } from './fragments.js';
import { mp4Metadata } from './metadata.js';
import { readMovie, ticksPerSecond, type Movie, type Track } from './movie.js';
import { SampleTable } from './samples.js';
import { readMp4Header, readMp4Track } from './track.js';

/** Black is all zeros in these. */
const RAW_RGB = [
  'raw ',
  'r210',
  'R10k',
  'R10g',
  'b48r',
  'b64a',
  'b16g',
  '24BG',
  'BGRA',
  'RGBA',
  'ABGR',
  'L555',
  'L565',
];
const COMPRESSED_SOUND = ['mp4a', 'ac-3', 'ec-3', 'Opus', 'fLaC', 'alac'];
/** No compressed frame starts with this many zeros. */
const OPENING_BYTES = 64;

export function isMp4(head: Buffer): boolean {
  return ['ftyp', 'moov', 'mdat', 'wide', 'free'].includes(head.toString('latin1', 4, 8));
}

export async function openMp4(file: FileHandle, bytes: number): Promise<Container> {
  const boxes = await topBoxes(file, bytes);
  const found = await unlessUnusual(() => readMovie(file, bytes, boxes));
  const movie = (): Movie => {
    expectPlain(found, 'no index');
    return found;
  };
  return {
    endsEarly: () => endsEarly(file, bytes, boxes, found),
    checkClock: () => Promise.resolve(checkClock(movie())),
    readTrack: () => readMp4Track(file, movie()),
    readHeader: () => Promise.resolve(readMp4Header(movie())),
    readMetadata: () => Promise.resolve(mp4Metadata(movie())),
  };
}

async function endsEarly(file: FileHandle, bytes: number, boxes: TopBox[], movie: Movie | undefined): Promise<boolean> {
  // Cameras append their own data after the last box, so only the boxes that hold video count.
  const media = boxes.findLast(({ type }) => type === 'mdat' || type === 'moof');
  if (!media || media.end > bytes) return media !== undefined;
  if (!(await endsInZeros(file, media.end))) return false;
  if (!movie || (movie.isFragmented && boxes.at(-1)!.end < bytes)) return true;
  const coded = movie.tracks.filter(({ handler, code }) =>
    handler === 'vide' ? !RAW_RGB.includes(code) : COMPRESSED_SOUND.includes(code),
  );
  for (const track of coded) {
    if ((await unlessUnusual(() => lacksLastFrame(file, movie, track))) ?? true) return true;
  }
  return false;
}

async function lacksLastFrame(file: FileHandle, movie: Movie, track: Track): Promise<boolean> {
  const samples = movie.isFragmented ? new FragmentTable(movie, track) : new SampleTable(track.table);
  const [last] = samples.from(samples.count - 1);
  expectPlain(last && Number.isSafeInteger(last.offset), 'a frame is in no chunk');
  return last.bytes > 0 && isZeros(await readAt(file, last.offset, Math.min(last.bytes, OPENING_BYTES)));
}

/** A leap is stored as one long sample. Under a picture that stands still, the sound has none. */
function checkClock(movie: Movie): ClockCheck {
  const ofKind = (kind: string): Track[] => movie.tracks.filter(({ handler }) => handler === kind);
  const hasGap = (track: Track): boolean => {
    if (movie.isFragmented) return !new FragmentTable(movie, track).isEven(ticksPerSecond(track));
    const durations = child(track.table, 'stts') ?? Buffer.of();
    // The last sample's length is no gap.
    for (let at = 8; at + 16 <= durations.length; at += 8) {
      if (durations.readInt32BE(at + 4) > LEAP_SECONDS * ticksPerSecond(track)) return true;
    }
    return false;
  };
  const [sound] = ofKind('soun');
  return ofKind('vide').some((track) => !track.isChapters && hasGap(track)) && (!sound || hasGap(sound))
    ? 'suspect'
    : 'steady';
}
