import { BANDS, HOP_SECONDS, STEPS_PER_DECIBEL, type SoundBands } from '../../fingerprint/sound-bands.js';
import { inSecond } from '../../match/time/timing.js';
import { clamp, lengthOf, type Range } from '../../util/range.js';
import { evenlyChosen, indices, maxBy, mean, quantile } from '../../util/statistics.js';
import type { Piece } from '../footage/pieces.js';

/** What was heard of one track: all of it, or some stretches. */
export type HeardTrack = SoundBands[];

/** How much of a track is in another. */
export interface Cover {
  /** Windows in which it has sound that the other has too. */
  shared: number;
  /** Where it has sound, and the other has another sound, or none. */
  differing: Range[];
  unanswered: Range[];
}

const WINDOW_HOPS = 64;
const WINDOW_SECONDS = WINDOW_HOPS * HOP_SECONDS;
const LEAST_HOPS = 20;
/** Sound may be this much earlier or later, against its pictures, than in the other file. */
const LAG = { seconds: 0.8, windowsTried: 12 };
const DECIBEL = STEPS_PER_DECIBEL;
/** A window has sound when it is above the first level, and within the second of the track's loud parts. */
const AUDIBLE = { level: 38 * DECIBEL, belowLoud: 40 * DECIBEL };
/** A codec may do as it likes with bands this far below a window's loudest. */
const DEPTH = 32 * DECIBEL;
/** Levels wander by this much between two encodings of a steady sound. */
const NOISE = 1.2 * DECIBEL;
/** Re-encoded sound scores over 0.9, and other speech over the same music under 0.5. One window alone must be clearly off. */
const SCORE = { same: 0.75, clearlyOther: 0.55 };

/** Finds each window of `own` that has sound in `other`. `pieces` map the time of `own` to that of `other`. */
export function coverOf(own: HeardTrack, other: HeardTrack, pieces: Piece[]): Cover {
  const [ownFloor, otherFloor] = [own, other].map(audibleLevel);
  const pieceAt = (seconds: number): Piece | undefined =>
    pieces.find(({ start, end }) => seconds >= start && seconds < end);
  const windows = own.flatMap((bands) => windowsOf(bands, pieces)).filter(({ levels }) => loudness(levels) >= ownFloor);
  const partner = ({ start, levels }: (typeof windows)[number], lag: number): Uint8Array | undefined => {
    const { timing } = pieceAt(start + HOP_SECONDS)!;
    return readLevels(other, inSecond(timing, start) + lag, levels.length / BANDS, 1 / timing.speed);
  };
  const score = (window: (typeof windows)[number], lag: number): number => {
    const levels = partner(window, lag);
    return levels ? likeness(window.levels, levels) : 0;
  };
  const lags = indices(2 * Math.ceil(LAG.seconds / HOP_SECONDS) + 1).map(
    (i) => (i % 2 ? -1 : 1) * Math.ceil(i / 2) * HOP_SECONDS,
  );

  const cover: Cover = { shared: 0, differing: [], unanswered: [] };
  for (const piece of pieces) {
    const inPiece = windows.filter(({ start }) => pieceAt(start + HOP_SECONDS) === piece);
    const tried = evenlyChosen(inPiece, LAG.windowsTried);
    let lag = maxBy(lags, (shift) => mean(tried.map((window) => score(window, shift))))!;
    const doubtful: Range[] = [];
    for (const window of inPiece) {
      // A clock may run a little fast, so the lag follows the sound.
      const near = [0, -0.5, 0.5, -1, 1].map((hops) => ({
        shift: lag + hops * HOP_SECONDS,
        value: score(window, lag + hops * HOP_SECONDS),
      }));
      const { shift, value } = maxBy(near, (one) => one.value)!;
      const range = { start: window.start, end: window.start + (window.levels.length / BANDS) * HOP_SECONDS };
      const levels = partner(window, lag);
      const isAudible = levels !== undefined && loudness(levels) >= otherFloor - DEPTH / 4;
      if (isAudible && value >= SCORE.same) {
        cover.shared++;
        if (value > near[0].value + 0.02) lag = shift;
      } else if (!isAudible || fallsSilent(window.levels, levels, ownFloor, otherFloor)) cover.unanswered.push(range);
      else if (isSameWhileAudible(window.levels, levels, ownFloor)) cover.shared++;
      else if (value < SCORE.clearlyOther) cover.differing.push(range);
      else doubtful.push(range);
    }
    const touches = (range: Range): boolean =>
      [...doubtful, ...cover.differing].some(
        (one) => one !== range && Math.abs(one.start - range.start) < 1.5 * WINDOW_SECONDS,
      );
    cover.differing.push(...doubtful.filter(touches));
  }
  return cover;
}

/** The seconds within `ranges` in which a track has sound. */
export function audibleSeconds(track: HeardTrack, ranges: Range[]): number {
  const floor = audibleLevel(track);
  const windows = track.flatMap((bands) => windowsOf(bands, ranges)).filter(({ levels }) => loudness(levels) >= floor);
  return windows.reduce((total, { levels }) => total + (levels.length / BANDS) * HOP_SECONDS, 0);
}

