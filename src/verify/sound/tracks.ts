import type { Addition } from '../../match/types.js';
import { merged, type Range } from '../../util/range.js';
import { maxBy } from '../../util/statistics.js';
import { formatDuration } from '../../util/units.js';
import { backwards, gapsBetween, totalSeconds, type Piece } from '../footage/pieces.js';
import { audibleSeconds, coverOf, type HeardTrack } from './cover.js';

export interface SoundSide {
  tracks: HeardTrack[];
  /** For each track. */
  channels: number[];
  /** Where it has pictures of its own. Sound there is part of that footage. */
  ownFootage: Range[];
}

export interface SoundFindings {
  additions: [Addition[], Addition[]];
  /** Each has sound where the other has another: a dub, or a commentary in place of the original. */
  differs: boolean;
}

/** Sound may start or end this much before or after the other's. */
const LOOSE_END_SECONDS = 1;
/** A track is stereo in fact, and not in name, from this width. Another is mono beside it at a tenth of its width. */
const STEREO = { leastWidth: 0.01, lostShare: 0.1 };
const STEREO_CHANNELS = 2;

/** Seeks every track of each file among those of the other, by content. */
export function compareSound(sides: [SoundSide, SoundSide], pieces: Piece[]): SoundFindings {
  const found = [ownSound(sides[0], sides[1], pieces), ownSound(sides[1], sides[0], backwards(pieces))];
  const additions = found.map((list) => list.map(({ reason }): Addition => ({ kind: 'sound', reason })));
  return {
    additions: [additions[0], additions[1]],
    differs: found.every((list) => list.some(({ isOther }) => isOther)),
  };
}

function ownSound(own: SoundSide, other: SoundSide, pieces: Piece[]): { reason: string; isOther?: boolean }[] {
  return own.tracks.flatMap((track, number) => {
    const name = own.tracks.length > 1 ? `its sound track ${number + 1}` : 'its sound';
    if (track.every(({ levels }) => levels.length === 0))
      return { reason: `${name} could not be decoded, so the other copy may lack it` };
    const claimed = merged([...pieces, ...own.ownFootage]);
    const beyond = audibleSeconds(track, gapsBetween(claimed, Infinity));
    if (audibleSeconds(track, pieces) + beyond === 0) return [];

    const covers = other.tracks.map((candidate, i) => ({ ...coverOf(track, candidate, pieces), candidate, i }));
    const best = maxBy(covers, ({ shared, i }) => shared + other.channels[i] / 100);
    if (!best || (best.shared === 0 && best.differing.length === 0 && best.unanswered.length > 0))
      return { reason: 'it has sound, and the other copy is silent' };
    const { shared, differing, unanswered, candidate, i } = best;
    if (differing.length > 0) {
      const where = shared > differing.length ? ` at ${formatDuration(differing[0].start)}` : '';
      return { reason: `${name}${where} is not in the other copy`, isOther: true };
    }
    if (totalSeconds(unanswered) > LOOSE_END_SECONDS)
      return { reason: `it has sound at ${formatDuration(unanswered[0].start)}, where the other copy has none` };
    if (beyond > LOOSE_END_SECONDS && outlasts(track, candidate, pieces))
      return { reason: `${name} goes on beyond the footage in common` };
    if (own.channels[number] > Math.max(other.channels[i], STEREO_CHANNELS))
      return { reason: `${name} has ${own.channels[number]} channels, and the other copy's has ${other.channels[i]}` };
    const [width, otherWidth] = [track, candidate].map((heard) => Math.max(...heard.map((bands) => bands.width)));
    const isWider = width >= STEREO.leastWidth && otherWidth < STEREO.lostShare * width;
    return isWider ? { reason: `${name} is in stereo, and the other copy's is mono` } : [];
  });
}

/** Whether sound before, between or after the pieces, as under a black screen, is missing from the other track. */
function outlasts(track: HeardTrack, candidate: HeardTrack, pieces: Piece[]): boolean {
  const gaps = gapsBetween(pieces, Infinity).map((gap): Piece => {
    return { ...gap, timing: (pieces.findLast(({ end }) => end <= gap.start) ?? pieces[0]).timing };
  });
  const { differing, unanswered } = coverOf(track, candidate, gaps);
  return totalSeconds([...differing, ...unanswered]) > LOOSE_END_SECONDS;
}
