import { checkHash, type VideoHash } from '../fingerprint/video-hash.js';
import { fingerprintProblem } from '../fingerprint/fingerprint-format.js';
import { VidtwinError } from '../util/errors.js';
import { formatDuration } from '../util/units.js';
import { UNRELATED } from './judge/finding.js';
import { haveSimilarDurations, searchSettings } from './options.js';
import { isDub, relate, toMatch } from './relation.js';
import type { Comparison, SearchOptions } from './types.js';

/** Says whether `b` is a copy of `a`, how it differs, or why it is not one. */
export function compareHashes(a: VideoHash, b: VideoHash, toleranceOrOptions?: number | SearchOptions): Comparison {
  checkHash('a', a);
  checkHash('b', b);
  const settings = searchSettings(toleranceOrOptions);
  const problem = fingerprintProblem(a.fingerprint) ?? fingerprintProblem(b.fingerprint);
  if (problem) throw new VidtwinError('BAD_HASH', problem, { path: (fingerprintProblem(a.fingerprint) ? a : b).path });
  if (!haveSimilarDurations(a.durationSeconds, b.durationSeconds, settings)) {
    const durations = `${formatDuration(a.durationSeconds)} and ${formatDuration(b.durationSeconds)}`;
    const reason = `their durations, ${durations}, differ by more than ${settings.durationTolerancePercent}%`;
    return { matches: false, distance: UNRELATED, reason };
  }
  const relation = relate(a.fingerprint, b.fingerprint, settings);
  const { distance } = relation;
  if (settings.keepApart?.(a, b)) return { matches: false, distance, reason: 'they were marked as not duplicates' };
  if (distance <= settings.tolerance && settings.tolerance < UNRELATED && isDub(a, b, relation))
    return { matches: false, ...toMatch(a, b, relation), reason: 'their pictures match, but their sound differs' };
  if (distance <= settings.tolerance) return { matches: true, ...toMatch(a, b, relation) };
  return { matches: false, distance, reason: relation.reason };
}
