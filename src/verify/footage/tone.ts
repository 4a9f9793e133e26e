import { lastAtMost } from '../../util/range.js';
import { indices, median } from '../../util/statistics.js';

const BIN_SHADES = 12;
const LEAST_CELLS = 12;

/**
 * For each shade of the second video, that of the first, from frames that show the same. It undoes levels and gamma.
 * Medians keep logos and captions from bending it.
 */
export function toneCurve(pairs: [first: ArrayLike<number>, second: ArrayLike<number>][]): Float32Array {
  const bins = indices(Math.ceil(256 / BIN_SHADES)).map(() => ({ shades: [] as number[], gaps: [] as number[] }));
  for (const [first, second] of pairs) {
    for (let at = 0; at < first.length; at++) {
      const bin = bins[Math.floor(second[at] / BIN_SHADES)];
      bin.shades.push(second[at]);
      bin.gaps.push(first[at] - second[at]);
    }
  }
  const filled = bins.filter(({ shades }) => shades.length >= LEAST_CELLS);
  const [shades, gaps] = [filled.map((bin) => median(bin.shades)), filled.map((bin) => median(bin.gaps))];
  const curve = Float32Array.from({ length: 256 }, (_, shade) => {
    const below = lastAtMost(shades, shade);
    if (below < 0 || below === shades.length - 1) return shade + (gaps[Math.max(below, 0)] ?? 0);
    return (
      shade +
      gaps[below] +
      ((gaps[below + 1] - gaps[below]) * (shade - shades[below])) / (shades[below + 1] - shades[below])
    );
  });
  for (let shade = 1; shade < curve.length; shade++) curve[shade] = Math.max(curve[shade], curve[shade - 1]);
  return curve;
}
