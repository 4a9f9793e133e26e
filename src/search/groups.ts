import { byPath } from '../files/paths.js';
import { factsOf } from '../fingerprint/video-hash.js';
import type { Matcher } from './matcher.js';
import { bestCopy, byHeaders, type RankedCopy } from './quality.js';
import { toMatch, type Relation } from '../match/relation.js';
import type { MatchGroup } from '../match/types.js';
import type { Incremental } from '../util/incremental.js';

/** A video and those that match it directly. */
interface DirectMatches {
  centre: number;
  members: { video: number; relation: Relation }[];
}

type MeasuredCopy = RankedCopy & { video: number };

/** How often a group may be rebuilt around a better copy. Twice is rare. */
const MOST_HANDOVERS = 4;

/** Splits a cluster into groups. The best copy takes all that match it directly, then the best of the rest, and so on. */
export function* groupCluster(matcher: Matcher, cluster: number[]): Incremental<MatchGroup[]> {
  const { hashes } = matcher.library;
  const groups: MatchGroup[] = [];
  let left = cluster.map((video): MeasuredCopy => ({ video, ...byHeaders(hashes[video]) }));
  while (left.length > 1) {
    const videos = left.map(({ video }) => video);
    // Which copy is complete, or has the picture in a frame, shows only once they have been lined up.
    let matches = yield* gather(matcher, bestCopy(left).video, videos);
    for (const tried = [matches.centre]; tried.length <= MOST_HANDOVERS; tried.push(matches.centre)) {
      const { video } = bestCopy(measureCopies(matcher, matches));
      if (tried.includes(video)) break;
      matches = yield* gather(matcher, video, videos);
    }
    if (matches.members.length > 0) {
      const { video, reason } = bestCopy(measureCopies(matcher, matches));
      groups.push({
        ...toGroup(matcher, matches),
        keepReason: video === matches.centre ? reason : 'no other copy is clearly better',
      });
    }
    const taken = new Set([matches.centre, ...matches.members.map(({ video }) => video)]);
    left = left.filter(({ video }) => !taken.has(video));
  }
  return groups;
}

/** One group for each reference in the cluster that is matched. */
export function* groupByReference(matcher: Matcher, cluster: number[]): Incremental<MatchGroup[]> {
  const { hashes, isReference } = matcher.library;
  const others = cluster.filter((video) => !isReference[video]);
  const groups: MatchGroup[] = [];
  for (const reference of cluster.filter((video) => isReference[video])) {
    const matches = yield* gather(matcher, reference, others);
    if (matches.members.length > 0) groups.push({ reference: hashes[reference].path, ...toGroup(matcher, matches) });
  }
  return groups;
}

function* gather(matcher: Matcher, centre: number, videos: number[]): Incremental<DirectMatches> {
  const { hashes } = matcher.library;
  const { keepApart } = matcher.settings;
  const matching: DirectMatches['members'] = [];
  for (const video of videos) {
    const relation =
      hashes[video].path === hashes[centre].path && hashes[video].contentId === hashes[centre].contentId
        ? undefined
        : matcher.relation(centre, video);
    if (relation && !keepApart?.(hashes[centre], hashes[video])) matching.push({ video, relation });
    yield 0;
  }
  matching.sort((a, b) => a.relation.distance - b.relation.distance || byPath(hashes[a.video], hashes[b.video]));
  if (!keepApart) return { centre, members: matching };
  const members: DirectMatches['members'] = [];
  for (const member of matching) {
    if (!members.some(({ video }) => keepApart(hashes[video], hashes[member.video]))) members.push(member);
    yield 0;
  }
  return { centre, members };
}

function measureCopies({ library: { hashes } }: Matcher, { centre, members }: DirectMatches): MeasuredCopy[] {
  const measured = members.map(({ video, relation: { a, b, speed } }): MeasuredCopy => {
    return {
      video,
      hash: hashes[video],
      picture: b,
      extraSeconds: b.ownSeconds * speed - a.ownSeconds,
      breadth: a.shared / b.shared,
      speed,
    };
  });
  const picture = members[0]?.relation.a ?? { width: 1, height: 1 };
  return [{ video: centre, hash: hashes[centre], picture, extraSeconds: 0, breadth: 1, speed: 1 }, ...measured];
}

function toGroup({ library: { hashes } }: Matcher, { centre, members }: DirectMatches): MatchGroup {
  const copies = members.map(({ video, relation }) => ({
    ...factsOf(hashes[video]),
    ...toMatch(hashes[centre], hashes[video], relation),
  }));
  return { files: [factsOf(hashes[centre]), ...copies] };
}
