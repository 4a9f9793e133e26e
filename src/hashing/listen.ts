import type { Footage } from '../fingerprint/footage.js';
import { BandAnalyser, type SoundBands } from '../fingerprint/sound-bands.js';
import { SAMPLE_RATE, type Decoded, type Decoder, type SoundOutput } from '../media/decoder.js';
import { VidtwinError } from '../util/errors.js';
import { clamp, lengthOf, type Range } from '../util/range.js';

/** Sound is read along with the pictures around it, so a dense file gets less. */
const SKETCH = { longestSeconds: 30, shortestSeconds: 12, bytes: 4e6 };
/** Failures that sound alone can cause. */
const SOUND_FAULTS = ['NO_DECODER', 'DECODE_FAILED'];

type Request = Omit<SoundOutput, 'onSamples'>;
type Decode<T> = (sound: SoundOutput[]) => Promise<T>;

interface Listener<R> {
  add(samples: Int16Array): void;
  result(): R;
}

/** The stretch to sketch: the middle, which every copy with half of the footage has. */
export function sketchedRange({ bytes }: Decoder, stretch: Range, durationSeconds: number): Range {
  const affordable = clamp((SKETCH.bytes * durationSeconds) / bytes, SKETCH.shortestSeconds, SKETCH.longestSeconds);
  const margin = Math.max(lengthOf(stretch) - affordable, 0) / 2;
  return { start: stretch.start + margin, end: stretch.end - margin };
}

/** Gives the levels of each request. A track that cannot be decoded has none. */
export async function withSound<T extends Decoded | undefined>(
  requests: Request[],
  decode: Decode<T>,
): Promise<{ result: T; bands: SoundBands[] }> {
  const { result, heard } = await listen(requests, decode, ({ start }) => new BandAnalyser(start));
  return { result, bands: heard };
}

/** For a short stretch: gives the samples themselves, so that the pool can analyse them. */
export function withSamples<T extends Decoded | undefined>(
  requests: Request[],
  decode: Decode<T>,
): Promise<{ result: T; heard: Footage['sound'][] }> {
  return listen(requests, decode, (range) => {
    const all = new Int16Array(2 * Math.ceil(lengthOf(range) * SAMPLE_RATE));
    let size = 0;
    return {
      add: (samples) => all.set(samples, (size += samples.length) - samples.length),
      result: () => ({ startSeconds: range.start, samples: all.subarray(0, size) }),
    };
  });
}

/**
 * Decodes pictures with sound in one go. If anything goes wrong, `decode` is run again without the sound, so that a
 * bad sound track neither costs the pictures nor casts doubt on them.
 */
async function listen<T extends Decoded | undefined, R>(
  requests: Request[],
  decode: Decode<T>,
  listenerFor: (range: Range) => Listener<R>,
): Promise<{ result: T; heard: R[] }> {
  const listeners = requests.map(({ range }) => listenerFor(range));
  const finish = (result: T): { result: T; heard: R[] } => ({ result, heard: listeners.map((one) => one.result()) });
  if (requests.length === 0) return finish(await decode([]));
  try {
    const result = await decode(requests.map((request, i) => ({ ...request, onSamples: (s) => listeners[i].add(s) })));
    if (!result?.hadErrors) return finish(result);
  } catch (error) {
    if (!(error instanceof VidtwinError && SOUND_FAULTS.includes(error.code))) throw error;
  }
  return finish(await decode([]));
}
