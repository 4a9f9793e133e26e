import { BandAnalyser, type SoundBands } from '../fingerprint/sound-bands.js';
import type { Decoded, Decoder, SoundOutput } from '../media/decoder.js';
import { VidtwinError } from '../util/errors.js';
import { clamp, lengthOf, type Range } from '../util/range.js';

/** Sound is read along with the pictures around it, so a dense file gets less. */
const SKETCH = { longestSeconds: 30, shortestSeconds: 12, bytes: 4e6 };
/** Failures that sound alone can cause. */
const SOUND_FAULTS = ['NO_DECODER', 'DECODE_FAILED'];

export interface Heard<T> {
  result: T;
  /** One for each request. A track that cannot be decoded has no levels. */
  bands: SoundBands[];
}

/** The stretch to sketch: the middle, which every copy with half of the footage has. */
export function sketchedRange({ bytes }: Decoder, stretch: Range, durationSeconds: number): Range {
  const affordable = clamp((SKETCH.bytes * durationSeconds) / bytes, SKETCH.shortestSeconds, SKETCH.longestSeconds);
  const margin = Math.max(lengthOf(stretch) - affordable, 0) / 2;
  return { start: stretch.start + margin, end: stretch.end - margin };
}

/**
 * Decodes pictures with sound in one go. If anything goes wrong, `decode` is run again without the sound, so that a
 * bad sound track neither costs the pictures nor casts doubt on them.
 */
export async function withSound<T extends Decoded | undefined>(
  requests: Omit<SoundOutput, 'onSamples'>[],
  decode: (sound: SoundOutput[]) => Promise<T>,
): Promise<Heard<T>> {
  const analysers = requests.map(({ range }) => new BandAnalyser(range.start));
  const heard = (result: T): Heard<T> => ({ result, bands: analysers.map((analyser) => analyser.result()) });
  if (requests.length === 0) return heard(await decode([]));
  try {
    const result = await decode(requests.map((request, i) => ({ ...request, onSamples: (s) => analysers[i].add(s) })));
    if (!result?.hadErrors) return heard(result);
  } catch (error) {
    if (!(error instanceof VidtwinError && SOUND_FAULTS.includes(error.code))) throw error;
  }
  return heard(await decode([]));
}
