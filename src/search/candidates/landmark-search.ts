import { decodeFingerprint } from '../../fingerprint/fingerprint-format.js';
import { countBits } from '../../kernel/hamming.js';
import type { Consider, Pairs } from './hamming.js';
import { LANDMARK_INTS as FIELDS, landmarksOf } from './landmarks.js';
import type { Library } from '../library.js';
import { longestSimilar, shortestSimilar, type SearchSettings } from '../../match/options.js';
import { isPauseDue, within, type Incremental } from '../../util/incremental.js';

/** Landmarks in one index: 16 bytes each. Larger libraries are indexed a band of durations at a time. */
const INDEX_SIZE = 3_000_000;
/** Of 63. With five bins known to agree, unrelated moments differ in 29, give or take 4. */
const MOST_DIFFERING_SIGNS = 15;
/** In 255ths of the video. Partners lie this near, and two hits must lie this far apart to be separate evidence. */
const PLACES = { near: 64, apart: 20 };
/** A key that this many moments have is a logo or a title card, and tells nothing. */
const COMMONEST_KEY = 400;

/** A calmer video has much the same mean picture however it is sampled, so its hash finds its copies. */
const RESTLESS = { indexed: 0.45, probing: 0.3 };

interface Index {
  /** By bucket: key, low signs, high signs, and video times 256 plus place. */
  entries: Int32Array;
  starts: Int32Array;
  shift: number;
}

/**
 * Finds pairs by single moments that they share. A long or large video is seen only in parts, so the hash of one copy can be
 * unlike that of another that was seen in other parts.
 */
export function* scanLandmarks(
  library: Library,
  pairs: Pairs,
  settings: SearchSettings,
  consider: Consider,
): Incremental<void> {
  const targets = yield* roles(library, pairs.targets);
  const queries = pairs.isMutual ? targets : yield* roles(library, pairs.queries);
  const half = pairs.isMutual ? 1 : 0.5;
  yield* within(0, half, probeAll(library, targets.indexed, queries.probing, settings, consider));
  if (!pairs.isMutual) yield* within(half, 1, probeAll(library, queries.indexed, targets.probing, settings, consider));
}

function* roles({ hashes }: Library, videos: Uint32Array): Incremental<{ indexed: number[]; probing: Uint32Array }> {
  const [indexed, probing]: number[][] = [[], []];
  for (let i = 0; i < videos.length; i++) {
    const { partial, sampled, views } = decodeFingerprint(hashes[videos[i]].fingerprint);
    const restlessness = views.reduce((most, view) => Math.max(most, view.restlessness), 0);
    if (partial || (sampled && restlessness >= RESTLESS.indexed)) indexed.push(videos[i]);
    if (restlessness >= RESTLESS.probing) probing.push(videos[i]);
    if (isPauseDue(i)) yield 0;
  }
  return { indexed, probing: Uint32Array.from(probing) };
}

function* probeAll(
  library: Library,
  indexed: number[],
  probes: Uint32Array,
  settings: SearchSettings,
  consider: Consider,
): Incremental<void> {
  const { hashes, durations } = library;
  const isNear = (video: number, first: number, last: number): boolean =>
    durations[video] >= shortestSimilar(durations[first], settings) &&
    durations[video] <= longestSimilar(durations[last], settings);
  // With few probes, most of the videos to index have none of a similar duration.
  let probe = 0;
  const wanted = indexed.filter((video) => {
    while (probe < probes.length && durations[probes[probe]] < shortestSimilar(durations[video], settings)) probe++;
    return probe < probes.length && isNear(probes[probe], video, video);
  });
  for (let first = 0; first < wanted.length;) {
    const { index, end } = yield* within(
      first / wanted.length,
      first / wanted.length,
      buildIndex(library, wanted, first),
    );
    const inBand = probes.filter((video) => isNear(video, wanted[first], wanted[end - 1]));
    for (const [i, video] of inBand.entries()) {
      const progress = (first + ((end - first) * i) / inBand.length) / wanted.length;
      const isSimilar = (other: number): boolean => isNear(video, wanted[first + other], wanted[first + other]);
      for (const other of sharingMoments(index, hashes[video].fingerprint, isSimilar)) {
        if (consider(video, wanted[first + other])) yield progress;
      }
      yield progress;
    }
    first = end;
  }
}

/** Indexes videos from `first` on until the index is full. They are numbered from 0 within it. */
function* buildIndex({ hashes }: Library, videos: number[], first: number): Incremental<{ index: Index; end: number }> {
  let unsorted = new Int32Array(FIELDS * 4096);
  let size = 0;
  let end = first;
  for (; end < videos.length && size < INDEX_SIZE; end++) {
    const landmarks = landmarksOf(hashes[videos[end]].fingerprint);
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
  const shift = Math.clz32(size | 2);
  const starts = new Int32Array(2 ** (32 - shift) + 2);
  for (let i = 0; i < size; i++) starts[(unsorted[FIELDS * i] >>> shift) + 2]++;
  for (let bucket = 2; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
  const entries = new Int32Array(FIELDS * size);
  for (let i = 0; i < size; i++) {
    const at = FIELDS * starts[(unsorted[FIELDS * i] >>> shift) + 1]++;
    for (let field = 0; field < FIELDS; field++) entries[at + field] = unsorted[FIELDS * i + field];
    if (isPauseDue(i)) yield 0;
  }
  return { index: { entries, starts, shift }, end };
}

/** The indexed videos that share two moments, well apart, with this one. */
function sharingMoments(
  { entries, starts, shift }: Index,
  fingerprint: Uint8Array,
  isSimilar: (other: number) => boolean,
): Set<number> {
  const firstPlaces = new Map<number, [own: number, other: number]>();
  const found = new Set<number>();
  const landmarks = landmarksOf(fingerprint);
  for (let own = 0; own < landmarks.length; own += FIELDS) {
    const key = landmarks[own];
    const place = landmarks[own + 3];
    const from = starts[key >>> shift];
    const to = starts[(key >>> shift) + 1];
    for (let at = FIELDS * from; at < FIELDS * to && to - from <= COMMONEST_KEY; at += FIELDS) {
      const otherPlace = entries[at + 3] & 255;
      if (entries[at] !== key || Math.abs(otherPlace - place) > PLACES.near) continue;
      if (
        countBits(entries[at + 1] ^ landmarks[own + 1]) + countBits(entries[at + 2] ^ landmarks[own + 2]) >
        MOST_DIFFERING_SIGNS
      )
        continue;
      const other = entries[at + 3] >> 8;
      const earlier = firstPlaces.get(other);
      if (!earlier) firstPlaces.set(other, [place, otherPlace]);
      else if (
        Math.min(Math.abs(place - earlier[0]), Math.abs(otherPlace - earlier[1])) >= PLACES.apart &&
        isSimilar(other)
      )
        found.add(other);
    }
  }
  return found;
}
