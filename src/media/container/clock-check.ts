import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';
import { maxBy } from '../../util/statistics.js';
import { ENDLESS_PERIOD_SECONDS, LEAP_SECONDS, MPEG_PERIOD_SECONDS, RESET_SECONDS } from '../clock/sections.js';
import { LONGEST_PES_HEADER_BYTES, readPesHeader, TICKS_PER_SECOND } from './pes.js';
import type { ClockCheck } from './types.js';

/** Looks for a break in the clock of a file that can be read from any place, without reading all of it. */

interface Reading {
  position: number;
  seconds: number;
}

interface StreamFormat {
  /** The decoding times of the video packets that start in `data`. */
  read: (data: Buffer) => Reading[];
  periodSeconds: number;
}

const PLACES = 24;
/** Holds the start of a frame or two even at the rate of a Blu-ray disc. */
const PLACE_BYTES = 256 * 1024;
const VIDEO_PES_START = Buffer.from('000001e0', 'hex');
const FLV = { videoTag: 9, headerBytes: 11 };

export const MPEG_STREAM: StreamFormat = { read: pesReadings, periodSeconds: MPEG_PERIOD_SECONDS };
export const FLV_STREAM: StreamFormat = { read: flvReadings, periodSeconds: ENDLESS_PERIOD_SECONDS };

/**
 * Reads the clock at places spread through the file. A break may hide between two of them, where it makes time pass
 * unusually fast or slowly for the bytes, so the fastest and the slowest gap are halved down to one read.
 */
export async function checkClock(file: FileHandle, bytes: number, format: StreamFormat): Promise<ClockCheck> {
  const { read, periodSeconds } = format;
  const step = (from: Reading, to: Reading): number => {
    const seconds = to.seconds - from.seconds;
    return seconds - periodSeconds * Math.round(seconds / periodSeconds);
  };
  const readings = async (at: number, length: number): Promise<Reading[]> =>
    read(await readAt(file, at, length)).map(({ position, seconds }) => ({ position: at + position, seconds }));
  const isBroken = (row: Reading[]): boolean =>
    row.slice(1).some((next, i) => step(row[i], next) < -RESET_SECONDS || step(row[i], next) > LEAP_SECONDS);

  if (bytes <= PLACES * PLACE_BYTES) return verdict(await readings(0, bytes), isBroken);
  const gaps: Reading[][] = [];
  let last: Reading | undefined;
  for (let i = 0; i < PLACES; i++) {
    const row = await readings(Math.floor((i * (bytes - PLACE_BYTES)) / (PLACES - 1)), PLACE_BYTES);
    if (isBroken(row) || (last && row[0] && step(last, row[0]) < -RESET_SECONDS)) return 'suspect';
    if (last && row[0]) gaps.push([last, row[0]]);
    last = row.at(-1) ?? last;
  }
  if (gaps.length === 0) return 'unknown';
  for (const sign of [1, -1]) {
    const pace = ([from, to]: Reading[]): number =>
      (sign * step(from, to)) / (to.position - from.position + PLACE_BYTES);
    let [from, to] = maxBy(gaps, pace)!;
    while (to.position - from.position > 2 * PLACE_BYTES) {
      const [middle] = await readings(Math.floor((from.position + to.position - PLACE_BYTES) / 2), PLACE_BYTES);
      if (!middle) break;
      if (Math.min(step(from, middle), step(middle, to)) < -RESET_SECONDS) return 'suspect';
      [from, to] = pace([from, middle]) > pace([middle, to]) ? [from, middle] : [middle, to];
    }
    if (isBroken(await readings(from.position, 3 * PLACE_BYTES))) return 'suspect';
  }
  return 'steady';
}

function verdict(row: Reading[], isBroken: (row: Reading[]) => boolean): ClockCheck {
  return row.length === 0 ? 'unknown' : isBroken(row) ? 'suspect' : 'steady';
}

/** No video holds the start code of a packet. */
function pesReadings(data: Buffer): Reading[] {
  const found: Reading[] = [];
  const end = data.length - LONGEST_PES_HEADER_BYTES;
  for (let position = data.indexOf(VIDEO_PES_START); position >= 0 && position < end;) {
    const { times } = readPesHeader(data, position);
    if (times) found.push({ position, seconds: times.decodedAt / TICKS_PER_SECOND });
    position = data.indexOf(VIDEO_PES_START, position + 1);
  }
  return found;
}

/** A tag is known by its type, a stream number of 0, and its own size after it. */
function flvReadings(data: Buffer): Reading[] {
  const found: Reading[] = [];
  for (let at = data.indexOf(FLV.videoTag); at >= 0 && at + FLV.headerBytes < data.length;) {
    const size = FLV.headerBytes + data.readUIntBE(at + 1, 3);
    const isTag =
      data.readUIntBE(at + 8, 3) === 0 && at + size + 4 <= data.length && data.readUInt32BE(at + size) === size;
    if (isTag) found.push({ position: at, seconds: (data[at + 7] * 2 ** 24 + data.readUIntBE(at + 4, 3)) / 1000 });
    at = data.indexOf(FLV.videoTag, at + (isTag ? size : 1));
  }
  return found;
}
