import { lengthOf, type Range } from '../../util/range.js';
import { SAMPLE_RATE, type SoundOutput } from '../decoder.js';
import type { Endpoint } from './arguments.js';
import { soundFilters } from './filters.js';
import type { Input } from './input.js';
import type { Source } from './source.js';
import { soundTiming, streamName } from './timing.js';

/** A stretch of one track for ffmpeg to decode, and where its samples go. */
export interface SoundPiece {
  track: number;
  range: Range;
  onBlock: (seconds: number, data: Buffer) => void;
}

const CHANNELS = 2;
/** Blocks are timed to the millisecond. One that is further than this from where the last ended marks a real break. */
const JITTER_SAMPLES = SAMPLE_RATE / 200;
const SILENCE_SAMPLES = SAMPLE_RATE;

/**
 * The pieces to decode, one list for each run of ffmpeg. A change of channels, which is usual at a break in a
 * broadcast, makes ffmpeg's filters forget which section they are in. So each section's sound has a run of its own.
 */
export function soundRounds({ mended }: Source, sound: SoundOutput[] = []): SoundPiece[][] {
  const rounds: SoundPiece[][] = [[]];
  const starts = mended?.entry === 'position' ? mended.sections.slice(1).map(({ start }) => start) : [];
  for (const output of sound) {
    const { track, range } = output;
    const onBlock = samplePlacer(output);
    const cuts = [range.start, ...starts.filter((start) => start > range.start && start < range.end)];
    for (const [i, start] of cuts.entries()) {
      (rounds[i] ??= []).push({ track, range: { start, end: cuts[i + 1] ?? range.end }, onBlock });
    }
  }
  return rounds;
}

/** One input for each range, whatever the number of tracks. They are numbered from `first`. */
export function soundInputs(
  source: Source,
  file: Input,
  pieces: SoundPiece[],
  first: number,
): { inputs: Endpoint[]; streams: string[] } {
  const { layout } = source;
  const nameOf = ({ start, end }: Range): string => `${start} ${end}`;
  const timings = new Map(pieces.map(({ range }) => [nameOf(range), soundTiming(source, range)]));
  const inputs = [...timings.values()].map(({ options }) => ({
    url: file.url,
    options: [...file.options, '-threads', 1, ...(layout ? [] : ['-nofind_stream_info']), ...options],
  }));
  const streams = pieces.flatMap(({ track, range }, i) => {
    const input = first + [...timings.keys()].indexOf(nameOf(range));
    const stream = streamName(source, layout?.streams?.sound[track], `a:${track}`);
    return ['-map', `${input}:${stream}`, `-filter:a:${i}`, soundFilters(timings.get(nameOf(range))!)];
  });
  return { inputs, streams };
}

/** Lays blocks at their times, with silence before a late start and in gaps, and without what comes twice. */
function samplePlacer({ range, onSamples }: SoundOutput): SoundPiece['onBlock'] {
  const total = Math.round(lengthOf(range) * SAMPLE_RATE);
  let given = 0;
  const give = (samples: Int16Array): void => {
    const kept = samples.subarray(0, (total - given) * CHANNELS);
    given += kept.length / CHANNELS;
    if (kept.length > 0) onSamples(kept);
  };
  return (seconds, data) => {
    const stated = Math.min(Math.round((seconds - range.start) * SAMPLE_RATE), total);
    const at = given > 0 && Math.abs(stated - given) <= JITTER_SAMPLES ? given : stated;
    while (given < at) give(new Int16Array(Math.min(at - given, SILENCE_SAMPLES) * CHANNELS));
    const samples = new Int16Array(new Uint8Array(data).buffer, 0, (data.length >> 2) * CHANNELS);
    give(samples.subarray((given - at) * CHANNELS));
  };
}
