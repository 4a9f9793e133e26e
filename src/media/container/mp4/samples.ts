import { child } from './boxes.js';
import { expectPlain, MAX_READ_BYTES } from '../types.js';

export interface Sample {
  number: number;
  offset: number;
  bytes: number;
  /** When it shows, in the track's ticks. */
  ticks: number;
}

/** A track's frames, in decoding order. */
export interface Samples {
  readonly count: number;
  readonly totalTicks: number;
  /** The numbers of the key frames, from 0. */
  readonly keys: number[];
  keyTicks(): number[];
  from(first: number): Iterable<Sample>;
}

/**
 * An MP4 sample table. It is left in its run-length form and walked, because a film has 200,000 samples of which
 * a few dozen are wanted.
 */
export class SampleTable implements Samples {
  readonly count: number;
  readonly totalTicks: number;
  /** 0 unless every sample has one size. */
  readonly fixedBytes: number;
  readonly #keyTable: DataView | undefined;
  #keys: number[] | undefined;
  readonly #durations: DataView;
  readonly #delays: DataView | undefined;
  readonly #chunkRuns: DataView;
  readonly #sizes: DataView;
  readonly #chunkOffsets: DataView;
  readonly #hasLongOffsets: boolean;

  constructor(table: Buffer | undefined) {
    const view = (type: string): DataView | undefined => {
      const box = child(table, type);
      return box && new DataView(box.buffer, box.byteOffset, box.length);
    };
    const [durations, chunkRuns, sizes, keys] = ['stts', 'stsc', 'stsz', 'stss'].map(view);
    const chunkOffsets = view('stco') ?? view('co64');
    expectPlain(durations && chunkRuns && sizes && chunkOffsets, 'a sample table is missing');
    [this.#durations, this.#chunkRuns, this.#sizes, this.#chunkOffsets] = [durations, chunkRuns, sizes, chunkOffsets];
    this.#delays = view('ctts');
    this.#hasLongOffsets = !child(table, 'stco');
    this.count = sizes.getUint32(8);
    this.fixedBytes = sizes.getUint32(4);
    const mostSamples = this.fixedBytes > 0 ? MAX_READ_BYTES / 4 : (sizes.byteLength - 12) / 4;
    expectPlain(this.count > 0 && this.count <= mostSamples, 'odd sizes');
    this.#keyTable = keys;
    this.totalTicks = new Runs(durations).seek(this.count - 1).sumThrough;
  }

  /** Listed only when asked for, since every sample of a sound track is one. */
  get keys(): number[] {
    if (this.#keys) return this.#keys;
    const table = this.#keyTable;
    const count = table ? table.getUint32(4) : this.count;
    expectPlain(count > 0 && count <= this.count, 'odd key frames');
    const keys = Array.from({ length: count }, (_, i) => (table ? table.getUint32(8 + 4 * i) - 1 : i));
    expectPlain(
      keys.every((key, i) => key > (keys[i - 1] ?? -1) && key < this.count),
      'odd key frames',
    );
    return (this.#keys = keys);
  }

  keyTicks(): number[] {
    const clock = this.#clock();
    return this.keys.map(clock);
  }

  *from(first: number): Generator<Sample> {
    const clock = this.#clock();
    const [runCount, chunkCount] = [this.#chunkRuns.getUint32(4), this.#chunkOffsets.getUint32(4)];
    let number = 0;
    for (let run = 0; run < runCount; run++) {
      let chunk = this.#chunkRuns.getUint32(8 + 12 * run) - 1;
      const perChunk = this.#chunkRuns.getUint32(12 + 12 * run);
      const endChunk = run + 1 < runCount ? this.#chunkRuns.getUint32(20 + 12 * run) - 1 : chunkCount;
      expectPlain(perChunk > 0 && endChunk >= chunk, 'odd chunks');
      const passed = Math.min(Math.max(Math.floor((first - number) / perChunk), 0), endChunk - chunk);
      [chunk, number] = [chunk + passed, number + passed * perChunk];
      for (; chunk < endChunk; chunk++) {
        let offset = this.#chunkOffset(chunk);
        for (let i = 0; i < perChunk; i++, number++) {
          if (number >= this.count) return;
          const bytes = this.fixedBytes || this.#sizes.getUint32(12 + 4 * number);
          if (number >= first) yield { number, offset, bytes, ticks: clock(number) };
          offset += bytes;
        }
      }
    }
  }

  /** Gives the showing time of samples asked for in rising order. */
  #clock(): (sample: number) => number {
    const [durations, delays] = [new Runs(this.#durations), this.#delays && new Runs(this.#delays)];
    return (sample) => {
      const { sumThrough, value } = durations.seek(sample);
      return sumThrough - value + (delays?.seek(sample).value ?? 0);
    };
  }

  #chunkOffset(chunk: number): number {
    const offsets = this.#chunkOffsets;
    return this.#hasLongOffsets ? Number(offsets.getBigUint64(8 + 8 * chunk)) : offsets.getUint32(8 + 4 * chunk);
  }
}

/** A forward-only cursor over (count, value) pairs. Running off the end throws a RangeError. */
class Runs {
  #at = 8;
  #firstSample = 0;
  #sumBefore = 0;

  constructor(readonly pairs: DataView) {}

  seek(sample: number): { value: number; sumThrough: number } {
    for (;;) {
      const count = this.pairs.getUint32(this.#at);
      const value = this.pairs.getInt32(this.#at + 4);
      if (sample < this.#firstSample + count) {
        return { value, sumThrough: this.#sumBefore + (sample - this.#firstSample + 1) * value };
      }
      this.#at += 8;
      this.#firstSample += count;
      this.#sumBefore += count * value;
    }
  }
}
