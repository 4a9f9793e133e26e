import { byPath } from '../../files/paths.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import type { Nomination } from '../../search/nominate/nominate.js';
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
  for (const [first, ...copies] of groups) for (const copy of copies) families.join(familyOf(first), familyOf(copy));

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
    const verdicts = await judgePairs(
      round.map(({ a, b }) => [a, b]),
      'look',
      judging,
    );
    round.forEach((nomination, i) => {
      if (verdicts[i]) families.join(familyOf(nomination.a), familyOf(nomination.b));
      else failed.push(nomination);
    });
    const tried = new Set(round);
    waiting = waiting.filter((nomination) => !tried.has(nomination));
  }
  return families.sets().map((members) => members.map((member) => videos[member]));
}
