import { crc32 } from 'node:zlib';
import { fingerprintKey, isPartial, outlineOf, restlessnessOf } from '../../fingerprint/fingerprint-format.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { searchSettings } from '../../match/options.js';
import { landmarkKeys, sketchOf } from '../../match/sound.js';
import { finishNow } from '../../util/incremental.js';
import { Lists, type PackedLists } from '../../util/lists.js';
import { toTable, type Table } from '../candidates/hash-table.js';
import { marksOf } from '../candidates/marks.js';
import { LEAST_RESTLESSNESS } from '../nominate/by-shots.js';

/**
 * What tells whether a search might pair some videos with another. It is plain data in a few arrays, about a fifth of
 * the size of their hashes. All but `views` have one item for each video.
 */
export interface Shelf {
  durations: Float64Array;
  /** Equal for equal fingerprints. */
  prints: Float64Array;
  /** Equal for equal bytes, whatever their fingerprints. */
  contents: Uint32Array;
  damaged: Uint8Array;
  views: Table;
  marks: PackedLists;
  sounds: PackedLists;
}

export function toShelf(hashes: VideoHash[]): Shelf {
  const durations = Float64Array.from(hashes, ({ durationSeconds }) => durationSeconds);
  const [marks, sounds] = [new Lists(), new Lists()];
  for (const hash of hashes) {
    const sketch = sketchOf(hash);
    marks.add(isSoughtByMoments(hash) ? marksOf(hash.fingerprint, true) : []);
    sounds.add(sketch ? landmarkKeys(sketch) : []);
  }
  return {
    durations,
    prints: Float64Array.from(hashes, ({ fingerprint }) => fingerprintKey(fingerprint)),
    contents: Uint32Array.from(hashes, ({ contentId }) => crc32(contentId)),
    damaged: Uint8Array.from(hashes, ({ damaged }) => Number(damaged)),
    views: finishNow(toTable({ hashes, durations }, Uint32Array.from(hashes.keys()), searchSettings())),
    marks: marks.packed(),
    sounds: sounds.packed(),
  };
}

export function isSoughtByMoments({ fingerprint }: VideoHash): boolean {
  return isPartial(fingerprint) || restlessnessOf(outlineOf(fingerprint)) >= LEAST_RESTLESSNESS;
}
