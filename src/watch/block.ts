import { ZOOMS } from '../fingerprint/cube.js';
import { decodeFingerprint, fingerprintKey } from '../fingerprint/fingerprint-format.js';
import { decodeSketch, keyAt, type SoundSketch } from '../fingerprint/sound-sketch.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { HammingLimits, HammingScan } from '../kernel/kernel.js';
import { kernel } from '../kernel/load.js';
import { haveSimilarDurations, statedLengthSlack, type SearchSettings } from '../match/options.js';
import { landmarkKeys } from '../match/sound.js';
import { limitsAt } from '../search/candidates/hamming.js';
import { PROBE_LEVELS, toProbes } from '../search/candidates/hash-table.js';
import { LANDMARK_INTS, landmarksOf } from '../search/candidates/landmarks.js';
import { LIMITS } from '../search/nominate/by-picture.js';

/** The search's ways of nominating a pair, each in a looser form that needs little memory and no sorting. */

/** What is asked of every block about one video. */
export interface Probe {
  hash: VideoHash;
  settings: SearchSettings;
  key: number;
  scan: Pick<HammingScan, 'queries' | 'queryStill' | 'limits'>;
  /** A bit for each possible key of a mark. */
  markKeys: Uint8Array;
  soundKeys: Set<number>;
}

export interface Neighbour {
  hash: VideoHash;
  /** How many landmarks of its sound the probe has too. */
  sharedSound: number;
}

/** Many lists in one array. List `i` is from `starts[i]` up to `starts[i + 1]`. */
interface Lists {
  values: Int32Array;
  starts: number[];
}

interface Index {
  videos: VideoHash[];
  keys: Float64Array;
  /** The hashes of all views, and the video of each. */
  views: Pick<HammingScan, 'table' | 'still'> & { owners: number[] };
  marks: Lists;
  sounds: Lists;
}

/** A mark is a landmark cut down to 24 bits of its key, over 8 bits of its place in the video. */
const PLACE_BITS = 8;
const PLACE_MASK = 2 ** PLACE_BITS - 1;

export function probeOf(hash: VideoHash, settings: SearchSettings): Probe {
  const { table, still } = viewsOf([hash]);
  const limits = { ...limitsAt(settings.tolerance) };
  for (const name of Object.keys(limits) as (keyof HammingLimits)[])
    limits[name] = Math.max(limits[name], LIMITS[name]);
  const markKeys = new Uint8Array(2 ** (32 - PLACE_BITS) / 8);
  for (const mark of marksOf(hash)) markKeys[mark >>> (PLACE_BITS + 3)] |= 1 << ((mark >>> PLACE_BITS) & 7);
  const words = sketchOf(hash)?.words ?? new Uint16Array();
  return {
    hash,
    settings,
    key: fingerprintKey(hash.fingerprint),
    scan: { queries: toProbes(table, 0, still.length), queryStill: still, limits },
    markKeys,
    soundKeys: new Set(Array.from(words, (_, word) => keyAt(words, word)).filter((key) => key !== 0)),
  };
}

/** Some videos, with flat tables that are made anew after one is added. */
export class Block {
  readonly #videos = new Set<VideoHash>();
  #index: Index | undefined;

  get size(): number {
    return this.#videos.size;
  }

  add(hash: VideoHash): void {
    this.#videos.add(hash);
    this.#index = undefined;
  }

  /** It stays in the tables, so that removals from all over the library cost nothing. */
  remove(hash: VideoHash): void {
    this.#videos.delete(hash);
  }

