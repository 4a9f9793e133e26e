import { byPath } from '../../files/paths.js';
import type { VideoHash } from '../../fingerprint/video-hash.js';
import { bestCopy, byHeaders } from '../../search/quality.js';
import { maxBy } from '../../util/statistics.js';
import type { Depth } from '../../verify/inspector.js';
import type { Pair } from '../inspections.js';
import { challenger, greatestAdvantage, type Member } from './keeper.js';
import { judgePairs, type Judging, type Kinship } from './verdicts.js';

/** A first file, with the copies and the versions that were found by looking at each beside it. */
export interface Arranged {
  keeper: VideoHash;
  members: Member[];
  versions: Member[];
}

/** Videos to be sorted into groups. */
export interface Family {
  videos: VideoHash[];
  /** Likely first files, best first. */
  favourites: VideoHash[];
}

/** How often a group may be rebuilt around a better copy. Twice is rare. */
const MOST_HANDOVERS = 3;
/** After this many groups, what is left of a family is parted as the hashes had it, so that the looks stay linear. */
const MOST_GROUPS = 6;

/** The best copy of each family takes all that are copies of it, then the best of the rest does, and so on. */
export async function arrange(
  families: Family[],
  hashGroups: VideoHash[][],
  depth: Depth,
  judging: Judging,
): Promise<Arranged[]> {
  const hashGroupOf = new Map(hashGroups.flatMap((group) => group.map((hash) => [hash, group])));
  const arranged: Arranged[] = [];
  for (let [left, round] = [families, 1]; left.length > 0; round++) {
    const found = await withBestKeepers(left, depth, judging);
    for (const one of found) arranged.push(one);
    left = left
      .flatMap(({ videos, favourites }, i) => {
        const taken = new Set([found[i].keeper, ...found[i].members.map(({ hash }) => hash)]);
        const rest = videos.filter((hash) => !taken.has(hash));
        if (round < MOST_GROUPS) return { videos: rest, favourites };
        const parts = round > MOST_GROUPS ? [] : [...new Set(rest.flatMap((hash) => [hashGroupOf.get(hash) ?? []]))];
        const isLeft = new Set(rest);
        return parts.map((part) => ({ videos: part.filter((hash) => isLeft.has(hash)), favourites }));
      })
      .filter(({ videos }) => videos.length > 1);
  }
  return arranged;
}

/** Handovers can go round in a circle, since a look may err. The keeper that is least outdone then takes the group. */
async function withBestKeepers(families: Family[], depth: Depth, judging: Judging): Promise<Arranged[]> {
  const keepers = families.map(
    ({ videos, favourites }) =>
      favourites.find((hash) => videos.includes(hash)) ?? bestCopy(videos.map(byHeaders)).hash,
  );
  const tried = families.map((): Arranged[] => []);
  for (let open = [...families.keys()]; open.length > 0;) {
    const found = await around(
      open.map((i) => ({ keeper: keepers[i], others: families[i].videos })),
      depth,
      judging,
    );
    open = open.filter((family, i) => {
      tried[family].unshift(found[i]);
      const next = challenger(found[i].keeper, found[i].members);
      if (!next || tried[family].some(({ keeper }) => keeper === next)) return false;
      keepers[family] = next;
      return tried[family].length <= MOST_HANDOVERS;
    });
  }
  return tried.map((all) => maxBy(all, ({ keeper, members }) => -greatestAdvantage(keeper, members))!);
}

/** Looks at each keeper beside each of its others, all in one batch. */
export async function around(
  groups: { keeper: VideoHash; others: VideoHash[] }[],
  depth: Depth,
  judging: Judging,
): Promise<Arranged[]> {
  const pairs = groups.map(({ keeper, others }) =>
    others.filter((hash) => hash !== keeper).map((hash): Pair => [keeper, hash]),
  );
  const kinships = await judgePairs(pairs.flat(), depth, judging);
  let taken = 0;
  return groups.map(({ keeper }, i) => {
    const related = pairs[i]
      .map(([, hash]) => ({ hash, kinship: kinships[taken++] }))
      .filter((member): member is { hash: VideoHash; kinship: Kinship } => member.kinship !== undefined)
      .sort((x, y) => x.kinship.match.distance - y.kinship.match.distance || byPath(x.hash, y.hash));
    const { keepApart } = judging.search;
    const members: Member[] = [];
    for (const member of related.filter(({ kinship }) => kinship.verdict === 'copy')) {
      if (!keepApart || !members.some(({ hash }) => keepApart(hash, member.hash))) members.push(member);
    }
    return { keeper, members, versions: related.filter(({ kinship }) => kinship.verdict === 'version') };
  });
}
