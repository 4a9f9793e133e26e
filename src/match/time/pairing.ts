import { contains, nearest } from '../../util/range.js';
import { dot, energy, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { Blender } from './blend.js';
import { INSTANT_REACH_SECONDS } from './guess-timing.js';
import { commonRange, type Timing } from './timing.js';
import type { Track } from './track.js';

/** One moment of the first video, and what the second shows then. */
export interface MomentPair {
  /** In the first video's time. */
  seconds: number;
  /** `bins` are two averages of the same stretch, `mixed` a single frame and an average, `instants` two frames. */
  kind: 'bins' | 'mixed' | 'instants';
  /** How far apart two instants are. */
  gapSeconds: number;
  /** Where the spectra are in `Pairing.x` and `Pairing.y`. */
  at: number;
}

export interface Pairing {
  pairs: MomentPair[];
  x: Float32Array;
  y: Float32Array;
}

/** Correlations with the moments on the far and the near side of a cut. */
const CUT = { below: 0.4, above: 0.7 };

/** Returns a function that pairs the moments of two tracks under a timing. Each call overwrites the last one's spectra. */
export function pairer(a: Track, b: Track): (timing: Timing) => Pairing {
  const size = (a.count + b.count) * SPECTRUM_BINS;
  const [x, y] = [new Float32Array(size), new Float32Array(size)];
  const [fromA, fromB] = [new Blender(a, b), new Blender(b, a)];
  return (timing) => {
    const { offset, speed } = timing;
    const common = commonRange(a.content, b.content, timing);
    const pairs: MomentPair[] = [];
    let isInOrder = true;
    const add = (seconds: number, kind: MomentPair['kind'], gapSeconds = 0): void => {
      isInOrder &&= pairs.length === 0 || seconds >= pairs[pairs.length - 1].seconds;
      pairs.push({ seconds, kind, gapSeconds, at: pairs.length * SPECTRUM_BINS });
      fromA.keep();
      fromB.keep();
    };
    const inB = (seconds: number): number => (seconds - offset) / speed;

    // Bins are read at the wider of the two sets' own times, and both are blurred alike.
    const aIsWider = a.binSeconds >= b.binSeconds * speed;
    const reach = 1.5 * Math.max(a.binSeconds, b.binSeconds * speed);
    const inner = { start: common.start + reach / 4, end: common.end - reach / 4 };
    const [own, toA] = aIsWider ? [a, (t: number) => t] : [b, (t: number) => offset + speed * t];
    for (let i = 0; i < own.count; i++) {
      const seconds = toA(own.seconds[i]);
      if (own.isInstant[i] || !(contains(inner, seconds) || own.count <= 2)) continue;
      const width = Math.max(Math.min(reach, 2 * (seconds - common.start), 2 * (common.end - seconds)), reach / 2);
      const aShown = fromA.blend(seconds, width);
      const bShown = aShown < 0 ? -1 : fromB.blend(inB(seconds), width / speed);
      if (bShown >= 0 && aShown + bShown > 0) add(seconds, 'bins');
    }

    for (let j = 0; j < b.count; j++) {
      const seconds = offset + speed * b.seconds[j];
      if (!b.isInstant[j] || !contains(common, seconds)) continue;
      const shown = fromA.blendNearest(seconds, j);
      if (shown < 0 || (shown === 0 && b.isBlank[j])) continue;
      fromB.take(j);
      add(seconds, 'mixed');
    }
    for (let i = 0; i < a.count; i++) {
      const seconds = a.seconds[i];
      if (!a.isInstant[i] || !contains(common, seconds)) continue;
      fromA.take(i);
      const shown = fromB.blendNearest(inB(seconds), i);
      if (shown > 0 || (shown === 0 && !a.isBlank[i])) add(seconds, 'mixed');
      if (shown >= 0) continue;
      const j = nearest(b.seconds, inB(seconds));
      const partner = offset + speed * b.seconds[j];
      const gap = Math.abs(partner - seconds);
      const isMutual = b.isInstant[j] && nearest(a.seconds, partner) === i;
      if (!isMutual || gap > INSTANT_REACH_SECONDS || (a.isBlank[i] && b.isBlank[j])) continue;
      // A cut may lie between the two, and then the moment on the other side is the one from the same shot.
      const across = partner < seconds ? j + 1 : j - 1;
      const isInReach = Math.abs(offset + speed * b.seconds[across] - seconds) <= INSTANT_REACH_SECONDS;
      const isCut = isInReach && correlation(a, i, b, j) < CUT.below && correlation(a, i, b, across) > CUT.above;
      fromB.take(isCut ? across : j);
      add(seconds, 'instants', gap);
    }
    fromA.write(x);
    fromB.write(y);
    return { pairs: isInOrder ? pairs : pairs.sort((one, other) => one.seconds - other.seconds), x, y };
  };
}

function correlation(a: Track, i: number, b: Track, j: number): number {
  const [aAt, bAt] = [i * SPECTRUM_BINS, j * SPECTRUM_BINS];
  return dot(a.changes, aAt, b.changes, bAt) / Math.sqrt(energy(a.changes, aAt) * energy(b.changes, bAt) + 1e-9);
}
