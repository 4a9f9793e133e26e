import type { KeepApart } from '../store/decisions/store.js';
import { VidtwinError } from '../util/errors.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { ReportSettings } from '../report/report.js';
import { compareHashes } from '../match/compare.js';
import { formatDuration } from '../util/units.js';
import { hashOf, type Copy } from './copies.js';

/** Why a copy may not move. It is a problem when the report and the disk disagree, and not when a rule protects it. */
export interface Objection {
  reason: string;
  isProblem?: boolean;
}

export interface RuleContext {
  settings: Partial<ReportSettings>;
  keepApart: KeepApart | undefined;
  /** Of every group's keeper. */
  keeperIdentities: Set<string>;
  /** Of the files that earlier groups move. */
  movedIdentities: Set<string>;
}

/** Containers round durations, and pad them to the end of the last audio packet. */
const DURATION_SLACK_SECONDS = 1;

/** Every rule that can hold back `copy`. `isReportedMatch` says that the report claims that the two match. */
export function objectionToMoving(
  copy: Copy,
  keeper: Copy,
  isReportedMatch: boolean,
  context: RuleContext,
): Objection | undefined {
  const reason = protectionOf(copy, keeper, context);
  if (reason) return { reason };
  // The move itself then compares every byte.
  if (copy.live?.contentId === keeper.live?.contentId) return undefined;
  const [keeperHash, copyHash] = [hashOf(keeper), hashOf(copy)];
  if (keeperHash && copyHash) return objectionFromPictures(keeperHash, copyHash, isReportedMatch, context.settings);
  const failure = [copy.hash, keeper.hash].find((hash) => hash instanceof VidtwinError);
  return { reason: `it cannot be compared with the kept copy: ${failure?.message}`, isProblem: true };
}

function protectionOf(copy: Copy, keeper: Copy, context: RuleContext): string | undefined {
  if (copy.isQuarantined) return 'it is already in the quarantine';
  if (copy.isReference) return 'it is a reference';
  if (copy.isPartOrHost) return 'it is a part of another video, or holds one';
  if (!copy.live) return 'it was offline when scanned';
  if (!keeper.live) return 'the kept copy was offline when scanned';
  if (keeper.isDamaged) return 'the kept copy is damaged';
  if (copy.live.isSymbolicLink) return 'it is a symbolic link, so moving it frees no space';
  if (context.keeperIdentities.has(copy.live.identity)) return 'it is the copy that another group keeps';
  if (context.movedIdentities.has(copy.live.identity)) return 'it is listed more than once, and moves only once';
  return context.keepApart?.(copy.live, keeper.live) ? 'it is marked as not a duplicate of the kept copy' : undefined;
}

function objectionFromPictures(
  keeper: VideoHash,
  copy: VideoHash,
  isReportedMatch: boolean,
  { tolerance, durationTolerancePercent, skipSeconds, spanSeconds }: Partial<ReportSettings>,
): Objection | undefined {
  const comparison = compareHashes(keeper, copy, { tolerance, durationTolerancePercent });
  if (!comparison.matches) {
    return { reason: `it does not match the kept copy: ${comparison.reason}`, isProblem: isReportedMatch };
  }
  // A hash of one stretch cannot see a cut outside it, but the durations can.
  const isStretchOnly = Boolean(skipSeconds) || spanSeconds !== undefined;
  const longerBy = isStretchOnly ? copy.durationSeconds * comparison.speed - keeper.durationSeconds : 0;
  if (comparison.extraSeconds === 0 && longerBy <= DURATION_SLACK_SECONDS) return undefined;
  const lacking = formatDuration(Math.max(comparison.extraSeconds, longerBy, 1));
  return { reason: `the kept copy is a trimmed version that lacks ${lacking} of it` };
}
