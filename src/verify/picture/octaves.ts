import { indices, median, sum } from '../../util/statistics.js';
import { compareOctaves, GRID, OCTAVES, type Octave } from './bands.js';
import type { CloseUps } from './measure.js';

/** Mean squares and the mean product of two pictures in one octave, in shades, with their contrast made equal. */
export interface Energies {
  aa: number;
  bb: number;
  ab: number;
}

export interface Measured {
  /** The finest first. They leave out the blocks where the pictures differ. */
  octaves: Energies[];
  /** The same with each frame left out in turn, if there are several. */
  withoutEach: Energies[][];
  /** In most frames, some part of one picture is not the other's: a logo, text, or a blurred patch. */
  differsLocally: boolean;
}

/** Local changes are sought in the finest octave that the two share this well, so that codecs cause few. */
const SHARED_COHERENCE = 0.8;
/** A block differs when its error is this share of its energy, this many times the usual error, and visible. */
const LOCAL = { shareOfEnergy: 0.42, multiple: 8, leastError: 6, lopsided: 2.5 };

export const coherenceOf = ({ aa, bb, ab }: Energies): number => (ab > 0 ? (ab * ab) / (aa * bb) : 0);

export function measurePictures({ pairs, width, height }: Pick<CloseUps, 'pairs' | 'width' | 'height'>): Measured {
  const frames = pairs.map(([a, b]) => compareOctaves(a, b, width, height));
  const blocks = indices(GRID * GRID);
  const coarse = frames.flatMap((octaves) => {
    const { aa, bb } = octaves.findLast((octave) => sum(octave.aa) > 0) ?? octaves[0];
    const usual = median(aa);
    return blocks.filter((block) => aa[block] > usual).map((block) => aa[block] / (bb[block] + 1e-9));
  });
  const gain = Math.sqrt(median(coarse)) || 1;
  const blockOf = ({ aa, bb, ab }: Octave, block: number): Energies => ({
    aa: aa[block],
    bb: gain * gain * bb[block],
    ab: gain * ab[block],
  });
  const isShared = (level: number): boolean => {
    const busy = frames.flatMap((octaves) => {
      const usual = median(octaves[level].aa);
      return blocks.map((block) => blockOf(octaves[level], block)).filter(({ aa }) => aa > usual);
    });
    return median(busy.map(coherenceOf)) >= SHARED_COHERENCE;
  };
  const finest = indices(OCTAVES).find((level) => level > 0 && isShared(level)) ?? OCTAVES - 1;

  const differing = frames.map((octaves) => {
    const flagged = new Map<number, boolean>();
    for (const octave of octaves.slice(finest, finest + 2)) {
      const all = blocks.map((block) => blockOf(octave, block));
      const least = Math.max(LOCAL.multiple * median(all.map(errorOf)), LOCAL.leastError);
      all.forEach((one, block) => {
        if (errorOf(one) > Math.max(least, LOCAL.shareOfEnergy * (one.aa + one.bb)))
          flagged.set(block, flagged.get(block) || Math.max(one.aa / one.bb, one.bb / one.aa) > LOCAL.lopsided);
      });
    }
    return flagged;
  });
  // Frames that are not quite the same one differ wherever something moves, but evenly, and not always in one place.
  const isMostly = (test: (flagged: Map<number, boolean>) => boolean): boolean =>
    differing.filter(test).length > frames.length / 2;
  const differsLocally =
    blocks.some((block) => isMostly((flagged) => flagged.has(block))) ||
    isMostly((flagged) => [...flagged.values()].includes(true));

  const octavesWithout = (omitted: number): Energies[] =>
    indices(OCTAVES).map((level) => {
      const kept = frames.flatMap((all, i) =>
        blocks
          .filter((block) => i !== omitted && !isNear(block, differing[i]))
          .map((block) => blockOf(all[level], block)),
      );
      const meanOf = (field: keyof Energies): number => sum(kept.map((one) => one[field])) / (kept.length || 1);
      return { aa: meanOf('aa'), bb: meanOf('bb'), ab: meanOf('ab') };
    });
  const withoutEach = frames.length > 1 ? indices(frames.length).map(octavesWithout) : [];
  return { octaves: octavesWithout(-1), withoutEach, differsLocally };
}

const errorOf = ({ aa, bb, ab }: Energies): number => aa + bb - 2 * ab;

function isNear(block: number, flagged: Map<number, boolean>): boolean {
  return [0, -1, 1, -GRID, GRID].some((step) => flagged.has(block + step));
}
