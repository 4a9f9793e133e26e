import { countBits } from '../../kernel/hamming.js';
import type { Incremental } from '../../util/incremental.js';
import type { Library } from '../library.js';
import { LANDMARK_INTS as FIELDS, landmarksOf } from './landmarks.js';

/** Landmarks in one index: 16 bytes each. Larger libraries are indexed a band of durations at a time. */
const INDEX_SIZE = 3_000_000;
/** Landmarks that are sorted between two pauses. */
const SLICE = 16_384;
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
  { hashes }: Library,
  videos: number[],
  first: number,
  usesScouts = false,
): Incremental<{ index: LandmarkIndex; end: number }> {
  let unsorted = new Int32Array(FIELDS * 4096);
  let size = 0;
  let end = first;
  for (; end < videos.length && size < INDEX_SIZE; end++) {
    const landmarks = landmarksOf(hashes[videos[end]].fingerprint, usesScouts);
    if (FIELDS * size + landmarks.length > unsorted.length) {
      const larger = new Int32Array(Math.ceil(1.5 * unsorted.length) + landmarks.length);
      larger.set(unsorted);
      unsorted = larger;
    }
    for (let at = FIELDS - 1; at < landmarks.length; at += FIELDS) landmarks[at] |= (end - first) << 8;
    unsorted.set(landmarks, FIELDS * size);
    size += landmarks.length / FIELDS;
    yield 0;
  }
  return { index: yield* toBuckets(unsorted, size), end };
}

function* toBuckets(unsorted: Int32Array, size: number): Incremental<LandmarkIndex> {
  const shift = Math.clz32(size | 2);
  const index = { entries: new Int32Array(FIELDS * (size + 1)), starts: new Int32Array(2 ** (32 - shift) + 2), shift };
  countBuckets(unsorted, size, index);
  for (let first = 0; first < size; first += SLICE) {
    place(unsorted.subarray(FIELDS * first, FIELDS * Math.min(first + SLICE, size)), index);
    yield 0;
  }
  return index;
}

function countBuckets(unsorted: Int32Array, size: number, { starts, shift }: LandmarkIndex): void {
  for (let i = 0; i < size; i++) starts[(unsorted[FIELDS * i] >>> shift) + 2]++;
  for (let bucket = 2; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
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
