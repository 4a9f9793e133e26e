import { VidtwinError } from '../util/errors.js';

/** 16K video is 15360x8640, or 133 million pixels. */
export const MAX_PIXELS = 150_000_000;
/** A disc rip with every language, or a subtitled file with its fonts, has about a hundred. */
export const MAX_STREAMS = 256;
/** Far above what ffprobe prints about the most streams allowed. */
export const MAX_PROBE_BYTES = 4 * 1024 * 1024;
/** About a month. A longer stated duration is a mistake in the file. */
export const MAX_DURATION_SECONDS = 2_500_000;

export function checkPictureSize(width: number, height: number, path: string): void {
  if (width * height <= MAX_PIXELS) return;
  const reason = `its picture of ${width}x${height} is above the limit of ${MAX_PIXELS / 1e6} million pixels`;
  throw new VidtwinError('LIMIT_EXCEEDED', reason, { path });
}