/** Windows of about equal length that fill what was heard of each range. */
function windowsOf({ startSeconds, levels }: SoundBands, ranges: Range[]): { start: number; levels: Uint8Array }[] {
  return ranges.flatMap((range) => {
    const first = Math.max(Math.ceil((range.start - startSeconds) / HOP_SECONDS), 0);
    const hops = Math.min(Math.floor((range.end - startSeconds) / HOP_SECONDS), levels.length / BANDS) - first;
    if (lengthOf(range) <= 0 || hops < LEAST_HOPS) return [];
    const count = Math.ceil(hops / WINDOW_HOPS);
    const border = (i: number): number => first + Math.round((i * hops) / count);
    return indices(count).map((i) => ({
      start: startSeconds + border(i) * HOP_SECONDS,
      levels: levels.subarray(border(i) * BANDS, border(i + 1) * BANDS),
    }));
  });
}

/**
 * Levels from a time on, `pace` hops at a step. They are read between hops, since a beat that is half a hop off is much
 * changed. A lag may carry a little of them past an end, where the end repeats.
 */
function readLevels(track: HeardTrack, seconds: number, hops: number, pace: number): Uint8Array | undefined {
  for (const { startSeconds, levels } of track) {
    const [first, last] = [(seconds - startSeconds) / HOP_SECONDS, levels.length / BANDS - 1];
    const middle = first + (hops * pace) / 2;
    if (middle < 0 || middle > last) continue;
    const out = new Uint8Array(hops * BANDS);
    for (let i = 0; i < hops; i++) {
      const at = clamp(first + i * pace, 0, last);
      const [before, after, share] = [Math.floor(at) * BANDS, Math.ceil(at) * BANDS, at % 1];
      for (let band = 0; band < BANDS; band++)
        out[i * BANDS + band] = levels[before + band] + share * (levels[after + band] - levels[before + band]) + 0.5;
    }
    return out;
  }
  return undefined;
}

/** The level of the loudest band, in all but the loudest few hops. */
function loudness(levels: Uint8Array): number {
  return quantile(peaksOf(levels), 0.9);
}

function peaksOf(levels: Uint8Array): Uint8Array {
  const peaks = new Uint8Array(levels.length / BANDS);
  for (let at = 0; at < levels.length; at++)
    if (levels[at] > peaks[(at / BANDS) | 0]) peaks[(at / BANDS) | 0] = levels[at];
  return peaks;
}

function audibleLevel(track: HeardTrack): number {
  return Math.max(AUDIBLE.level, ...track.map(({ levels }) => loudness(levels) - AUDIBLE.belowLoud));
}

/** Whether the other's sound stops or starts within the window. */
function fallsSilent(own: Uint8Array, other: Uint8Array, ownFloor: number, otherFloor: number): boolean {
  const [ownPeaks, otherPeaks] = [peaksOf(own), peaksOf(other)];
  return (
    ownPeaks.filter((peak, i) => peak >= ownFloor && otherPeaks[i] < otherFloor - DEPTH / 2).length >= LEAST_HOPS / 4
  );
}

/** Where a track's own sound stops within the window, only the rest need be in the other. */
function isSameWhileAudible(own: Uint8Array, other: Uint8Array, floor: number): boolean {
  const peaks = peaksOf(own);
  const [first, end] = [peaks.findIndex((peak) => peak >= floor), peaks.findLastIndex((peak) => peak >= floor) + 1];
  if (end - first > peaks.length - LEAST_HOPS / 4) return false;
  // The hops at a sudden edge hear some of the silence.
  const [a, b] = [own, other].map((levels) => levels.subarray((first + 2) * BANDS, Math.max(end - 2, 0) * BANDS));
  return a.length < (LEAST_HOPS / 2) * BANDS || likeness(a, b) >= SCORE.same;
}

/** How alike the levels move, or how alike their balance is, whichever is less. The second tells steady sounds apart. */
function likeness(a: Uint8Array, b: Uint8Array): number {
  const hops = a.length / BANDS;
  const [aFloor, bFloor] = [a, b].map((levels) => levels.reduce((most, level) => Math.max(most, level)) - DEPTH);
  const [aMeans, bMeans] = [new Float64Array(BANDS), new Float64Array(BANDS)];
  let [squares, products] = [0, 0];
  for (let band = 0; band < BANDS; band++) {
    for (let at = band; at < a.length; at += BANDS) {
      const x = Math.max(a[at] - aFloor, 0);
      const y = Math.max(b[at] - bFloor, 0);
      aMeans[band] += x / hops;
      bMeans[band] += y / hops;
      squares += x * x + y * y;
      products += x * y;
    }
    squares -= hops * (aMeans[band] ** 2 + bMeans[band] ** 2);
    products -= hops * aMeans[band] * bMeans[band];
  }
  const slack = a.length * NOISE ** 2;
  const [aLevel, bLevel] = [mean(aMeans), mean(bMeans)];
  const imbalance = Math.sqrt(mean(aMeans.map((level, band) => (level - aLevel - bMeans[band] + bLevel) ** 2)));
  return Math.min((2 * products + slack) / (squares + slack), 1 - (imbalance / (DEPTH / 3)) ** 2);
}
