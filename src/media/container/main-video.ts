/** What the choice among a file's video tracks goes by. */
export interface VideoCandidate {
  codec: string;
  /** NaN where the container does not say. */
  frames: number;
  seconds: number;
  pixels: number;
  isDefault: boolean;
}

export const STILL_CODECS = ['png', 'bmp', 'mjpeg'];

/** What a player would show: a track of stills only when nothing moves. Cover art must be left out beforehand. */
export function mainVideo<T>(tracks: T[], describe: (track: T) => VideoCandidate): T | undefined {
  const videos = tracks.map((track) => ({ track, ...describe(track) }));
  const most = (field: 'frames' | 'seconds'): number => Math.max(...videos.map((video) => video[field] || 0));
  const isStills = ({ frames, seconds, codec }: VideoCandidate): boolean =>
    frames < most('frames') / 8 || seconds < most('seconds') / 2 || STILL_CODECS.includes(codec);
  return videos.sort((a, b) => +isStills(a) - +isStills(b) || +b.isDefault - +a.isDefault || b.pixels - a.pixels)[0]
    ?.track;
}
