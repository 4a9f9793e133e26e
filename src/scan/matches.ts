import { createHash } from 'node:crypto';
import { dirname } from 'node:path';
import type { Cache } from '../store/cache/cache.js';
import { VidtwinError } from '../util/errors.js';
import { modifiedMsOf, type FoundFile } from '../files/file-state.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { searchInBackground } from '../search/search.js';
import type { MatchGroup, PartsResult, SearchOptions, Version } from '../match/types.js';
import type { OfflineFile } from './offline.js';
import { Inspections } from './inspections.js';
import { warnerOf, type ScanOptions } from './options.js';
import { settle } from './settle/settle.js';
import { thickenHashes } from './thin-hashes.js';
import type { Entry } from './cache-lookup.js';
import type { ReportSettings } from '../report/report.js';

/** All absolute. */
export interface Roots {
  paths: string[];
  refs: string[];
  listed: string[];
}

/** A file that takes part in the search. */
export interface Video {
  hash: VideoHash;
  /** Absent for one that is offline. */
  entry?: Entry;
  modifiedMs: number;
  isReference: boolean;
  isOffline: boolean;
  /** A scanned symbolic link points to it. */
  isLinkTarget?: boolean;
  /** Offline and outside the roots: reported only beside a video that was asked about. */
  isBystander: boolean;
}

export interface Matches {
  groups: MatchGroup[];
  versions: Version[];
  parts?: PartsResult;
  /** Pairs that the user has marked as not duplicates. */
  ignored: string[][];
  /** Sets of paths that were weighed together, whatever came of it. */
  linked: string[][];
}

/** What becomes of the search's snapshot. */
export interface Remembering {
  /** With `false`, it is neither read nor saved, as befits a few files of a large library. */
  remember?: boolean;
  /** The videos are only some of those that the roots hold, so it is read but not saved. */
  isPart?: boolean;
}

interface MatchOptions extends ScanOptions, Remembering, Pick<SearchOptions, 'keepApart'> {
  roots: Roots;
  settings: ReportSettings;
}

/** By path. With references, whatever is offline and not under a scanned path counts as one of them. */
export function videosOf(
  present: (Entry & { isReference: boolean; isLinkTarget?: boolean })[],
  offline: OfflineFile[],
  roots: Roots,
): Map<string, Video> {
  const videos = new Map<string, Video>();
  const add = ({ path, state }: FoundFile, video: Omit<Video, 'modifiedMs'>): unknown =>
    videos.set(path, { ...video, modifiedMs: modifiedMsOf(state) });
  for (const entry of present) {
    const { outcome: hash, isReference, isLinkTarget } = entry;
    if (hash && !(hash instanceof VidtwinError))
      add(entry, { hash, entry, isReference, isLinkTarget, isOffline: false, isBystander: false });
  }
  const [scanned, refs] = [new Set([...roots.paths, ...roots.listed]), new Set(roots.refs)];
  for (const file of offline) {
    const root = nearestRoot(file.path, (path) => refs.has(path) || scanned.has(path));
    const isReference = refs.size > 0 && (root === undefined || refs.has(root));
    add(file, { hash: file.hash, isReference, isOffline: true, isBystander: root === undefined });
  }
  return videos;
}

export async function findMatches(videos: Map<string, Video>, cache: Cache, options: MatchOptions): Promise<Matches> {
  const { roots, settings, remember = true, isPart, signal, onProgress } = options;
  const ignored = new Set<string>();
  const keepApart: SearchOptions['keepApart'] =
    options.keepApart &&
    ((a, b) => options.keepApart!(a, b) && Boolean(ignored.add([a.path, b.path].sort().join('\0'))));
  const hashesOf = (isReference: boolean): VideoHash[] =>
    [...videos.values()].filter((video) => video.isReference === isReference).map(({ hash }) => hash);
  const hashes = hashesOf(false);
  const references = roots.refs.length > 0 ? hashesOf(true) : undefined;
  const progressOf = (phase: 'searching' | 'parts'): ((share: number) => void) => {
    const report = (share: number): void =>
      onProgress?.({ phase, done: Math.floor(share * videos.size), total: videos.size });
    report(0);
    return report;
  };
  const isAskedAbout = ({ path }: { path: string }): boolean => !videos.get(path)?.isBystander;

  const { refs, ...choices } = settings;
  const key = {
    options: JSON.stringify({ ...choices, hasReferences: refs.length > 0 }),
    roots: createHash('sha256')
      .update(JSON.stringify([roots.paths.toSorted(), refs.toSorted()]))
      .digest('hex'),
  };
  const remembered = remember ? cache.read(({ searches }) => searches.best(key)) : undefined;
  // Unless the user says otherwise, the hashes alone are trusted only between videos of much the same length.
  const search = {
    tolerance: settings.tolerance,
    durationTolerancePercent: options.durationTolerancePercent,
    keepApart,
  };
  const reachPercent = settings.durationTolerancePercent;
  const common = { references, keepApart, signal };
  const { snapshot, ...found } = await searchInBackground(hashes, {
    ...common,
    ...search,
    reachPercent: settings.tolerance > 0 ? reachPercent : undefined,
    snapshot: remembered,
    onProgress: progressOf('searching'),
  });
  if (remember && !isPart && snapshot !== remembered) cache.write(({ searches }) => searches.save(key, snapshot));
  cache.commit();
  if (await thickenHashes(videos, found.nominations, cache, options)) return findMatches(videos, cache, options);

  const videoOf = ({ path }: { path: string }): Video => videos.get(path)!;
  // A look from the cache is as good as the hashes beside it. A check must be of the file as it is now.
  const inspections = new Inspections(cache, options, options.verify ? undefined : (path) => videos.get(path)?.entry);
  const { groups, versions } = await settle(
    {
      groups: found.groups.filter(({ files }) => files.some(isAskedAbout)),
      nominations: found.nominations,
      hashOf: (path) => videoOf({ path }).hash,
      isReference: references && ((hash) => videoOf(hash).isReference),
    },
    options.verify ? 'verify' : 'look',
    { inspections, search, reachPercent, canRead: (hash) => !videoOf(hash).isOffline, warn: warnerOf(options) },
  ).finally(() => inspections.close());
  const linked = [...found.clusters, ...found.nominations.map(({ a, b }) => [a, b])];
  const matches = {
    groups,
    versions,
    ignored: [...ignored].map((pair) => pair.split('\0')),
    linked: linked.map((some) => some.map(({ path }) => path)),
  };
  if (!options.parts) return matches;

  const { searchPartsInBackground } = await import('../search/parts/search-parts.js');
  // An offline video may have been cached without a timeline.
  const hasTimeline = ({ timeline }: VideoHash): boolean => timeline !== undefined;
  const { overlaps, sharedStretches } = await searchPartsInBackground(hashes.filter(hasTimeline), {
    ...common,
    references: references?.filter(hasTimeline),
    groups: [...found.groups, ...groups],
    onProgress: progressOf('parts'),
  });
  const parts = {
    overlaps: overlaps.filter(({ a, b }) => isAskedAbout(a) || isAskedAbout(b)),
    sharedStretches: sharedStretches.filter(({ files }) => files.some(isAskedAbout)),
  };
  return { ...matches, parts };
}

function nearestRoot(path: string, isRoot: (path: string) => boolean): string | undefined {
  if (isRoot(path)) return path;
  return dirname(path) === path ? undefined : nearestRoot(dirname(path), isRoot);
}
