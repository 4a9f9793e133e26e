import type { VideoHash } from '../../fingerprint/video-hash.js';
import { compareHashes } from '../../match/compare.js';
import { DEFAULT_SEARCH_TOLERANCE, haveSimilarDurations, searchSettings } from '../../match/options.js';
import type { Addition, FileDetails, Match, SearchOptions } from '../../match/types.js';
import { VidtwinError } from '../../util/errors.js';
import type { Depth } from '../../verify/inspector.js';
import type { Inspections, Pair, PairOutcome } from '../inspections.js';

/** Two videos that belong together, as far as was looked. */
export interface Kinship {
  verdict: 'copy' | 'version';
  verified: boolean;
  match: Match;
  a: { additions: Addition[]; details?: FileDetails };
  b: { additions: Addition[]; details?: FileDetails };
  lead: number;
}

export interface Judging {
  inspections: Inspections;
  /** For the hashes' own verdict. */
  search: SearchOptions;
  /** How much shorter a copy that was looked at may be. */
  reachPercent: number;
  canRead: (hash: VideoHash) => boolean;
  warn(message: string): void;
}

/** Looks at pairs, and falls back on their hashes where looking cannot tell. Nothing comes back for a pair that is apart. */
export async function judgePairs(pairs: Pair[], depth: Depth, judging: Judging): Promise<(Kinship | undefined)[]> {
  const { inspections, search, canRead } = judging;
  const isTwin = ([a, b]: Pair): boolean =>
    a.contentId === b.contentId && Buffer.compare(a.fingerprint, b.fingerprint) === 0;
  const isApart = new Set(pairs.filter(([a, b]) => search.keepApart?.(a, b)));
  const looked = pairs.filter(
    (pair) => !isApart.has(pair) && pair.every(canRead) && (depth === 'verify' || !isTwin(pair)),
  );
  const outcomes = await inspections.inspect(looked, depth);
  const byPair = new Map(looked.map((pair, i) => [pair, outcomes[i]]));
  return pairs.map((pair) => (isApart.has(pair) ? undefined : kinshipOf(pair, byPair.get(pair), judging)));
}

export function kinshipOf(
  pair: Pair,
  outcome: PairOutcome | undefined,
  judging: Omit<Judging, 'inspections' | 'canRead'>,
): Kinship | undefined {
  const [a, b] = pair;
  const { search, reachPercent, warn } = judging;
  if (outcome instanceof VidtwinError) warn(`could not look closely: ${outcome.message}`);
  else if (outcome && 'match' in outcome) {
    const reach = searchSettings({ ...search, durationTolerancePercent: reachPercent });
    const isInReach = haveSimilarDurations(a.durationSeconds, b.durationSeconds, reach);
    if (isInReach && outcome.match.distance <= reach.tolerance) return outcome;
  }
  // Whoever asks for a loose tolerance wants to see more than true copies.
  const isRefuted = outcome !== undefined && 'verdict' in outcome && outcome.verdict === 'different';
  if (isRefuted && searchSettings(search).tolerance <= DEFAULT_SEARCH_TOLERANCE) return undefined;
  const { matches, ...match } = compareHashes(a, b, { ...search, keepApart: undefined });
  if (!matches || (isRefuted && match.distance <= DEFAULT_SEARCH_TOLERANCE)) return undefined;
  const { missingSeconds, extraSeconds } = match as Match;
  const sides = {
    a: { additions: fromHeaders(a, b, missingSeconds) },
    b: { additions: fromHeaders(b, a, extraSeconds) },
  };
  return { verdict: 'copy', verified: false, match: match as Match, ...sides, lead: 0 };
}

/** Bars and padding alone can add this many pixels. */
const MORE_PIXELS = 1.5;

function fromHeaders(own: VideoHash, other: VideoHash, ownSeconds: number): Addition[] {
  const found: [Addition['kind'], boolean, string][] = [
    ['footage', ownSeconds > 0, 'it has footage that the other copy lacks'],
    ['sound', own.audioTracks > other.audioTracks, 'it has more sound tracks than the other copy'],
    ['subtitles', own.subtitleTracks > other.subtitleTracks, 'it has more subtitle tracks than the other copy'],
    ['picture', own.hdr && !other.hdr, 'it is HDR, and the other copy is not'],
    [
      'picture',
      own.width * own.height > MORE_PIXELS * other.width * other.height,
      'it has more pixels than the other copy',
    ],
  ];
  return found.filter(([, isSo]) => isSo).map(([kind, , reason]) => ({ kind, reason }));
}
