import { PACKED_SPECTRUM_BYTES, packedEnergy } from '../../fingerprint/spectrum.js';
import { findPeaks, peakCode, scramble, sumOfCodes } from '../candidates/peaks.js';
import { isPauseDue, type Incremental } from '../../util/incremental.js';
import { isBlank, noiseOf, type Timeline } from './timeline.js';
import { STEP_BYTES } from '../../fingerprint/timeline-format.js';

/** Two steps with one key: they may be the same moment. */
export interface Seed {
  a: number;
  aStep: number;
  b: number;
  bStep: number;
  mirrored: boolean;
}

/** A step is indexed when its motion is this many times the noise. Still stretches have no keys, and so no overlaps. */
const MOVING = 4;
/** A key is the picture's two strongest bins and three of the motion's four strongest. */
const PICTURE_PEAKS = 2;
const MOTION_PEAKS = 4;
/** Leaving out the strongest is pointless: it is the one least likely to be lost. */
const KEYS_PER_STEP = MOTION_PEAKS - 1;
/** Each step is paired with this many others that share its key. Past that, the stretch is a common one anyway. */
const MOST_PARTNERS = 12;
/** Keys are sorted a share at a time, which bounds both the pauses and the memory that sorting takes. */
const SHARD_BITS = 8;
/** A key and a step's number must fit the 53 bits of a double: 24 of the key within a shard, a flag, and 28. */
const STEP_RANGE = 2 ** 28;

/** Calls `onSeed` for steps of different videos that share a key. Time grows as n log n with the hours of video. */
export function* findSeeds(timelines: Timeline[], onSeed: (seed: Seed) => void): Incremental<void> {
  const firstSteps = new Float64Array(timelines.length + 1);
  timelines.forEach((timeline, i) => (firstSteps[i + 1] = firstSteps[i] + timeline.count));
  const total = firstSteps[timelines.length];
  if (total > STEP_RANGE) throw new RangeError('one search for parts can take at most 37,000 hours of video');
  const owners = new Uint32Array(total);
  timelines.forEach((_, i) => owners.fill(i, firstSteps[i], firstSteps[i + 1]));

  const shards = Array.from({ length: 2 ** SHARD_BITS }, () => ({ values: new Float64Array(64), size: 0 }));
  for (let step = 0; step < total; step++) {
    eachKey(timelines[owners[step]], step - firstSteps[owners[step]], (key, mirrored) => {
      const shard = shards[key & (shards.length - 1)];
      if (shard.size === shard.values.length) {
        const larger = new Float64Array(Math.ceil(1.5 * shard.size));
        larger.set(shard.values);
        shard.values = larger;
      }
      shard.values[shard.size++] = ((key >>> SHARD_BITS) * STEP_RANGE + step) * 2 + Number(mirrored);
    });
    if (isPauseDue(step)) yield step / total / 2;
  }

  for (const [done, { values, size }] of shards.entries()) {
    const sorted = values.subarray(0, size).sort();
    const stepOf = (at: number): number => Math.floor(sorted[at] / 2) % STEP_RANGE;
    const seed = (one: number, other: number): void => {
      const [a, b] = [owners[stepOf(one)], owners[stepOf(other)]];
      if (a === b) return;
      onSeed({
        a,
        aStep: stepOf(one) - firstSteps[a],
        b,
        bStep: stepOf(other) - firstSteps[b],
        mirrored: sorted[one] % 2 !== sorted[other] % 2,
      });
    };
    for (let first = 0, at = 1; at < size; at++) {
      if (Math.floor(sorted[at] / (2 * STEP_RANGE)) !== Math.floor(sorted[first] / (2 * STEP_RANGE))) first = at;
      for (let other = first; other < Math.min(at, first + MOST_PARTNERS); other++) seed(other, at);
      if (isPauseDue(at)) yield (1 + done / shards.length) / 2;
    }
    shards[done].values = new Float64Array();
  }
}

const [picturePeaks, motionPeaks] = [new Int32Array(PICTURE_PEAKS), new Int32Array(MOTION_PEAKS)];

/** Each key is the lesser of those of the step and its mirror image, so a mirrored copy has the same ones. */
function eachKey(timeline: Timeline, at: number, onKey: (key: number, mirrored: boolean) => void): void {
  const pictureAt = at * STEP_BYTES;
  const motionAt = pictureAt + PACKED_SPECTRUM_BYTES;
  const { steps } = timeline;
  if (isBlank(timeline, at) || packedEnergy(steps, motionAt) < MOVING * noiseOf(packedEnergy(steps, pictureAt))) return;
  findPeaks(steps, pictureAt, picturePeaks);
  findPeaks(steps, motionAt, motionPeaks);
  const [plain, mirror] = [codeOfStep(0), codeOfStep(1)];
  for (let omitted = MOTION_PEAKS - KEYS_PER_STEP; omitted < MOTION_PEAKS; omitted++) {
    const one = (plain - peakCode(motionPeaks[omitted], 0)) | 0;
    const other = (mirror - peakCode(motionPeaks[omitted], 1)) | 0;
    onKey(scramble(Math.min(one, other)), other < one);
    // Peaks that are all even across look the same mirrored, so the key cannot say which way round it is.
    if (one === other) onKey(scramble(one), true);
  }
}

/** The picture's codes are scrambled again, so that a peak of the picture never stands for one of the motion. */
function codeOfStep(orientation: number): number {
  let sum = sumOfCodes(motionPeaks, orientation);
  for (const peak of picturePeaks) sum += scramble(peakCode(peak, orientation));
  return sum;
}
