import { byPath } from '../../files/paths.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import type { Nomination } from '../../search/nominate/nominate.js';
import { bestCopy, byHeaders } from '../../search/quality.js';
import type { Pair } from '../inspections.js';
import { DisjointSets } from '../../util/disjoint-sets.js';
import { judgePairs, type Judging } from './verdicts.js';

/** Looks that may fail before a family stops asking for more. So a library of look-alikes costs a few for each file. */
const FAILURES = { perFamily: 3, perPairOfFamilies: 2 };

/**
 * Joins the groups that the hashes found, and single videos, into families of copies and versions. Each round, every
 * family has its likeliest nomination looked at, so the result does not depend on which look ends first.
 */
export async function findFamilies(
  groups: VideoHash[][],
  nominations: Nomination[],
  judging: Judging,
): Promise<VideoHash[][]> {
  const videos = [...new Set([...groups.flat(), ...nominations.flatMap(({ a, b }) => [a, b])])].sort(byPath);
  const numbers = new Map(videos.map((hash, i) => [hash, i]));
  const families = new DisjointSets(videos.length);
  const familyOf = (hash: VideoHash): number => families.find(numbers.get(hash)!);
  const leaders = new Map<number, VideoHash>();
  const leaderOf = (hash: VideoHash): VideoHash => leaders.get(familyOf(hash)) ?? hash;
  const join = (members: VideoHash[]): void => {
    const { hash } = bestCopy(members.map(leaderOf).map(byHeaders));
    for (const member of members) families.join(familyOf(hash), familyOf(member));
    leaders.set(familyOf(hash), hash);
  };
  groups.forEach(join);

  const failed: Nomination[] = [];
  for (let waiting = nominations; waiting.length > 0;) {
    const counts = new Map<number | string, number>();
    const keysOf = ({ a, b }: Nomination): [number, number, string] => [
      familyOf(a),
      familyOf(b),
      [familyOf(a), familyOf(b)].sort().join(),
    ];
    for (const key of failed.flatMap(keysOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
    const isAsking = (family: number): boolean => (counts.get(family) ?? 0) < FAILURES.perFamily;
    waiting = waiting.filter((nomination) => {
      const [one, other, both] = keysOf(nomination);
      return (
        one !== other && (isAsking(one) || isAsking(other)) && (counts.get(both) ?? 0) < FAILURES.perPairOfFamilies
      );
    });
    const served = new Set<number>();
    const round = waiting.filter((nomination) => {
      const asking = [nomination.a, nomination.b]
        .map(familyOf)
        .filter((family) => isAsking(family) && !served.has(family));
      for (const family of asking) served.add(family);
      return asking.length > 0;
    });
    // A family's likeliest keeper will be looked at beside every member anyway, so it stands in at the first try.
    const pairs = round.map((nomination): Pair => {
      const { a, b } = nomination;
      return counts.has(keysOf(nomination)[2]) ? [a, b] : [leaderOf(a), leaderOf(b)];
    });
    const verdicts = await judgePairs(pairs, 'look', judging);
    round.forEach((nomination, i) => (verdicts[i] ? join(pairs[i]) : failed.push(nomination)));
    const tried = new Set(round.filter(({ a, b }, i) => pairs[i][0] === a && pairs[i][1] === b));
    waiting = waiting.filter((nomination) => !tried.has(nomination));
  }
  return families.sets().map((members) => members.map((member) => videos[member]));
}
