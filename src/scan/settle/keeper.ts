import { isExpiringPlace } from '../../files/places.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { ADDITION_KINDS } from '../../match/types.js';
import { bestCopy, byHeaders } from '../../search/quality.js';
import type { Kinship } from './verdicts.js';

export interface Member {
  hash: VideoHash;
  /** As a copy of the group's first file. */
  kinship: Kinship;
}

/**
 * Where each has something of its own, the first place goes to the better picture, unless the other has far more
 * footage. A little more is as a rule an ident or an end card. A doubt about footage means damage.
 */
const WEIGHTS = { replaces: 100, picture: 4, muchFootage: 6, doubtedFootage: 7, other: 1 };
const MUCH_FOOTAGE_SHARE = 0.3;

/** Above 0 when a copy would make a better first file than the present one, and 0 for a tie. */
export function advantage(keeper: VideoHash, { hash, kinship }: Member): number {
  const isFit = (one: VideoHash): number => 2 * Number(!isExpiringPlace(one.path)) + Number(!one.damaged);
  if (isFit(hash) !== isFit(keeper)) return (isFit(hash) - isFit(keeper)) * Infinity;
  const { a, b, lead, match } = kinship;
  const weightOf = ({ additions }: Kinship['a'], ownSeconds: number, { durationSeconds }: VideoHash): number => {
    const footage =
      ownSeconds === 0
        ? WEIGHTS.doubtedFootage
        : ownSeconds >= MUCH_FOOTAGE_SHARE * durationSeconds
          ? WEIGHTS.muchFootage
          : WEIGHTS.other;
    return additions.reduce(
      (total, { kind }) => total + (kind === 'footage' ? footage : WEIGHTS.other),
      additions.length > 0 ? WEIGHTS.replaces : 0,
    );
  };
  return weightOf(b, match.extraSeconds, hash) - weightOf(a, match.missingSeconds, keeper) + WEIGHTS.picture * lead;
}

/** How far the first file is outdone by any of its copies. 0 if by none. */
export function greatestAdvantage(keeper: VideoHash, members: Member[]): number {
  return members.reduce((most, member) => Math.max(most, advantage(keeper, member)), 0);
}

/** The copy that should take the first place, if any should. */
export function challenger(keeper: VideoHash, members: Member[]): VideoHash | undefined {
  const most = greatestAdvantage(keeper, members);
  const leaders = members.filter((member) => advantage(keeper, member) === most).map(({ hash }) => hash);
  const { hash } = bestCopy([...(most > 0 ? [] : [keeper]), ...leaders].map(byHeaders));
  return hash === keeper ? undefined : hash;
}

export function keepReason(keeper: VideoHash, members: Member[]): string {
  const unfit = members.filter((member) => advantage(keeper, member) === -Infinity);
  const reasons = members.flatMap(({ kinship: { a, b } }) =>
    a.additions.filter(({ reason }) => !b.additions.some((other) => other.reason === reason)),
  );
  const own = ADDITION_KINDS.flatMap((kind) => reasons.find((addition) => addition.kind === kind)?.reason ?? []);
  if (own.length > 0 && unfit.length < members.length) {
    return own[0].replaceAll('the other copy', members.length > 1 ? 'another copy' : 'the other copy');
  }
  const { hash, reason } = bestCopy([keeper, ...members.map((member) => member.hash)].map(byHeaders));
  return hash === keeper ? reason : 'no copy has more detail, and it is the likeliest to be the source';
}
