import { basename, dirname, extname, join } from 'node:path';
import type { VideoFacts, VideoHash } from '../fingerprint/video-hash.js';
import type { ReportSettings } from '../report/report.js';
import { compareHashes } from '../match/compare.js';
import { DEFAULT_SEARCH_TOLERANCE } from '../match/options.js';
import { formatCount, formatDuration } from '../util/units.js';
import { hashOf, type Copy } from './copies.js';
import { namesIn, askedOnce } from '../files/disk.js';
import type { KeepRule } from './keeper.js';

export type WarningFinder = (copy: Copy, keeper: Copy, groupPaths: Set<string>) => Promise<string[]>;

/** Bars and padding alone can add this many pixels. */
const SHARPER_PIXEL_RATIO = 1.5;

/** Finds what a copy has that its keeper lacks, and what makes their match doubtful. Each folder is listed once. */
export function warningFinder(settings: Partial<ReportSettings>, rule: KeepRule): WarningFinder {
  // Whoever keeps the smallest has chosen to give up resolution.
  const mindResolution = rule !== 'smallest';
  const companionsIn = askedOnce(indexByStem);
  const companionsOf = async (path: string): Promise<{ path: string; ending: string }[]> => {
    const stem = basename(path, extname(path)).toLowerCase();
    const names = (await companionsIn(dirname(path))).get(stem) ?? [];
    return names.map((name) => ({ path: join(dirname(path), name), ending: name.toLowerCase().slice(stem.length) }));
  };
  return async (copy, keeper, groupPaths) => {
    const [own, kept] = [hashOf(copy), hashOf(keeper)];
    const warnings =
      own && kept ? [...compareFacts(own, kept, mindResolution), ...doubtsAbout(own, kept, settings)] : [];
    const keptEndings = new Set((await companionsOf(keeper.path)).map(({ ending }) => ending));
    const lacking = (await companionsOf(copy.path))
      .filter(({ path, ending }) => !groupPaths.has(path) && !keptEndings.has(ending))
      .map(({ path }) => basename(path));
    if (lacking.length > 0)
      warnings.push(`it has files beside it that the kept copy lacks: ${lacking.sort().join(', ')}`);
    if (copy.live!.hardLinks > 1) warnings.push('it has other hard links, which go on using its space');
    return warnings;
  };
}

function compareFacts(own: VideoFacts, kept: VideoFacts, mindResolution: boolean): string[] {
  const more = (kind: string, mine: number, theirs: number): string | false =>
    mine > theirs && `it has ${formatCount(mine, `${kind} track`)}, and the kept copy has ${theirs || 'none'}`;
  const isSharper = own.width * own.height > kept.width * kept.height * SHARPER_PIXEL_RATIO;
  return [
    more('audio', own.audioTracks, kept.audioTracks),
    more('subtitle', own.subtitleTracks, kept.subtitleTracks),
    own.hdr && !kept.hdr && 'it is HDR, and the kept copy is not',
    mindResolution &&
      isSharper &&
      `it is ${own.width}x${own.height}, and the kept copy is ${kept.width}x${kept.height}`,
  ].filter((warning) => warning !== false);
}

function doubtsAbout(own: VideoHash, kept: VideoHash, settings: Partial<ReportSettings>): string[] {
  if (own.contentId === kept.contentId) return [];
  const { tolerance = 0, durationTolerancePercent, spanSeconds = Infinity } = settings;
  const isLoose =
    tolerance > DEFAULT_SEARCH_TOLERANCE && !compareHashes(kept, own, { durationTolerancePercent }).matches;
  return [
    isLoose && `it matches at the scan's tolerance of ${tolerance}, but not at the default`,
    spanSeconds < own.durationSeconds && `only ${formatDuration(spanSeconds)} of it was compared`,
  ].filter((doubt) => doubt !== false);
}

/** `film.en.srt` is listed under `film` and under `film.en`. */
async function indexByStem(folder: string): Promise<Map<string, string[]>> {
  const index = new Map<string, string[]>();
  for (const name of await namesIn(folder).catch(() => [])) {
    const lowerCase = name.toLowerCase();
    for (const { index: dot } of lowerCase.matchAll(/\./g)) {
      const stem = lowerCase.slice(0, dot);
      if (!index.get(stem)?.push(name)) index.set(stem, [name]);
    }
  }
  return index;
}
