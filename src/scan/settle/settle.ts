import { byPath } from '../../files/paths.js';
import { factsOf, type VideoHash } from '../../fingerprint/video-hash.js';
import { ADDITION_KINDS, type GroupFile, type MatchGroup, type Version } from '../../match/types.js';
import type { Nomination } from '../../search/nominate/nominate.js';
import type { Depth } from '../../verify/inspector.js';
import { around, arrange, type Arranged } from './arrange.js';
import { findFamilies } from './families.js';
import { keepReason, type Member } from './keeper.js';
import type { Judging, Kinship } from './verdicts.js';

export interface Settled {
  groups: MatchGroup[];
  versions: Version[];
}

export interface Found {
  groups: MatchGroup[];
  nominations: Nomination[];
  hashOf(path: string): VideoHash;
  /** Present when there are references. */
  isReference?: (hash: VideoHash) => boolean;
}

/** Looks closer at what a search found: to settle its doubtful pairs, to choose each keeper, and to see what each copy adds. */
export async function settle(found: Found, depth: Depth, judging: Judging): Promise<Settled> {
  // A group around a file that is out of reach stays as its hashes have it.
  const isOpen = ({ files }: MatchGroup): boolean => judging.canRead(found.hashOf(files[0].path));
  const closed = found.groups.filter((group) => !isOpen(group));
  const groups = found.groups.filter(isOpen).map(({ files }) => files.map(({ path }) => found.hashOf(path)));
  const inClosed = new Set(found.isReference ? [] : closed.flatMap(({ files }) => files.map(({ path }) => path)));
  const nominations = found.nominations.filter(({ a, b }) =>
    [a, b].every((hash) => judging.canRead(hash) && !inClosed.has(hash.path)),
  );

  const arranged = found.isReference
    ? await byReference(groups, nominations, found.isReference, depth, judging)
    : await byFamily(groups, nominations, depth, judging);
  const copies = new Set(found.isReference ? [] : arranged.flatMap(({ members }) => members.map(({ hash }) => hash)));
  const settled = arranged
    .filter(({ members }) => members.length > 0)
    .map((group) => toGroup(group, found.isReference !== undefined));
  return {
    groups: [...closed, ...settled].sort(({ files: [a] }, { files: [b] }) => byPath(a, b)),
    versions: arranged
      .flatMap(({ keeper, versions }) =>
        versions.filter(({ hash }) => !copies.has(hash)).map((version) => toVersion(keeper, version)),
      )
      .sort(byFilesOfVersion),
  };
}

export const byFilesOfVersion = (x: Version, y: Version): number => byPath(x.a, y.a) || byPath(x.b, y.b);

async function byFamily(
  groups: VideoHash[][],
  nominations: Nomination[],
  depth: Depth,
  judging: Judging,
): Promise<Arranged[]> {
  const families = await findFamilies(groups, nominations, judging);
  const looked = await arrange(
    families.map((videos) => ({ videos, favourites: [] })),
    groups,
    'look',
    judging,
  );
  if (depth === 'look') return looked;
  const ranks = new Map(looked.map(({ keeper }, i) => [keeper, i]));
  const favouritesIn = (videos: VideoHash[]): VideoHash[] =>
    videos.filter((hash) => ranks.has(hash)).sort((a, b) => ranks.get(a)! - ranks.get(b)!);
  return arrange(
    families.map((videos) => ({ videos, favourites: favouritesIn(videos) })),
    groups,
    depth,
    judging,
  );
}

async function byReference(
  groups: VideoHash[][],
  nominations: Nomination[],
  isReference: (hash: VideoHash) => boolean,
  depth: Depth,
  judging: Judging,
): Promise<Arranged[]> {
  const others = new Map(groups.map(([reference, ...copies]) => [reference, new Set(copies)]));
  for (const { a, b } of nominations) {
    const [reference, other] = isReference(a) ? [a, b] : [b, a];
    others.set(reference, (others.get(reference) ?? new Set<VideoHash>()).add(other));
  }
  const looked = await around(
    [...others].map(([keeper, some]) => ({ keeper, others: [...some] })),
    'look',
    judging,
  );
  const related = looked.map(({ keeper, members, versions }) => ({
    keeper,
    others: [...members, ...versions].map(({ hash }) => hash),
  }));
  return depth === 'look' ? looked : around(related, depth, judging);
}

function toGroup({ keeper, members }: Arranged, isReference: boolean): MatchGroup {
  const details = members.find(({ kinship }) => kinship.a.details)?.kinship.a.details;
  const files: GroupFile[] = [
    { ...factsOf(keeper), ...(details && { details }) },
    ...members.map(({ hash, kinship }) => ({ ...factsOf(hash), ...kinship.match, ...ownFields(kinship, 'b') })),
  ];
  return isReference
    ? { reference: keeper.path, files, keepReason: 'it is a reference' }
    : { files, keepReason: keepReason(keeper, members) };
}

function toVersion(keeper: VideoHash, { hash, kinship }: Member): Version {
  const { differences, segments } = kinship.match;
  const b = { ...factsOf(hash), ...kinship.match, ...ownFields(kinship, 'b') };
  return { a: { ...factsOf(keeper), ...ownFields(kinship, 'a') }, b, differences, segments };
}

export function ownFields(
  kinship: Kinship,
  side: 'a' | 'b',
): Pick<GroupFile, 'adds' | 'additions' | 'verified' | 'details'> {
  const { additions, details } = kinship[side];
  const adds = ADDITION_KINDS.filter((kind) => additions.some((addition) => addition.kind === kind));
  return { adds, additions, verified: kinship.verified, ...(details && { details }) };
}
