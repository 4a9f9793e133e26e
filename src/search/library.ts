import { byPath } from '../files/paths.js';
import { fingerprintKey, outlineOf, restlessnessOf, type Outline } from '../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { VidtwinError } from '../util/errors.js';
import { isPauseDue, type Incremental } from '../util/incremental.js';

/** The videos of one search, shortest first. Each array has one item for each video. */
export interface Library {
  hashes: VideoHash[];
  durations: Float64Array;
  /** Stands for the fingerprint, the duration and the role. Videos with one key are interchangeable in a search. */
  keys: Float64Array;
  isReference: Uint8Array;
  /** That of its most restless view. */
  restlessness: Float64Array;
  hasReferences: boolean;
}

const KEY_RANGE = 2 ** 52;

/** The order depends on the videos alone, never on the order they came in. A file listed twice counts once. */
export function* toLibrary(videos: VideoHash[], references: VideoHash[] | undefined): Incremental<Library> {
  const referenceCount = references?.length ?? 0;
  const all = [...(references ?? []), ...videos];
  const [durations, prints, restlessness] = [0, 1, 2].map(() => new Float64Array(all.length));
  const readable: number[] = [];
  for (let i = 0; i < all.length; i++) {
    if (isPauseDue(i)) yield 0;
    const outline = outlineOrWarn(all[i]);
    if (!outline) continue;
    readable.push(i);
    durations[i] = all[i].durationSeconds;
    prints[i] = fingerprintKey(all[i].fingerprint);
    restlessness[i] = restlessnessOf(outline);
  }
  const compare = (a: number, b: number): number =>
    durations[a] - durations[b] || prints[a] - prints[b] || byPath(all[a], all[b]);
  const sorted = Uint32Array.from(readable).sort((a, b) => compare(a, b) || a - b);
  const order = sorted.filter((video, i) => i === 0 || compare(sorted[i - 1], video) !== 0);
  yield 1;
  const isReference = Uint8Array.from(order, (video) => Number(video < referenceCount));
  return {
    hashes: Array.from(order, (video) => all[video]),
    durations: Float64Array.from(order, (video) => durations[video]),
    keys: Float64Array.from(
      order,
      (video, i) => (prints[video] + 2 * Math.round(durations[video] * 1000) + isReference[i]) % KEY_RANGE,
    ),
    isReference,
    restlessness: Float64Array.from(order, (video) => restlessness[video]),
    hasReferences: references !== undefined,
  };
}

/** One hash that cannot be read costs only its own file. */
function outlineOrWarn({ path, fingerprint }: VideoHash): Outline | undefined {
  try {
    return outlineOf(fingerprint);
  } catch (error) {
    if (!(error instanceof VidtwinError)) throw error;
    process.emitWarning(`${path} is left out of the search: ${error.reason}`, 'VidtwinWarning');
    return undefined;
  }
}
