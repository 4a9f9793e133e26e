import { quantile } from '../util/statistics.js';
import { BANDS, HOP_SECONDS, STEPS_PER_DECIBEL, type SoundBands } from './sound-bands.js';

/**
 * A few hundred bytes for up to half a minute of sound. Each word has a bit for each band: whether that band rose
 * more than the others did. Volume and tone controls change no bit. A word of zeros is silence or a steady sound.
 */
export interface SoundSketch {
  startSeconds: number;
  words: Uint16Array;
  /** The words that start the surest keys, which a copy is likeliest to have too. */
  landmarks: Uint16Array;
}

const HOPS_PER_WORD = 2;
export const WORD_SECONDS = HOPS_PER_WORD * HOP_SECONDS;
/** Levels are averaged over this many hops, and compared with those just before. So half a word's shift matters little. */
const SMOOTHING = [1, 2, 3, 3, 2, 1];
const SPAN_HOPS = 2 * SMOOTHING.length;
/** Levels this far below the loud ones are a codec's to change. Below the second number there is nothing to hear. */
const FLOOR = { belowLoud: 45 * STEPS_PER_DECIBEL, audible: 25 * STEPS_PER_DECIBEL };
/** Bands that change less than this on average are holding still. */
const LEAST_CHANGE = 0.4 * STEPS_PER_DECIBEL;
/** A key is two words this far apart, which share little of their sound. */
export const KEY_GAP_WORDS = 4;
const LANDMARKS = { most: 32, apartWords: 3, marginOfSure: 1.5 * STEPS_PER_DECIBEL };
const HEADER_BYTES = 6;

export function sketchSound({ startSeconds, levels }: SoundBands): SoundSketch {
  const count = Math.max(Math.floor((levels.length / BANDS - SPAN_HOPS) / HOPS_PER_WORD) + 1, 0);
  const floor = Math.max(quantile(levels, 0.95) - FLOOR.belowLoud, FLOOR.audible);
  const weight = SMOOTHING.reduce((total, value) => total + value);
  const [words, sureness, rises] = [new Uint16Array(count), new Float32Array(count), new Float32Array(BANDS)];
  for (let word = 0; word < count; word++) {
    rises.fill(0);
    for (let hop = 0; hop < SPAN_HOPS; hop++) {
      const factor = ((hop < SMOOTHING.length ? -1 : 1) * SMOOTHING[hop % SMOOTHING.length]) / weight;
      const at = (word * HOPS_PER_WORD + hop) * BANDS;
      for (let band = 0; band < BANDS; band++) rises[band] += factor * Math.max(levels[at + band], floor);
    }
    let [bits, change] = [0, 0];
    for (let band = 0; band < BANDS; band++) {
      const lead = rises[band] - rises[(band + 1) % BANDS];
      if (lead > 0) bits |= 1 << band;
      change += Math.abs(lead) / BANDS;
      sureness[word] += Math.min(Math.abs(lead) / LANDMARKS.marginOfSure, 1);
    }
    if (change >= LEAST_CHANGE) words[word] = bits;
  }
  return { startSeconds, words, landmarks: chooseLandmarks(words, sureness) };
}

export function keyAt(words: Uint16Array, word: number): number {
  return words[word] && words[word + KEY_GAP_WORDS] ? (words[word] << 16) | words[word + KEY_GAP_WORDS] : 0;
}

export function encodeSketch({ startSeconds, words, landmarks }: SoundSketch): Uint8Array {
  const bytes = Buffer.alloc(HEADER_BYTES + 2 * (landmarks.length + words.length));
  bytes.writeFloatLE(startSeconds);
  bytes.writeUInt16LE(landmarks.length, 4);
  [...landmarks, ...words].forEach((value, i) => bytes.writeUInt16LE(value, HEADER_BYTES + 2 * i));
  return bytes;
}

/** Bytes that are malformed give no sketch, which is how a silent video is treated. */
export function decodeSketch(bytes: Uint8Array | undefined): SoundSketch | undefined {
  if (!bytes || bytes.length < HEADER_BYTES || bytes.length % 2 !== 0) return undefined;
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [startSeconds, count] = [data.getFloat32(0, true), data.getUint16(4, true)];
  const values = new Uint16Array((bytes.length - HEADER_BYTES) / 2);
  for (let i = 0; i < values.length; i++) values[i] = data.getUint16(HEADER_BYTES + 2 * i, true);
  if (!Number.isFinite(startSeconds) || count > values.length) return undefined;
  return { startSeconds, landmarks: values.subarray(0, count), words: values.subarray(count) };
}

function chooseLandmarks(words: Uint16Array, sureness: Float32Array): Uint16Array {
  const score = (word: number): number => sureness[word] + sureness[word + KEY_GAP_WORDS];
  const chosen: number[] = [];
  for (const word of [...words.keys()].filter((at) => keyAt(words, at)).sort((a, b) => score(b) - score(a))) {
    if (chosen.every((other) => Math.abs(other - word) >= LANDMARKS.apartWords)) chosen.push(word);
    if (chosen.length === LANDMARKS.most) break;
  }
  return Uint16Array.from(chosen).sort();
}
