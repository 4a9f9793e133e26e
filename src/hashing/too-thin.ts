import { decodeFingerprint, MOMENT_BYTES } from '../fingerprint/fingerprint-format.js';
import { lengthOf } from '../util/range.js';

/** The error of a mean picture from few frames, as a share of its own energy. At this, about 40 of its 256 bits are off. */
const MOST_ERROR = 0.3;
/** A longer video is seen only in runs by any plan, and is found by its moments and scouts. */
const LONGEST_EVEN_SECONDS = 360;

/** Whether a thin fingerprint cannot stand for its video: its few frames were blank, or too unlike for their mean to tell. */
export function isTooThin(fingerprint: Uint8Array | undefined): boolean {
  if (!fingerprint) return true;
  const { views, stretch } = decodeFingerprint(fingerprint);
  const { restlessness, moments } = views[0];
  const error = restlessness / (1 - restlessness) / (moments.length / MOMENT_BYTES);
  return error > MOST_ERROR && lengthOf(stretch) <= LONGEST_EVEN_SECONDS;
}
