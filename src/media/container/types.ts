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
}

/** The codecs whose packets decode alike in any container, by ffmpeg's name. */
export const MATROSKA_CODEC_IDS: Record<string, string> = {
  h264: 'V_MPEG4/ISO/AVC',
  hevc: 'V_MPEGH/ISO/HEVC',
  vp8: 'V_VP8',
  vp9: 'V_VP9',
  av1: 'V_AV1',
};

/** The transfer functions PQ and HLG, by their numbers in ITU-T H.273. */
export const HDR_TRANSFERS = [16, 18];

/** More than one `read` may hold. A file that claims more is left to ffmpeg. */
export const MAX_READ_BYTES = 48 * 1024 * 1024;

/** The file has something that the built-in readers do not handle, so ffprobe and ffmpeg must read it. */
export class UnusualContainer extends Error {}

export function expectPlain(condition: unknown, what: string): asserts condition {
  if (!condition) throw new UnusualContainer(what);
}
