import { countBits } from '../../kernel/hamming.js';
import type { Incremental } from '../../util/incremental.js';
import { Lists, type PackedLists } from '../../util/lists.js';
import type { Library } from '../library.js';
import { LANDMARK_INTS as FIELDS, landmarksOf } from './landmarks.js';
import { MARK_INTS, marksOf, PEAKS } from './marks.js';

/** Landmarks in one index: 16 bytes each. Larger libraries are indexed a band of durations at a time. */
const INDEX_SIZE = 3_000_000;
const LANDMARKS_PER_INT = PEAKS / MARK_INTS;
/** Videos that are sorted between two pauses. */
const SLICE_VIDEOS = 64;
/** Of 63. With five bins known to agree, unrelated moments differ in 29, give or take 4. */
const MOST_DIFFERING_SIGNS = 15;

export interface LandmarkIndex {
  /** By bucket: key, low signs, high signs, and video times 256 plus place. */
  entries: Int32Array;
  starts: Int32Array;
  shift: number;
}

/** Indexes videos from `first` on until the index is full. They are numbered from 0 within it. */
export function* buildIndex(
  { hashes }: Pick<Library, 'hashes'>,
  videos: number[],
  first: number,
  usesScouts = false,
): Incremental<{ index: LandmarkIndex; end: number }> {
  // The marks are a sixth of the size of their landmarks, which are made twice rather than held twice.
  const marks = new Lists();
  let end = first;
  for (; end < videos.length && marks.size * LANDMARKS_PER_INT < INDEX_SIZE; end++) {
    marks.add(marksOf(hashes[videos[end]].fingerprint, usesScouts));
    if (end % SLICE_VIDEOS === 0) yield 0;
  }
  return { index: yield* toBuckets(marks.packed()), end };
}

function* toBuckets(marks: PackedLists): Incremental<LandmarkIndex> {
  const size = marks.values.length * LANDMARKS_PER_INT;
  const shift = Math.clz32(size | 2);
  const index = { entries: new Int32Array(FIELDS * (size + 1)), starts: new Int32Array(2 ** (32 - shift) + 2), shift };
  yield* inSlices(marks, (landmarks) => countBuckets(landmarks, index));
  accumulate(index.starts);
  yield* inSlices(marks, (landmarks) => place(landmarks, index));
  return index;
}

/** Gives `use` all the landmarks, each with its video's number. */
function* inSlices({ values, starts }: PackedLists, use: (landmarks: Int32Array) => void): Incremental<void> {
  for (let first = 0; first < starts.length - 1; first += SLICE_VIDEOS) {
    const end = Math.min(first + SLICE_VIDEOS, starts.length - 1);
    const landmarks = landmarksOf(values.subarray(starts[first], starts[end]));
    for (let video = first, at = FIELDS - 1; video < end; video++) {
      const last = (starts[video + 1] - starts[first]) * LANDMARKS_PER_INT * FIELDS;
      for (; at < last; at += FIELDS) landmarks[at] |= video << 8;
    }
    use(landmarks);
    yield 0;
  }
}

function countBuckets(landmarks: Int32Array, { starts, shift }: LandmarkIndex): void {
  for (let at = 0; at < landmarks.length; at += FIELDS) starts[(landmarks[at] >>> shift) + 2]++;
}

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i] += counts[i - 1];
}

function place(landmarks: Int32Array, { entries, starts, shift }: LandmarkIndex): void {
  const targets = new Int32Array(landmarks.length / FIELDS);
  for (let i = 0; i < targets.length; i++) targets[i] = FIELDS * starts[(landmarks[FIELDS * i] >>> shift) + 1]++;
  for (let i = 0; i < targets.length; i++)
    for (let field = 0; field < FIELDS; field++) entries[targets[i] + field] = landmarks[FIELDS * i + field];
}

/** For each landmark that is sought: where its bucket starts and ends, and the first key there. */
let places = new Int32Array(0);

/** Calls `onHit` for each indexed moment that resembles one of these. Keys that too many moments have are passed over. */
export function forEachHit(
  { entries, starts, shift }: LandmarkIndex,
  landmarks: Int32Array,
  commonestKey: number,
  onHit: (other: number, place: number, otherPlace: number) => void,
): void {
  if (places.length < landmarks.length) places = new Int32Array(landmarks.length);
  const found = places;
  // Nearly all the time goes to waiting for memory. In loops with no branch, the processor waits for many reads at once.
  for (let own = 0; own < landmarks.length; own += FIELDS) {
    found[own] = FIELDS * starts[landmarks[own] >>> shift];
    found[own + 1] = FIELDS * starts[(landmarks[own] >>> shift) + 1];
  }
  for (let own = 0; own < landmarks.length; own += FIELDS) found[own + 2] = entries[found[own]];
  for (let own = 0; own < landmarks.length; own += FIELDS) {
    const key = landmarks[own];
    const from = found[own];
    const to = found[own + 1];
    for (let at = from; at < to && to - from <= FIELDS * commonestKey; at += FIELDS) {
      if ((at === from ? found[own + 2] : entries[at]) !== key) continue;
      const differing =
        countBits(entries[at + 1] ^ landmarks[own + 1]) + countBits(entries[at + 2] ^ landmarks[own + 2]);
      if (differing <= MOST_DIFFERING_SIGNS) onHit(entries[at + 3] >> 8, landmarks[own + 3], entries[at + 3] & 255);
    }
  }
}
