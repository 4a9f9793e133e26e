import { contains, lengthOf, nearest, type Range } from '../../util/range.js';
import { energy, SPECTRUM_BINS } from '../../fingerprint/spectrum.js';
import { kernel } from '../../kernel/load.js';
import { allowedOffsets, type LeastOverlap, type Timing } from './timing.js';
import type { Track } from './track.js';

export interface Guess extends Timing {
  score: number;
}

/** Speeds beyond these are another kind of video, such as a time lapse. */
export const SPEED = { slowest: 1 / 1.3, fastest: 1.3 };
/** Tried on long videos, where trying every speed would be slow: film to NTSC and to PAL, and players' settings. */
const USUAL_SPEEDS = [1.001, 25 / 24, 25.025 / 24, 1.05, 1.1, 1.15, 1.2, 1.25].flatMap((speed) => [speed, 1 / speed]);
const MOST_BINS_FOR_ALL_SPEEDS = 200;
const MOST_BINS_FOR_ALL_OFFSETS = 80;
const ANCHORS = { most: 40, leastLikeness: 0.2 };
/** A single frame still resembles its shot this long before and after. */
export const INSTANT_REACH_SECONDS = 3;
/** Moments further apart than this share of the video cannot be partners under any allowed timing. */
const BAND_SHARE = 0.32;
const MOST_STEPS = 20_000;
const ENERGY_FLOOR = 0.05;

/** The best timing at normal speed, then the best at any other. Either may be missing. */
export function guessTimings(a: Track, b: Track, least: LeastOverlap): [Guess | undefined, Guess | undefined] {
  const likeness = likenesses(a, b);
  const length = lengthOf(a.content);
  const step = Math.max(Math.min(stepOf(a), stepOf(b)) / 2, length / MOST_STEPS, 1e-3);
  const partners = partnerTable(a, step / 2);
  const bins = length / step / 2;
  const anchors = bins > MOST_BINS_FOR_ALL_OFFSETS ? findAnchors(a, b, likeness) : undefined;
  const votes = { likeness, partners, times: Float64Array.from(b.seconds) };
  const bestAt = (speeds: number[]): Guess | undefined => {
    const [offsets, ownSpeeds]: number[][] = [[], []];
    for (const speed of speeds) {
      const allowed = allowedOffsets(a.content, b.content, speed, least);
      for (const offset of anchors?.map(([inA, inB]) => inA - speed * inB) ?? evenly(allowed, step)) {
        if (!contains(allowed, offset)) continue;
        offsets.push(offset);
        ownSpeeds.push(speed);
      }
    }
    const inSlots = new Float64Array(2 * offsets.length);
    for (let i = 0; i < offsets.length; i++) {
      inSlots[2 * i] = ((offsets[i] - a.content.start) * 2) / step;
      inSlots[2 * i + 1] = (ownSpeeds[i] * 2) / step;
    }
    const scores = kernel().scoreTimings(votes, inSlots);
    let best = 0;
    for (let i = 1; i < scores.length; i++) if (scores[i] > scores[best]) best = i;
    return scores.length > 0 ? { offset: offsets[best], speed: ownSpeeds[best], score: scores[best] } : undefined;
  };
  return [bestAt([1]), bestAt(otherSpeeds(length / lengthOf(b.content), bins))];
}

/** How finely the track can place a moment. */
export function stepOf(track: Track): number {
  return track.isInstant.every(Boolean) ? Math.min(lengthOf(track.content) / track.count / 2, 1.25) : track.binSeconds;
}

function evenly({ start, end }: Range, step: number): number[] {
  const offsets = [];
  for (let offset = start + ((end - start) % step) / 2; offset <= end; offset += step) offsets.push(offset);
  return offsets;
}

/** The times of the surest pairs of moments. A long video has too many offsets to try, so each of these proposes one. */
function findAnchors(a: Track, b: Track, likeness: Float32Array): [number, number][] {
  const partners = b.seconds.map((seconds, j) => {
    let best = 0;
    for (let i = 1; i < a.count; i++) if (likeness[j * a.count + i] > likeness[j * a.count + best]) best = i;
    return { times: [a.seconds[best], seconds] as [number, number], likeness: likeness[j * a.count + best] };
  });
  const sure = partners.filter((partner) => partner.likeness > ANCHORS.leastLikeness);
  return sure
    .sort((x, y) => y.likeness - x.likeness)
    .slice(0, ANCHORS.most)
    .map(({ times }) => times);
}

function otherSpeeds(ratio: number, bins: number): number[] {
  const speeds = [ratio];
  if (bins > MOST_BINS_FOR_ALL_SPEEDS) speeds.push(...USUAL_SPEEDS);
  else
    for (let speed = SPEED.slowest; speed < SPEED.fastest; speed *= 1 + Math.max(1.5 / bins, 0.02)) speeds.push(speed);
  return speeds.filter((speed) => speed >= SPEED.slowest && speed <= SPEED.fastest);
}

/** For each slot of time, the moment that stands for it, or -1. */
function partnerTable(track: Track, slotSeconds: number): Int16Array {
  const table = new Int16Array(Math.ceil(lengthOf(track.content) / slotSeconds)).fill(-1);
  const slotOf = (seconds: number): number => Math.max(Math.round((seconds - track.content.start) / slotSeconds), 0);
  const { seconds } = track;
  for (let i = 0; i < track.count; i++) {
    const reach = track.isInstant[i] ? INSTANT_REACH_SECONDS : track.binSeconds;
    const from = Math.max(seconds[i] - reach, i > 0 ? (seconds[i - 1] + seconds[i]) / 2 : -Infinity);
    const to = Math.min(seconds[i] + reach, i + 1 < track.count ? (seconds[i] + seconds[i + 1]) / 2 : Infinity);
    table.fill(i, slotOf(from), slotOf(to));
  }
  return table;
}

/** For each pair of moments, from 0 to 1. Cubing the correlation lets a few sure pairs outweigh many vague ones. */
function likenesses(a: Track, b: Track): Float32Array {
  const [products, aScales, bScales] = [kernel().dots(b.changes, a.changes), unitScales(a), unitScales(b)];
  const likeness = new Float32Array(a.count * b.count);
  const placeInA = (j: number, shift: number): number => {
    const share = (b.seconds[j] - b.content.start) / lengthOf(b.content) + shift;
    return nearest(a.seconds, a.content.start + share * lengthOf(a.content));
  };
  for (let j = 0; j < b.count; j++) {
    for (let i = placeInA(j, -BAND_SHARE), last = placeInA(j, BAND_SHARE); i <= last; i++) {
      const correlation = Math.max(products[j * a.count + i] * aScales[i] * bScales[j], 0);
      likeness[j * a.count + i] = correlation * correlation * correlation;
    }
  }
  return likeness;
}

/** What makes each moment's change a unit vector. A blank moment resembles nothing. */
function unitScales({ changes, isBlank }: Track): number[] {
  return isBlank.map((blank, i) => (blank ? 0 : 1 / Math.sqrt(energy(changes, i * SPECTRUM_BINS) + ENERGY_FLOOR)));
}
