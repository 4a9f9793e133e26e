import type { VideoHash } from '../fingerprint/video-hash.js';
import type { LocalHasherOptions } from '../hashing/local-hasher.js';
import { compareHashes } from '../match/compare.js';
import type { Addition } from '../match/types.js';
import type { InspectedSide, Inspector } from './inspector.js';

/** Inspects from the hashes alone. */
export function createLocalInspector(options: LocalHasherOptions = {}): Promise<Inspector> {
  void options;
  const side = (own: VideoHash, other: VideoHash, seconds: number): InspectedSide => {
    const found: (Addition | false)[] = [
      seconds > 0 && { kind: 'footage', reason: 'it has footage that the other copy lacks' },
      own.audioTracks > other.audioTracks && { kind: 'sound', reason: 'it has sound that the other copy lacks' },
      own.subtitleTracks > other.subtitleTracks && { kind: 'subtitles', reason: 'it has more subtitles' },
      own.height > other.height && { kind: 'picture', reason: 'it has more detail than the other copy' },
    ];
    const details = { audioLanguages: [], subtitleLanguages: [], chapters: 0 };
    return { additions: found.filter((item) => item !== false), details };
  };
  return Promise.resolve({
    inspect(a, b) {
      const match = compareHashes(a, b);
      if (!match.matches) return Promise.resolve({ verdict: 'different', verified: false, reason: match.reason });
      const sides = { a: side(a, b, match.missingSeconds), b: side(b, a, match.extraSeconds) };
      return Promise.resolve({ verdict: 'copy', verified: false, match, ...sides, lead: 0 });
    },
    close: () => Promise.resolve(),
  });
}
