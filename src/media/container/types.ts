import type { Range } from '../../util/range.js';
import type { Metadata } from '../decoder.js';

/** What a container says about its main video track. */
export interface TrackInfo {
  /** How ffmpeg's `-map` names the track within an input. */
  stream: string;
  codec: string;
  /** As stored: before rotation and pixel shape. */
  width: number;
  height: number;
  /** A pixel's width over its height. */
  pixelAspect: number;
  /** Degrees clockwise to turn the stored picture, from 0 to below 360. */
  rotation: number;
  /** Whether the display matrix also mirrors. */
  flipped: boolean;
  /** Absent when the container does not say. It may be wrong unless `durationIsExact`. */
  durationSeconds: number | undefined;
  durationIsExact: boolean;
  frameRate: number;
  hdr: boolean;
  audioTracks: number;
  subtitleTracks: number;
}

/** How ffmpeg sees the inside of a file. */
export interface Layout {
  /** The name of its demuxer. */
  format: string;
  /** What the clock reads when the first track starts, and when the video does. */
  origin: number;
  videoOrigin: number;
  /** Frames may be stored in another order than they show in. */
  reorders: boolean;
  /** Only ffprobe can tell these. A file whose clock must be mended has them. */
  streams?: { video: StreamName; sound: StreamName[] };
}

export interface StreamName {
  index: number;
  id?: string;
}

/** What is needed to have ffmpeg read a file that is not indexed in-process. */
export interface Header {
  info: TrackInfo;
  layout: Layout;
  /** Finds and reads the key frame that is nearest to each of some times, where a format allows that with no index. */
  keysNear?: (seconds: number[], signal: AbortSignal | undefined) => Promise<Spliced>;
}

/** Packets from here and there in a track, ready to be decoded. */
export interface Spliced extends Pick<PacketIndex, 'codecId' | 'codecPrivate'> {
  packets: Packet[];
  /** Each is a key frame that needs a fresh decoder. */
  areApart?: boolean;
}

/** What a glance at a file says of its clock. A suspect one may reset or leap, and must be measured. */
export type ClockCheck = 'steady' | 'suspect' | 'unknown';

export interface Packet {
  seconds: number;
  isKey: boolean;
  data: Buffer;
}

/** Direct access to a track's compressed frames, so that only the wanted ones are read and decoded. */
export interface PacketIndex {
  /** The codec's Matroska name, and its set-up bytes. */
  codecId: string;
  codecPrivate: Buffer | undefined;
  /** When each key frame shows, in order. */
  keySeconds: number[];
  /** The key frame numbered `key`, then the packets after it until one shows later than `untilSeconds`. */
  read(key: number, untilSeconds: number): Promise<Packet[]>;
}

export interface IndexedTrack {
  info: TrackInfo;
  index: PacketIndex;
  /** Roughly which bytes of the file hold a stretch of its first sound track. */
  soundBytes(seconds: Range): Range[];
  /** Neither a duration nor a frame rate is stated, so the duration counts a last frame of guessed length. */
  guessesRate?: boolean;
  /** The file is cut by an edit list, and its packets reach outside its duration. */
  isCut?: boolean;
}

/** A file whose header has been read. Any of these may find it unusual. */
export interface Container {
  endsEarly(): Promise<boolean>;
  checkClock(): Promise<ClockCheck>;
  readTrack(): Promise<IndexedTrack>;
  /** For a codec that `readTrack` does not take. */
  readHeader?(): Promise<Header>;
  readMetadata(): Promise<Metadata>;
  /** Present where some versions of ffprobe get it wrong. */
  pixelAspect?: number;
}

/** The codecs whose packets decode alike in any container, by ffmpeg's name. */
export const MATROSKA_CODEC_IDS: Record<string, string> = {
  h264: 'V_MPEG4/ISO/AVC',
  hevc: 'V_MPEGH/ISO/HEVC',
  vp8: 'V_VP8',
  vp9: 'V_VP9',
  av1: 'V_AV1',
};

/** A first frame that is later than this, or an edit list that hides more, is no mere delay of the encoder's. */
export const PLAIN_START_SECONDS = 0.5;

/** More than one `read` may hold. A file that claims more is left to ffmpeg. */
export const MAX_READ_BYTES = 48 * 1024 * 1024;

/** The file has something that the built-in readers do not handle, so ffprobe and ffmpeg must read it. */
export class UnusualContainer extends Error {}

export function expectPlain(condition: unknown, what: string): asserts condition {
  if (!condition) throw new UnusualContainer(what);
}

/** Reading past the end of a malformed structure throws a RangeError. */
export async function unlessUnusual<T>(read: () => Promise<T> | undefined): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof UnusualContainer || error instanceof RangeError) return undefined;
    throw error;
  }
}
