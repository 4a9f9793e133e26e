import type { FileHandle } from 'node:fs/promises';
import { readAt } from '../../files/content-id.js';
import { VidtwinError } from '../../util/errors.js';
import type { Metadata } from '../decoder.js';
import { MAX_DURATION_SECONDS } from '../limits.js';
import { checkClock, FLV_STREAM, MPEG_STREAM } from './clock-check.js';
import { isAvi, readAviHeader } from './headers/avi.js';
import { readFlvHeader } from './headers/flv.js';
import { isProgramStream, readProgramHeader } from './headers/program.js';
import { readTransportHeader } from './headers/transport.js';
import { isMatroska, openMatroska } from './matroska/open.js';
import { isMp4, openMp4 } from './mp4/open.js';
import { endsEarly, isFlv, transportPacketBytes } from './truncation.js';
import { unlessUnusual, type ClockCheck, type Header, type IndexedTrack, type TrackInfo } from './types.js';

export interface Inspection {
  damaged: boolean;
  clock: ClockCheck;
  /** Present for most MP4 and Matroska files, which then need no ffprobe. */
  track: IndexedTrack | undefined;
  /** Present for most other files of the common formats, which need none either. */
  header: Header | undefined;
  /** To be believed before ffprobe's. */
  pixelAspect: number | undefined;
  /** Nothing comes back unless all of it is understood. */
  readMetadata(): Promise<Metadata | undefined>;
}

const HEAD_BYTES = 4096;

/** Learns what it can without a process. Starting ffprobe costs more than hashing a small video. */
export async function inspect(file: FileHandle, bytes: number, path: string): Promise<Inspection> {
  if (bytes === 0) throw new VidtwinError('NOT_VIDEO', 'the file is empty', { path });
  const head = await readAt(file, 0, HEAD_BYTES);
  if (isText(head)) {
    const kind = /^\s*(#EXTM3U|ffconcat |file )/.test(head.toString()) ? 'a playlist or script in text' : 'text';
    throw new VidtwinError('NOT_VIDEO', `${kind}, not a video`, { path });
  }
  const open = isMp4(head) ? openMp4 : isMatroska(head) ? openMatroska : undefined;
  const container = await unlessUnusual(() => open?.(file, bytes));
  const damaged = await unlessUnusual(() => (container ? container.endsEarly() : endsEarly(file, bytes, head)));
  const track = await unlessUnusual(() => container?.readTrack());
  const clock = await unlessUnusual(() => (container ? container.checkClock() : checkStream(file, bytes, head)));
  const mayHaveHeader = !track && !damaged && (clock === 'steady' || isAvi(head));
  const header = mayHaveHeader
    ? await unlessUnusual(() => (container ? container.readHeader?.() : readHeader(file, bytes, head)))
    : undefined;
  return {
    damaged: damaged ?? false,
    clock: clock ?? 'unknown',
    track: ifTimed(track),
    header: ifTimed(header),
    pixelAspect: container?.pixelAspect,
    readMetadata: () => unlessUnusual(() => container?.readMetadata()),
  };
}

function ifTimed<T extends { info: TrackInfo }>(found: T | undefined): T | undefined {
  const seconds = found?.info.durationSeconds ?? 0;
  return seconds > 0 && seconds <= MAX_DURATION_SECONDS ? found : undefined;
}

function readHeader(file: FileHandle, bytes: number, head: Buffer): Promise<Header> | undefined {
  if (isAvi(head)) return readAviHeader(file);
  if (isFlv(head)) return readFlvHeader(file);
  if (isProgramStream(head)) return readProgramHeader(file, bytes);
  const stride = transportPacketBytes(head);
  return stride ? readTransportHeader(file, bytes, stride) : undefined;
}

function checkStream(file: FileHandle, bytes: number, head: Buffer): Promise<ClockCheck> | undefined {
  if (isFlv(head)) return checkClock(file, bytes, FLV_STREAM);
  // A recording may start in the middle of a packet.
  const isTransport = Array.from({ length: 192 }).some((_, skip) => transportPacketBytes(head.subarray(skip)));
  const isMpeg = isTransport || isProgramStream(head);
  return isMpeg ? checkClock(file, bytes, MPEG_STREAM) : undefined;
}

/** Every video format has control bytes near its start, except Y4M, whose raw pixels follow a line of text. */
function isText(head: Buffer): boolean {
  if (head.toString('latin1', 0, 9) === 'YUV4MPEG2') return false;
  return head.every((byte) => byte >= 0x20 || (byte >= 0x09 && byte <= 0x0d));
}
