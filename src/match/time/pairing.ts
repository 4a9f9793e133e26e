import { contains, nearest } from '../../util/range.js';
import { dot, energy, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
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

/** In bins. */
const INSTANT_SHIFTS = [0, 0.5, 1, -0.5];
/** Correlations with the moments on the far and the near side of a cut. */
const CUT = { below: 0.4, above: 0.7 };

/** Returns a function that pairs the moments of two tracks under a timing. Each call overwrites the last one's spectra. */
export function pairer(a: Track, b: Track): (timing: Timing) => Pairing {
  const size = (a.count + b.count) * SPECTRUM_BINS;
  const [x, y] = [new Float32Array(size), new Float32Array(size)];
  return (timing) => {
    const { offset, speed } = timing;
    const common = commonRange(a.content, b.content, timing);
    const pairs: MomentPair[] = [];
    const add = (seconds: number, kind: MomentPair['kind'], gapSeconds = 0): void =>
      void pairs.push({ seconds, kind, gapSeconds, at: pairs.length * SPECTRUM_BINS });
    const next = (): number => pairs.length * SPECTRUM_BINS;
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
      const shown = [blendBins(a, seconds, width, x, next()), blendBins(b, inB(seconds), width / speed, y, next())];
      if (shown[0] >= 0 && shown[1] >= 0 && shown[0] + shown[1] > 0) add(seconds, 'bins');
    }

    for (let j = 0; j < b.count; j++) {
      const seconds = offset + speed * b.seconds[j];
      if (!b.isInstant[j] || !contains(common, seconds)) continue;
      copyMoment(b, j, y, next());
      const shown = nearestBlend(a, seconds, y, x, next());
      if (shown > 0 || (shown === 0 && !b.isBlank[j])) add(seconds, 'mixed');
    }
    for (let i = 0; i < a.count; i++) {
      const seconds = a.seconds[i];
      if (!a.isInstant[i] || !contains(common, seconds)) continue;
      copyMoment(a, i, x, next());
      const shown = nearestBlend(b, inB(seconds), x, y, next());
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
      copyMoment(b, isCut ? across : j, y, next());
      add(seconds, 'instants', gap);
    }
    return { pairs: pairs.sort((one, other) => one.seconds - other.seconds), x, y };
  };
}

/** Writes the tent-weighted mean of the bins within `reach`. Gives how many have detail, or -1 if none covers the time. */
function blendBins(track: Track, seconds: number, reach: number, out: Float32Array, at: number): number {
  const { seconds: times, isInstant, changes } = track;
  const closest = nearest(times, seconds);
  if (isInstant[closest] || Math.abs(times[closest] - seconds) > 0.6 * track.binSeconds) return -1;
  let first = closest;
  let last = closest;
  while (first > 0 && !isInstant[first - 1] && times[first - 1] > seconds - reach) first--;
  while (last + 1 < track.count && !isInstant[last + 1] && times[last + 1] < seconds + reach) last++;
  let total = 0;
  let shown = 0;
  for (let i = first; i <= last; i++) {
    total += Math.max(reach - Math.abs(times[i] - seconds), 1e-6);
    if (!track.isBlank[i]) shown++;
  }
  // Two bins a round, which halves the passes over `out`.
  for (let i = first; i <= last; i += 2) {
    const one = Math.max(reach - Math.abs(times[i] - seconds), 1e-6) / total;
    const other = i < last ? Math.max(reach - Math.abs(times[i + 1] - seconds), 1e-6) / total : 0;
    const from = i * SPECTRUM_BINS;
    const next = Math.min(i + 1, last) * SPECTRUM_BINS;
    const kept = i === first ? 0 : 1;
    for (let bin = 0; bin < SPECTRUM_BINS; bin++) {
      out[at + bin] = kept * out[at + bin] + one * changes[from + bin] + other * changes[next + bin];
    }
  }
  return shown;
}

/** Key frames tend to sit on cuts, where a bin holds two shots. So a frame may take a bin just before or after it. */
function nearestBlend(track: Track, seconds: number, wanted: Float32Array, out: Float32Array, at: number): number {
  const blendAt = (bins: number): number =>
    blendBins(track, seconds + bins * track.binSeconds, track.binSeconds, out, at);
  let [best, leastError] = [0, Infinity];
  for (const bins of INSTANT_SHIFTS) {
    const isCovered = blendAt(bins) >= 0;
    if (!isCovered && bins === 0) return -1;
    const error = isCovered ? dot(out, at, out, at) - 2 * dot(out, at, wanted, at) : Infinity;
    if (error < leastError) [best, leastError] = [bins, error];
  }
  return blendAt(best);
}

function correlation(a: Track, i: number, b: Track, j: number): number {
  const [aAt, bAt] = [i * SPECTRUM_BINS, j * SPECTRUM_BINS];
  return dot(a.changes, aAt, b.changes, bAt) / Math.sqrt(energy(a.changes, aAt) * energy(b.changes, bAt) + 1e-9);
}

function copyMoment({ changes }: Track, i: number, out: Float32Array, at: number): void {
  for (let bin = 0; bin < SPECTRUM_BINS; bin++) out[at + bin] = changes[i * SPECTRUM_BINS + bin];
}
