import type { Timing } from './time/timing.js';
import { decodeSketch, keyAt, WORD_SECONDS, type SoundSketch } from '../fingerprint/sound-sketch.js';
import { MOMENT_BYTES, outlineOf, type Fingerprint } from '../fingerprint/fingerprint-format.js';
import { packedEnergy } from '../fingerprint/spectrum.js';
import type { VideoHash } from '../fingerprint/video-hash.js';
import { countBits } from '../kernel/hamming.js';
import { maxBy } from '../util/statistics.js';

export interface SketchMatch {
  /** The sound at `t` in the second video is at `offset + t` in the first. */
  offset: number;
  /** The share of bits that differ: about 0.5 for unrelated sound. */
  mismatch: number;
}

/** Re-encoded sound differs in under a fifth of its bits. Other speech over the same music differs in over a third. */
export const SKETCH_MISMATCH = { same: 0.25, different: 0.36 };
/** Two seconds. Fewer words can agree by chance, and nearly twice as many are needed to be sure that they do not. */
const LEAST_WORDS = { same: 32, different: 56 };
/** Sound may lag or lead the pictures by this much, and their own offset is known no better. */
const LAG_SECONDS = 2;
const WORD_BITS = 16;
/** The very same sound can score this much lower, when its words fall between those of the other sketch. */
const RIVAL_SHARE = 0.65;

/** The share of differing bits when word `i` of `b` is word `i + shift` of `a`, and how many words that rests on. */
export function wordMismatch(a: Uint16Array, b: Uint16Array, shift: number): { mismatch: number; words: number } {
  let [differing, words] = [0, 0];
  for (let i = Math.max(-shift, 0), end = Math.min(b.length, a.length - shift); i < end; i++) {
    if (a[i + shift] === 0 || b[i] === 0) continue;
    differing += countBits(a[i + shift] ^ b[i]);
    words++;
  }
  return { mismatch: words >= LEAST_WORDS.same ? differing / (WORD_BITS * words) : 0.5, words };
}

/** Where two sketches hold the same sound, if they do. */
export function alignSketches(a: SoundSketch, b: SoundSketch): SketchMatch | undefined {
  const found: { shift: number; mismatch: number; score: number }[] = [];
  for (let shift = LEAST_WORDS.same - b.words.length; shift <= a.words.length - LEAST_WORDS.same; shift++) {
    const { mismatch, words } = wordMismatch(a.words, b.words, shift);
    // Music repeats, so a long agreement beats a short one.
    if (mismatch <= SKETCH_MISMATCH.same) found.push({ shift, mismatch, score: (0.5 - mismatch) * Math.sqrt(words) });
  }
  const highest = Math.max(...found.map(({ score }) => score));
  const peaks = found.filter(
    ({ shift, score }) =>
      score >= RIVAL_SHARE * highest &&
      !found.some((other) => other.score > score && Math.abs(other.shift - shift) <= LEAST_WORDS.same),
  );
  // Both sketches are from the middle of their videos, so a loop is taken at the turn that is nearest to that.
  const best = maxBy(peaks, ({ shift }) => -Math.abs(shift - (a.words.length - b.words.length) / 2));
  return best && { offset: a.startSeconds - b.startSeconds + best.shift * WORD_SECONDS, mismatch: best.mismatch };
}

/** How far their sound differs where their pictures meet, if they have enough there. A change of speed blurs a sketch. */
export function soundMismatch(first: Fingerprint, second: Fingerprint, { offset, speed }: Timing): number | undefined {
  const [a, b] = [decodeSketch(first.sound), decodeSketch(second.sound)];
  if (!a || !b || speed !== 1) return undefined;
  const centre = Math.round((offset + b.startSeconds - a.startSeconds) / WORD_SECONDS);
  if (wordMismatch(a.words, b.words, centre).words < LEAST_WORDS.different) return undefined;
  const reach = Math.ceil(LAG_SECONDS / WORD_SECONDS);
  let least = 0.5;
  for (let shift = centre - reach; shift <= centre + reach; shift++)
    least = Math.min(least, wordMismatch(a.words, b.words, shift).mismatch);
  return least;
}

export function sketchOf({ audioTracks, fingerprint }: VideoHash): SoundSketch | undefined {
  const bounds = audioTracks > 0 ? outlineOf(fingerprint).sound : undefined;
  return bounds && decodeSketch(fingerprint.subarray(...bounds));
}

export const landmarkKeys = ({ words, landmarks }: SoundSketch): number[] =>
  Array.from(landmarks, (word) => keyAt(words, word));

/** A change this faint, as the energy of a moment's spectrum, is a codec's noise. */
const STILL_ENERGY = 1;

/** Whether a video is more than a still picture. Only then can two with other sound be versions of one. */
export function hasMotion({ views: [main] }: Fingerprint): boolean {
  let moving = 0;
  for (let at = 4; at < (main?.moments.length ?? 0); at += MOMENT_BYTES)
    if (packedEnergy(main.moments, at) > STILL_ENERGY) moving += MOMENT_BYTES;
  return moving > (main?.moments.length ?? 0) / 4;
}
