import { ZOOMS } from '../fingerprint/cube.js';
import { decodeFingerprint, fingerprintKey } from '../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { HammingScan } from '../kernel/kernel.js';
import { kernel } from '../kernel/load.js';
import { haveSimilarDurations, type SearchSettings } from '../match/options.js';
import { limitsAt, PROBE_LEVELS, toProbes } from '../search/candidates/hamming.js';
import { LANDMARK_INTS, landmarksOf } from '../search/candidates/landmarks.js';

/** Here are the search's ways of nominating a pair, each in a looser form that needs little memory and no sorting. */

/** What is asked of every block about one video. */
export interface Probe {
  hash: VideoHash;
  settings: SearchSettings;
  key: number;
  scan: Pick<HammingScan, 'queries' | 'queryStill' | 'limits'>;
  /** A bit for each possible key of a mark. */
  markKeys: Uint8Array;
}

interface Index {
  videos: VideoHash[];
  keys: Float64Array;
  /** The hashes of all views, and the video of each. */
  views: Pick<HammingScan, 'table' | 'still'> & { owners: number[] };
  /** Those of video `i` end at `markEnds[i]`. */
  marks: Uint32Array;
  markEnds: number[];
}

/** A mark is a landmark cut down to 24 bits of its key, over 8 bits of its place in the video. */
const PLACE_BITS = 8;
const PLACE_MASK = 2 ** PLACE_BITS - 1;
/** A stopped download still states the whole file's duration, give or take a frame or two. */
const SAME_DURATION_SECONDS = 0.25;

export function probeOf(hash: VideoHash, settings: SearchSettings): Probe {
  const { table, still } = viewsOf([hash]);
  const scan = { queries: toProbes(table, 0, still.length), queryStill: still, limits: limitsAt(settings.tolerance) };
  const markKeys = new Uint8Array(2 ** (32 - PLACE_BITS) / 8);
  for (const mark of marksOf(hash)) markKeys[mark >>> (PLACE_BITS + 3)] |= 1 << ((mark >>> PLACE_BITS) & 7);
  return { hash, settings, key: fingerprintKey(hash.fingerprint), scan, markKeys };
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

  near(probe: Probe): VideoHash[] {
    const index = this.index();
    const { hash, settings } = probe;
    const alike = withLikeHashes(index, probe);
    return index.videos.filter((video, i) => {
      if (!haveSimilarDurations(video.durationSeconds, hash.durationSeconds, settings)) return false;
      const isNear = index.keys[i] === probe.key || alike.has(i) || sharesMoments(index, i, probe);
      return (isNear || mayBeCutShort(video, hash)) && this.#videos.has(video);
    });
  }
}

function indexOf(videos: VideoHash[]): Index {
  const marksOfEach = videos.map(marksOf);
  const marks = new Uint32Array(marksOfEach.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  const markEnds = marksOfEach.map((own) => {
    marks.set(own, end);
    return (end += own.length);
  });
  const keys = Float64Array.from(videos, ({ fingerprint }) => fingerprintKey(fingerprint));
  return { videos, keys, views: viewsOf(videos), marks, markEnds };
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

function marksOf({ fingerprint }: VideoHash): Uint32Array {
  const landmarks = landmarksOf(fingerprint);
  const marks = new Uint32Array(landmarks.length / LANDMARK_INTS);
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
function sharesMoments({ marks, markEnds }: Index, video: number, { markKeys }: Probe): boolean {
  let firstPlace = -1;
  for (let at = video === 0 ? 0 : markEnds[video - 1], end = markEnds[video]; at < end; at++) {
    const mark = marks[at];
    if ((markKeys[mark >>> (PLACE_BITS + 3)] & (1 << ((mark >>> PLACE_BITS) & 7))) === 0) continue;
    if (firstPlace < 0) firstPlace = mark & PLACE_MASK;
    else if (firstPlace !== (mark & PLACE_MASK)) return true;
  }
  return false;
}

function mayBeCutShort(a: VideoHash, b: VideoHash): boolean {
  return (a.damaged || b.damaged) && Math.abs(a.durationSeconds - b.durationSeconds) <= SAME_DURATION_SECONDS;
}
