import type { Range } from '../util/range.js';
import type { TrackInfo } from './container/types.js';

/**
 * Facts, frames and sound out of one open file. Failures are `VidtwinError`s that name the file. Frames, sound and
 * packets share one time: seconds from the start of the file, with the resets and leaps of its clock taken out.
 */
export interface Decoder {
  readonly path: string;
  readonly bytes: number;
  readonly info: TrackInfo;
  /** The file ends before its own structure says. */
  readonly damaged: boolean;
  /** When each key frame shows. Known only for a file that is indexed in-process. */
  readonly keySeconds: number[] | undefined;
  /** It has no index, but `decodeNearestKeys` may work. */
  readonly findsKeys: boolean;
  /** If not, every window is reached by reading from the top. */
  readonly canSeek: boolean;

  /** Frames of window `i` come on stream `i`, with their time in the file. With no windows, only sound comes. */
  decodeWindows(windows: Window[], output: Output): Promise<Decoded>;
  /**
   * Reads and decodes only the key frames of these numbers, each with the frames after it up to the given time.
   * With some codecs the file's first frame comes too. Nothing comes back if the file does not allow that.
   */
  decodeFromKeys(untilByKey: Map<number, number>, stepSeconds: number, output: Output): Promise<Decoded | undefined>;
  /** Reads and decodes only the key frame that is nearest to each time. Nothing comes back if the file does not allow that. */
  decodeNearestKeys(seconds: number[], output: Output): Promise<Decoded | undefined>;
  /** Whether `keys` windows cost only their key frames. In open groups of pictures, all frames must be decoded. */
  skipsToKeys(): Promise<boolean>;
  /**
   * The true length of the video track. It reads the whole file once, but decodes nothing. If it finds a break in the
   * clock that opening the file did not, `info` and the times of all later calls are put right.
   */
  measureDuration(): Promise<number>;
  readMetadata(): Promise<Metadata>;
  /** Goes through the packets of the video track and of every sound track, without decoding. */
  listPackets(onPacket: (packet: PacketSummary) => void): Promise<void>;
  contentId(): Promise<string>;
}

/** A stretch to seek to and decode. It begins at a key frame near `startSeconds`, as a rule the one before. */
export interface Window {
  startSeconds: number;
  lengthSeconds: number;
  /**
   * `steady` gives whatever is showing at each step, even where a variable frame rate holds one frame for long.
   * `first` is the one key frame at the start.
   */
  frames: 'steady' | 'all' | 'keys' | 'first';
  /** At most one frame is kept in each period this long. */
  stepSeconds: number;
}

/** Frames come upright and stretched to this size, whatever their shape. */
export interface PictureFormat {
  width: number;
  height: number;
  /** Two planes of colour at half the size follow the grey one. */
  colour?: boolean;
  /** The part of the upright frame to keep, in shares of its width and height. */
  crop?: { left: number; top: number; width: number; height: number };
}

export interface Frame {
  /** Which window it came from, from 0. */
  stream: number;
  seconds: number;
  pixels: Uint8Array;
}

export interface Output {
  picture: PictureFormat;
  /**
   * `draft` may leave out frames that no other needs, and skips deblocking. `every-frame` only skips deblocking.
   * `full` is what a player shows. Default `draft`.
   */
  fidelity?: 'draft' | 'every-frame' | 'full';
  /** Deblocks at any fidelity. Without that, shades drift from the true ones through a long group of pictures. */
  deblocks?: boolean;
  /**
   * Times windows as the stored hashes did: from where ffmpeg 5.1 puts the start, which can be a second or so from the
   * file's, and for their length from the first frame.
   */
  forHash?: boolean;
  /** Only frames within these are given. */
  within?: Range[];
  onFrame: (frame: Frame) => void;
  /** A frame's pixels last only for the call. Fresh memory for each large frame costs more than decoding it. */
  lendsFrames?: boolean;
  /** Decoded by the same process, since starting one costs more than a minute of sound does. */
  sound?: SoundOutput[];
  /** Complain of malformed packets even between the key frames that are decoded. */
  checksPackets?: boolean;
  /** Asked after each piece of output. No more is read until the promise settles. */
  readyForMore?: () => Promise<unknown> | undefined;
}

export const SAMPLE_RATE = 8000;

export interface SoundOutput {
  /** Among the sound tracks, from 0. */
  track: number;
  range: Range;
  /** Left and right in turn at `SAMPLE_RATE`, unbroken from the start of the range. Gaps come as silence. */
  onSamples: (samples: Int16Array) => void;
}

export interface Decoded {
  /** The decoder complained, so some frames may be garbled. */
  hadErrors: boolean;
  /** What to report if there turn out to be no frames. */
  failure: Error;
}

/** What a file holds beside its main video track. */
export interface Metadata {
  audio: { language: string; channels: number }[];
  subtitles: { language: string; isForced: boolean }[];
  /** Further angles or eyes. Cover art does not count. */
  otherVideoTracks: number;
  /** The four-character codes of tracks such as GPS telemetry. Chapters and time codes do not count. */
  dataTracks: string[];
  chapters: number;
  container: 'matroska' | 'other';
  /**
   * Those of the file and of its video track, by ffmpeg's names in lower case. Always read are `creation_time`, `date`,
   * `encoder`, `location`, `make`, `model`, `com.apple.quicktime.*` and `com.android.*`. Others may be left out.
   */
  tags: Record<string, string>;
}

export interface PacketSummary {
  /** 0 is the video, and the sound tracks follow. */
  stream: number;
  seconds: number;
  bytes: number;
  digest: string;
}

export function frameBytes({ width, height, colour }: PictureFormat): number {
  return width * height + (colour ? 2 * Math.ceil(width / 2) * Math.ceil(height / 2) : 0);
}
