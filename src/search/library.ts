import { byPath } from '../files/paths.js';
import { fingerprintKey, fingerprintProblem } from '../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { isPauseDue, type Incremental } from '../util/incremental.js';

/** The videos of one search, shortest first. Each array has one item for each video. */
export interface Library {
  hashes: VideoHash[];
  durations: Float64Array;
  /** Stands for the fingerprint, the duration and the role. Videos with one key are interchangeable in a search. */
  keys: Float64Array;
  isReference: Uint8Array;
  hasReferences: boolean;
}

const KEY_RANGE = 2 ** 52;

/** The order depends on the videos alone, never on the order they came in. A file listed twice counts once. */
export function* toLibrary(videos: VideoHash[], references: VideoHash[] | undefined): Incremental<Library> {
  const readable = (references ?? []).filter(isComparable);
  const referenceCount = readable.length;
  const all = [...readable, ...videos.filter(isComparable)];
  const [durations, prints] = [new Float64Array(all.length), new Float64Array(all.length)];
  for (let i = 0; i < all.length; i++) {
    durations[i] = all[i].durationSeconds;
    prints[i] = fingerprintKey(all[i].fingerprint);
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
    hasReferences: references !== undefined,
  };
}

/** One hash that cannot be read costs only its own file. */
function isComparable({ path, fingerprint }: VideoHash): boolean {
  const problem = fingerprintProblem(fingerprint);
  if (problem) process.emitWarning(`${path} is left out of the search: ${problem}`, 'VidtwinWarning');
  return problem === undefined;
}
