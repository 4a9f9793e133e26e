import { rounded } from '../../../util/range.js';
import { expectPlain, PLAIN_START_SECONDS } from '../types.js';
import { child } from './boxes.js';
import { statedSeconds, ticksPerSecond, timescale, type Movie, type Track } from './movie.js';
import { FIXED_ONE } from './picture.js';

/** Which part of a track is shown, and when. */
export interface Edit {
  /** To add to a sample's time. */
  shiftSeconds: number;
  shownSeconds: number;
  /** More than an encoder's delay is hidden. */
  isCut: boolean;
}

export function readEdit(movie: Movie, track: Track, mediaSeconds: number): Edit {
  const list = child(track.box, 'edts', 'elst');
  if (!list) return { shiftSeconds: 0, shownSeconds: Infinity, isCut: false };
  const width = list[0] === 1 ? 8 : 4;
  const field = (at: number): number => (width === 8 ? Number(list.readBigInt64BE(at)) : list.readInt32BE(at));
  expectPlain(list.readUInt32BE(4) <= 2, 'several edits');
  const edits = Array.from({ length: list.readUInt32BE(4) }, (_, i) => 8 + i * (2 * width + 4)).map((at) => ({
    seconds: field(at) / timescale(child(movie.header, 'mvhd')),
    from: field(at + width) / ticksPerSecond(track),
    rate: list.readInt32BE(at + 2 * width),
  }));
  const delay = edits[0]?.from < 0 ? edits.shift()!.seconds : 0;
  expectPlain(edits.length === 1 && edits[0].rate === FIXED_ONE && delay <= PLAIN_START_SECONDS, 'several edits');
  const [{ from, seconds }] = edits;
  // The header of a fragmented file is written before its length is known.
  const hiddenEnd = movie.isFragmented ? 0 : Math.abs(mediaSeconds - seconds);
  const isCut = Math.max(from, hiddenEnd) > PLAIN_START_SECONDS;
  const isWithin = !movie.isFragmented && delay === 0 && from + seconds <= mediaSeconds + PLAIN_START_SECONDS;
  expectPlain(!isCut || isWithin, 'an odd edit');
  return { shiftSeconds: delay - from, shownSeconds: seconds, isCut };
}

export function shownDuration(movie: Movie, track: Track, edit: Edit, mediaSeconds: number): number {
  const shownSeconds = movie.isFragmented ? Infinity : Math.min(edit.shownSeconds, statedSeconds(track) || Infinity);
  return rounded(Math.min(shownSeconds, mediaSeconds), 6);
}
