import type { KeepApart } from '../store/decisions/store.js';
import { reasonOf } from '../files/disk.js';
import type { Surroundings } from '../files/places-around.js';
import { decodeFingerprint } from '../fingerprint/fingerprint-format.js';
import { decodeSketch } from '../fingerprint/sound-sketch.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import type { Addition } from '../match/types.js';
import { objectionToHardLink } from '../quarantine/link.js';
import type { LinkKind } from '../quarantine/move-record.js';
import { SAME_FILE } from '../quarantine/snapshot.js';
import { formatCount } from '../util/units.js';
import { hashOf, type Copy } from './copies.js';

/** The rules that hold a file back before any of it is decoded. */

export interface RuleContext {
  surroundings: Surroundings;
  keepApart: KeepApart | undefined;
  link: LinkKind | undefined;
  /** The identities of the files that the report's symbolic links lead to. */
  linkTargets: Set<string>;
}

/** Why a copy stays, whichever copy is kept. */
export async function protectionOf(copy: Copy, context: RuleContext): Promise<string | undefined> {
  const { live } = copy;
  if (copy.isQuarantined) return 'it is already in the quarantine';
  if (copy.isReference) return 'it is a reference';
  if (copy.isPartOrHost) return 'it is a part of another video, or holds one';
  if (!live) return 'it was offline when scanned';
  if (live.isSymbolicLink) return 'it is a symbolic link, so moving it frees no space';
  if (copy.isLinked || context.linkTargets.has(live.identity)) return 'a symbolic link points to it';
  const bond = await context.surroundings.bondOf(copy.path, hashOf(copy)?.durationSeconds ?? 0);
  return bond ?? (live.hardLinks > 1 ? 'it has other hard links, so moving it frees no space' : undefined);
}

/** Why no file may move because of this one. */
export function unfitnessOf(keeper: Copy): string | undefined {
  if (!keeper.live) return 'the kept copy was offline when scanned';
  if (keeper.damaged) return 'the kept copy is damaged';
  return keeper.expiringPlace && `the kept copy lies in ${keeper.expiringPlace}, where it will not last`;
}

/** Why `copy` may not move because of `keeper`, whatever they hold. */
export async function objectionToPair(
  copy: Copy,
  keeper: Copy,
  { keepApart, link }: RuleContext,
): Promise<string | undefined> {
  const [own, kept] = [copy.live, keeper.live];
  const unfitness = unfitnessOf(keeper);
  if (unfitness !== undefined || !own || !kept) return unfitness;
  if (own.identity === kept.identity) return SAME_FILE;
  if (keepApart?.(own, kept)) return 'it is marked as not a duplicate of the kept copy';
  return link === 'hard' ? objectionToHardLink(copy.path, keeper.path).catch(reasonOf) : undefined;
}

/**
 * The additions that headers and hashes prove. Sizes, durations and further tracks prove nothing: a copy may be upscaled, slowed
 * or padded, and a track may be silent or repeat another.
 */
export function additionsInHeaders(copy: Copy, keeper: Copy): Addition[] {
  const [own, kept] = [hashOf(copy), hashOf(keeper)];
  if (!own || !kept) return [];
  const found: (Addition | false)[] = [
    kept.audioTracks === 0 && isAudible(own) && { kind: 'sound', reason: 'it has sound, and the kept copy has none' },
    own.subtitleTracks > 0 &&
      kept.subtitleTracks === 0 && {
        kind: 'subtitles',
        reason: `it has ${formatCount(own.subtitleTracks, 'subtitle track')}, and the kept copy has none`,
      },
    own.hdr && !kept.hdr && { kind: 'picture', reason: 'it is HDR, and the kept copy is not' },
  ];
  return found.filter((addition) => addition !== false);
}

/** As far as the sketch shows, which covers only a stretch of the first track. */
function isAudible({ audioTracks, fingerprint }: VideoHash): boolean {
  return audioTracks > 0 && (decodeSketch(decodeFingerprint(fingerprint).sound)?.words.some(Boolean) ?? false);
}
