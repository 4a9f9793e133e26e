import { byPath } from '../files/paths.js';
import { fingerprintKey, fingerprintProblem, outlineOf } from '../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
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
  const readable = (references ?? []).filter(isComparable);
  const referenceCount = readable.length;
  const all = [...readable, ...videos.filter(isComparable)];
  const [durations, prints, restlessness] = [0, 1, 2].map(() => new Float64Array(all.length));
  for (let i = 0; i < all.length; i++) {
    durations[i] = all[i].durationSeconds;
    prints[i] = fingerprintKey(all[i].fingerprint);
    for (const view of outlineOf(all[i].fingerprint).views)
      restlessness[i] = Math.max(restlessness[i], view.restlessness);
    if (isPauseDue(i)) yield 0;
  }
  const compare = (a: number, b: number): number =>
    durations[a] - durations[b] || prints[a] - prints[b] || byPath(all[a], all[b]);
  const sorted = new Uint32Array(all.length).map((_, i) => i).sort((a, b) => compare(a, b) || a - b);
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
function isComparable({ path, fingerprint }: VideoHash): boolean {
  const problem = fingerprintProblem(fingerprint);
  if (problem) process.emitWarning(`${path} is left out of the search: ${problem}`, 'VidtwinWarning');
  return problem === undefined;
}