  index(): Index {
    return (this.#index ??= indexOf([...this.#videos]));
  }

  near(probe: Probe): Neighbour[] {
    const index = this.index();
    const alike = withLikeHashes(index, probe);
    const found: Neighbour[] = [];
    index.videos.forEach((hash, i) => {
      if (!haveSimilarDurations(hash.durationSeconds, probe.hash.durationSeconds, probe.settings)) return;
      const sharedSound = countSharedSound(index.sounds, i, probe);
      const looksLike = index.keys[i] === probe.key || alike.has(i) || sharesMoments(index.marks, i, probe);
      const isNear = sharedSound > 0 || looksLike || mayBeCutShort(hash, probe.hash);
      if (isNear && this.#videos.has(hash)) found.push({ hash, sharedSound });
    });
    return found;
  }
}

function indexOf(videos: VideoHash[]): Index {
  return {
    videos,
    keys: Float64Array.from(videos, ({ fingerprint }) => fingerprintKey(fingerprint)),
    views: viewsOf(videos),
    marks: toLists(videos.map(marksOf)),
    sounds: toLists(videos.map(sketchOf).map((sketch) => (sketch ? landmarkKeys(sketch) : []))),
  };
}

function toLists(lists: ArrayLike<number>[]): Lists {
  const starts = [0];
  for (const { length } of lists) starts.push(starts[starts.length - 1] + length);
  const values = new Int32Array(starts[lists.length]);
  lists.forEach((list, i) => values.set(list, starts[i]));
  return { values, starts };
}

function sketchOf({ fingerprint }: VideoHash): SoundSketch | undefined {
  return decodeSketch(decodeFingerprint(fingerprint).sound);
}

function viewsOf(videos: VideoHash[]): Index['views'] {
  const views = videos.flatMap(({ fingerprint }, owner) =>
    decodeFingerprint(fingerprint).views.map(({ hashes, still }) => ({ hashes, still, owner })),
  );
  return {
    table: new Uint8Array(Buffer.concat(views.map(({ hashes }) => hashes))),
    still: Uint8Array.from(views, ({ still }) => Number(still)),
    owners: views.map(({ owner }) => owner),
  };
}

function marksOf({ fingerprint }: VideoHash): Int32Array {
  const landmarks = landmarksOf(fingerprint, true);
  const marks = new Int32Array(landmarks.length / LANDMARK_INTS);
  for (let i = 0, at = 0; i < marks.length; i++, at += LANDMARK_INTS) {
    marks[i] = (landmarks[at] & ~PLACE_MASK) | landmarks[at + LANDMARK_INTS - 1];
  }
  return marks;
}

function withLikeHashes({ views: { table, still, owners } }: Index, { scan }: Probe): Set<number> {
  const ranges = Int32Array.from([...scan.queryStill].flatMap(() => [0, owners.length]));
  const pairs = kernel().scanHamming(
    { ...scan, table, still, levels: ZOOMS.length, probeLevels: PROBE_LEVELS, ranges },
    1,
  );
  return new Set(
    Array.from(
      pairs.filter((_, i) => i % 2 === 1),
      (view) => owners[view],
    ),
  );
}

/** Whether marks at two places of the video have keys that the probe has too. */
function sharesMoments({ values, starts }: Lists, video: number, { markKeys }: Probe): boolean {
  let firstPlace = -1;
  for (let at = starts[video], end = starts[video + 1]; at < end; at++) {
    const mark = values[at];
    if ((markKeys[mark >>> (PLACE_BITS + 3)] & (1 << ((mark >>> PLACE_BITS) & 7))) === 0) continue;
    if (firstPlace < 0) firstPlace = mark & PLACE_MASK;
    else if (firstPlace !== (mark & PLACE_MASK)) return true;
  }
  return false;
}

function countSharedSound({ values, starts }: Lists, video: number, { soundKeys }: Probe): number {
  let count = 0;
  for (let at = starts[video]; at < starts[video + 1]; at++) if (soundKeys.has(values[at])) count++;
  return count;
}

function mayBeCutShort(a: VideoHash, b: VideoHash): boolean {
  return (
    (a.damaged || b.damaged) &&
    Math.abs(a.durationSeconds - b.durationSeconds) <= statedLengthSlack(Math.max(a.durationSeconds, b.durationSeconds))
  );
}
