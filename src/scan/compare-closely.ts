import { factsOf, type VideoHash } from '../fingerprint/video-hash.js';
import { compareHashes } from '../match/compare.js';
import { DEFAULT_SEARCH_TOLERANCE, haveSimilarDurations, reachPercentOf, searchSettings } from '../match/options.js';
import type { Comparison, GroupFile } from '../match/types.js';
import { warnerOf, type ScanOptions } from './options.js';
import { ownFields } from './settle/settle.js';
import { kinshipOf } from './settle/verdicts.js';
import { verifyPairs } from './verify-pairs.js';

/** `adds` is what `b` has and `a` lacks. Each file has its own too. */
export type CloseComparison = Comparison &
  Pick<GroupFile, 'adds' | 'additions' | 'verified'> & {
    a: GroupFile;
    b: GroupFile;
    /** The two share their footage, but neither can replace the other. */
    isVersion?: true;
    /** Why looking at the files themselves found no match. */
    closerLook?: string;
  };

/** Judges two files as a scan would, had it nominated them. */
export async function compareClosely(a: VideoHash, b: VideoHash, options: ScanOptions): Promise<CloseComparison> {
  const { tolerance = DEFAULT_SEARCH_TOLERANCE, durationTolerancePercent } = options;
  const search = { tolerance, durationTolerancePercent };
  const reachPercent = reachPercentOf(search);
  const reach = { tolerance, durationTolerancePercent: reachPercent };
  const isInReach = haveSimilarDurations(a.durationSeconds, b.durationSeconds, searchSettings(reach));
  const [outcome] = isInReach ? await verifyPairs([[a, b]], options, options.verify ? 'verify' : 'look') : [];
  const kinship = kinshipOf([a, b], outcome, { search, reachPercent, warn: warnerOf(options) });
  if (!kinship) {
    const byHashes = compareHashes(a, b, isInReach ? search : reach);
    const closerLook = outcome && 'verdict' in outcome && 'reason' in outcome ? outcome.reason : undefined;
    const isByLook =
      byHashes.matches || !haveSimilarDurations(a.durationSeconds, b.durationSeconds, searchSettings(search));
    const reason = (isByLook && closerLook) || ('reason' in byHashes ? byHashes.reason : '');
    return { a: factsOf(a), b: factsOf(b), matches: false, distance: byHashes.distance, reason, closerLook };
  }
  const { match, verdict, verified } = kinship;
  const files = { a: { ...factsOf(a), ...ownFields(kinship, 'a') }, b: { ...factsOf(b), ...ownFields(kinship, 'b') } };
  const found = { ...files, ...match, adds: files.b.adds, additions: files.b.additions, verified };
  if (verdict === 'copy') return { matches: true, ...found };
  const how = [
    match.differences.includes('sound') && 'other sound',
    match.differences.includes('recut') && 'another cut',
  ];
  return {
    matches: false,
    isVersion: true,
    reason: `they are versions of one video, with ${how.filter(Boolean).join(' and ')}`,
    ...found,
  };
}
