import { LEAP_SECONDS, RESET_SECONDS } from '../../clock/sections.js';
import { expectPlain } from '../types.js';
import { child, children, MAX_TOP_BOXES } from './boxes.js';
import type { Movie, Track } from './movie.js';
import { SampleTable, type Sample, type Samples } from './samples.js';

/** Which optional fields a `tfhd` and a `trun` box have. */
const HEADER = { baseOffset: 1, description: 2, duration: 8, size: 0x10, flags: 0x20, countsFromFragment: 0x20000 };
const RUN = { offset: 1, firstFlags: 4, duration: 0x100, size: 0x200, flags: 0x400, delay: 0x800 };
/** "Is not a sync sample", and "depends on others". */
const NOT_KEY = 0x1010000;
/** Six hours at 60 frames a second. */
const MAX_SAMPLES = 1_300_000;

interface Defaults {
  duration: number;
  size: number;
  flags: number;
}

/** The samples of one track of a fragmented file: those in its header, if any, and then each fragment's. */
export class FragmentTable implements Samples {
  readonly keys: number[] = [];
  readonly #samples: Sample[] = [];
  #nextTicks = 0;
  #lastTicks: number | undefined;
  #steps = { least: 0, most: 0 };

  constructor({ header, boxes }: Movie, track: Track) {
    expectPlain(boxes.length < MAX_TOP_BOXES, 'too many fragments');
    if (child(track.table, 'stsz')?.readUInt32BE(8)) {
      const opening = new SampleTable(track.table);
      expectPlain(opening.count <= MAX_SAMPLES, 'too many samples');
      [this.#samples, this.keys, this.#nextTicks] = [[...opening.from(0)], [...opening.keys], opening.totalTicks];
    }
    const stated = children(child(header, 'mvex'), 'trex').find((box) => box.readUInt32BE(4) === track.id);
    expectPlain(stated, 'no defaults');
    const [duration, size, flags] = [12, 16, 20].map((at) => stated.readUInt32BE(at));
    for (const { at, contents } of boxes.filter(({ type }) => type === 'moof')) {
      expectPlain(contents, 'too much to hold');
      for (const [i, part] of children(contents, 'traf').entries()) {
        if (child(part, 'tfhd')?.readUInt32BE(4) === track.id)
          this.#addPart(part, at, i === 0, { duration, size, flags });
      }
    }
    expectPlain(this.keys.length > 0, 'no key frames');
  }

  get count(): number {
    return this.#samples.length;
  }

  get totalTicks(): number {
    return this.#nextTicks;
  }

  keyTicks(): number[] {
    return this.keys.map((key) => this.#samples[key].ticks);
  }

  *from(first: number): Generator<Sample> {
    for (let i = first; i < this.#samples.length; i++) yield this.#samples[i];
  }

  /** Whether its clock neither resets nor leaps. */
  isEven(ticksPerSecond: number): boolean {
    const { least, most } = this.#steps;
    return least >= -RESET_SECONDS * ticksPerSecond && most <= LEAP_SECONDS * ticksPerSecond;
  }

  #addPart(part: Buffer, fragmentAt: number, isFirst: boolean, usual: Defaults): void {
    const header = fieldReader(child(part, 'tfhd')!, 8);
    const isPlaced = header.has(HEADER.baseOffset);
    expectPlain(isPlaced || isFirst || header.has(HEADER.countsFromFragment), 'samples that follow another track');
    let base = fragmentAt;
    if (isPlaced) base = header.next(HEADER.baseOffset)! * 2 ** 32 + header.next(HEADER.baseOffset)!;
    expectPlain((header.next(HEADER.description) ?? 1) === 1, 'another sample description');
    const defaults = {
      duration: header.next(HEADER.duration) ?? usual.duration,
      size: header.next(HEADER.size) ?? usual.size,
      flags: header.next(HEADER.flags) ?? usual.flags,
    };
    const time = child(part, 'tfdt');
    if (time) this.#nextTicks = time[0] === 1 ? Number(time.readBigUInt64BE(4)) : time.readUInt32BE(4);
    for (const [i, run] of children(part, 'trun').entries()) {
      expectPlain(i === 0 || run.readUInt32BE(0) & RUN.offset, 'a run that follows another');
      this.#addRun(run, base, defaults);
    }
  }

  #addRun(run: Buffer, base: number, defaults: Defaults): void {
    const count = run.readUInt32BE(4);
    expectPlain(this.count + count <= MAX_SAMPLES, 'too many samples');
    const fields = fieldReader(run, 8);
    let offset = base + ((fields.next(RUN.offset) ?? 0) | 0);
    const firstFlags = fields.next(RUN.firstFlags);
    for (let i = 0; i < count; i++) {
      const duration = fields.next(RUN.duration) ?? defaults.duration;
      const bytes = fields.next(RUN.size) ?? defaults.size;
      const flags = fields.next(RUN.flags) ?? (i === 0 ? firstFlags : undefined) ?? defaults.flags;
      const ticks = this.#nextTicks + ((fields.next(RUN.delay) ?? 0) | 0);
      const step = this.#nextTicks - (this.#lastTicks ?? this.#nextTicks);
      if (step < this.#steps.least) this.#steps.least = step;
      if (step > this.#steps.most) this.#steps.most = step;
      if ((flags & NOT_KEY) === 0) this.keys.push(this.count);
      this.#samples.push({ number: this.count, offset, bytes, ticks });
      [this.#lastTicks, this.#nextTicks, offset] = [this.#nextTicks, this.#nextTicks + duration, offset + bytes];
    }
  }
}

/** Reads the 32-bit fields of a box in turn, each only if the box's flags say that it is there. */
function fieldReader(box: Buffer, at: number): { has(flag: number): boolean; next(flag: number): number | undefined } {
  const flags = box.readUInt32BE(0);
  const has = (flag: number): boolean => (flags & flag) !== 0;
  return { has, next: (flag) => (has(flag) ? box.readUInt32BE((at += 4) - 4) : undefined) };
}
