import { BOX_UNITS, HASH_BYTES, SHADE_SCALE, type Box } from '../kernel/kernel.js';
import { kernel } from '../kernel/load.js';
import type { Region } from './crop/regions.js';
import type { Rect } from './crop/survey.js';
import { CUBE_DEPTH, CUBE_SIDE, hashCube, ZOOMS } from './cube.js';
import { MOMENT_BYTES, MOMENT_FLAGS, PICTURE_SIDES, VARIATION_SIDE, type View } from './fingerprint-format.js';
import { FRAME_SIDE } from './footage.js';
import type { Moment } from './moments.js';
import { clamp, lengthOf, type Range } from '../util/range.js';
import { energy, packSpectrum, SPECTRUM_BINS, SPECTRUM_SIDE, toSpectra } from './spectrum.js';

/** Moments, with their pixels in one array as the kernel wants them. */
export interface MomentFrames {
  moments: Moment[];
  pixels: Uint8Array;
  stretch: Range;
  /** Only some moments of the stretch were seen. */
  sampled: boolean;
}

/** A frame has no detail when its shades spread less than this, or than this share of the video's usual spread. */
const BLANK = { shades: 1, shareOfUsual: 0.1 };
/** Motion energy below this is too near a codec's noise for its signs to mean anything. */
const STILL_ENERGY = 6;
/** A video gets the fine picture when most of it varies by less than this many shades: its detail must tell it apart. */
const QUIET = { shades: 2, shareOfBlocks: 0.6 };
/** Up to this length, a video's sampled moments are close enough together to follow its motion. */
const LONGEST_EVEN_SECONDS = 75;
/** The mean picture leaves out this share of each end, where titles are, and leans to the middle. */
const END_SHARE = 0.15;
/** Rounds of Weiszfeld's method, and the gap between spectra below which all moments are equally typical. */
const TYPICAL = { rounds: 2, gap: 3 };
const CUBE_PIXELS = CUBE_SIDE * CUBE_SIDE;

/** Describes one region of the frame. Nothing comes back when no moment has detail there. */
export function buildView(
  { moments, pixels, stretch, sampled }: MomentFrames,
  { kind, rect }: Region,
): View | undefined {
  const box = toBox(rect, 1);
  const small = kernel().resize(pixels, FRAME_SIDE, box, CUBE_SIDE);
  const shown = withDetail(small, CUBE_PIXELS);
  if (shown.length === 0) return undefined;
  const content = contentRange(moments, shown, stretch);

  const spectra = toSpectra(kernel().dct3d(small, CUBE_SIDE, 1, SPECTRUM_SIDE, 1), CUBE_PIXELS);
  const times = shown.map((i) => moments[i].seconds);
  const weights = favourTypical(spectra, shown, middleWeights(times, content));
  const mean = meanOf(spectra, SPECTRUM_BINS, shown, weights);
  const changes = spectra.map((value, i) => value - mean[i % SPECTRUM_BINS]);
  const motion = shown.reduce((sum, i) => sum + energy(changes, i * SPECTRUM_BINS), 0) / shown.length;

  const hashes = new Uint8Array(ZOOMS.length * HASH_BYTES);
  ZOOMS.forEach((zoom, level) => {
    const frames = level === 0 ? small : kernel().resize(pixels, FRAME_SIDE, toBox(rect, zoom), CUBE_SIDE);
    hashes.set(hashCube(toCube(frames, shown)), level * HASH_BYTES);
  });
  const fine = kernel().resize(pixels, FRAME_SIDE, box, PICTURE_SIDES.fine);
  return {
    kind,
    box,
    still: motion < STILL_ENERGY || (sampled && lengthOf(stretch) > LONGEST_EVEN_SECONDS),
    content,
    restlessness: Math.round((255 * motion) / (motion + energy(Float32Array.from(mean)) + 1e-6)) / 255,
    binSeconds: moments.find(({ spanSeconds }) => spanSeconds > 0)?.spanSeconds ?? 1,
    hashes,
    ...meanPicture(fine, shown, weights, kind === 'main'),
    moments: packMoments(moments, changes, shown),
  };
}

/** From the first detail to the last. What lies before the first sampled run, or after the last, is taken to have some. */
function contentRange(moments: Moment[], shown: number[], stretch: Range): Range {
  const edge = (inner: Moment, outer: Moment | undefined, outermost: Moment, limit: number): number => {
    const seesLimit = Math.abs(outermost.seconds - limit) <= END_SHARE * lengthOf(stretch);
    return outer && seesLimit ? (inner.seconds + outer.seconds) / 2 : limit;
  };
  const [first, last] = [shown[0], shown.at(-1)!];
  return {
    start: Math.min(edge(moments[first], moments[first - 1], moments[0], stretch.start), moments[first].seconds),
    end: Math.max(edge(moments[last], moments[last + 1], moments.at(-1)!, stretch.end), moments[last].seconds),
  };
}

/** The numbers of the frames that have detail. */
export function withDetail(frames: Uint16Array, pixels: number): number[] {
  const spreads = Array.from({ length: frames.length / pixels }, (_, frame) => {
    let sum = 0;
    let squares = 0;
    for (let at = frame * pixels; at < (frame + 1) * pixels; at++) {
      sum += frames[at];
      squares += frames[at] * frames[at];
    }
    return Math.sqrt(Math.max(squares / pixels - (sum / pixels) ** 2, 0)) / SHADE_SCALE;
  });
  const usual = spreads.toSorted((a, b) => a - b)[spreads.length >> 1];
  const least = Math.max(BLANK.shades, usual * BLANK.shareOfUsual);
  return spreads.flatMap((spread, frame) => (spread >= least ? [frame] : []));
}

/** The middle `zoom` of a rectangle, in the kernel's units. */
export function toBox({ left, top, right, bottom }: Rect, zoom: number): Box {
  const [across, down] = [((right - left) * (1 - zoom)) / 2, ((bottom - top) * (1 - zoom)) / 2];
  const edge = (pixels: number): number => clamp(Math.round(pixels * BOX_UNITS), 0, FRAME_SIDE * BOX_UNITS);
  return [edge(left + across), edge(top + down), edge(right - across), edge(bottom - down)];
}

/** Spreads the chosen frames evenly over the cube's depth. */
function toCube(frames: Uint16Array, shown: number[]): Uint16Array {
  const cube = new Uint16Array(CUBE_DEPTH * CUBE_PIXELS);
  const sums = new Int32Array(CUBE_PIXELS);
  for (let slice = 0; slice < CUBE_DEPTH; slice++) {
    sums.fill(0);
    const [from, to] = [slice * shown.length, (slice + 1) * shown.length];
    for (let i = Math.floor(from / CUBE_DEPTH); i * CUBE_DEPTH < to; i++) {
      const weight = Math.min(to, (i + 1) * CUBE_DEPTH) - Math.max(from, i * CUBE_DEPTH);
      for (let at = 0, frame = shown[i] * CUBE_PIXELS; at < CUBE_PIXELS; at++) sums[at] += weight * frames[frame + at];
    }
    for (let at = 0; at < CUBE_PIXELS; at++) cube[slice * CUBE_PIXELS + at] = sums[at] / shown.length;
  }
  return cube;
}

/** They add up to 1, and fade out smoothly, so that a trim shifts the mean picture little. */
function middleWeights(times: number[], content: Range): number[] {
  const weights = times.map((seconds) => {
    const place = ((seconds - content.start) / (lengthOf(content) || 1) - END_SHARE) / (1 - 2 * END_SHARE);
    return Math.sin(Math.PI * clamp(place, 0, 1)) ** 2 + 1e-9;
  });
  return normalised(weights);
}

/** Moves the mean towards the median, so that a slide shown for most of the time is not smeared by the rest. */
function favourTypical(spectra: Float32Array, shown: number[], given: number[]): number[] {
  let weights = given;
  for (let round = 0; round < TYPICAL.rounds; round++) {
    const mean = meanOf(spectra, SPECTRUM_BINS, shown, weights);
    const gaps = shown.map((i) =>
      Math.sqrt(mean.reduce((sum, value, bin) => sum + (spectra[i * SPECTRUM_BINS + bin] - value) ** 2, 0)),
    );
    weights = normalised(given.map((weight, i) => weight / (gaps[i] + TYPICAL.gap)));
  }
  return weights;
}

function normalised(weights: number[]): number[] {
  const total = weights.reduce((sum, weight) => sum + weight);
  return weights.map((weight) => weight / total);
}

function meanOf(frames: Uint16Array | Float32Array, size: number, shown: number[], weights: number[]): Float64Array {
  const mean = new Float64Array(size);
  shown.forEach((frame, i) => {
    for (let at = 0; at < size; at++) mean[at] += frames[frame * size + at] * weights[i];
  });
  return mean;
}

function meanPicture(
  frames: Uint16Array,
  shown: number[],
  weights: number[],
  mayBeFine: boolean,
): Pick<View, 'picture' | 'shadeStep' | 'variation'> {
  const side = PICTURE_SIDES.fine;
  const mean = meanOf(frames, side * side, shown, weights);
  const squares = new Float64Array(side * side);
  shown.forEach((frame, i) => {
    for (let at = 0; at < mean.length; at++)
      squares[at] += weights[i] * (frames[frame * mean.length + at] - mean[at]) ** 2;
  });
  const spreads = reduce(squares, side, VARIATION_SIDE).map(Math.sqrt);
  const quietBlocks = spreads.filter((spread) => spread < QUIET.shades * SHADE_SCALE).length;
  const kept =
    mayBeFine && quietBlocks >= QUIET.shareOfBlocks * spreads.length ? mean : reduce(mean, side, PICTURE_SIDES.usual);
  const darkest = Math.min(...kept);
  const step = Math.max(Math.max(...kept) - darkest, SHADE_SCALE) / 255;
  const inSteps = (values: Float64Array): Uint8Array =>
    new Uint8Array(Uint8ClampedArray.from(values, (value) => value / step).buffer);
  return {
    picture: inSteps(kept.map((value) => value - darkest)),
    shadeStep: Math.min(step / SHADE_SCALE, 1),
    variation: inSteps(spreads),
  };
}

/** Averages a square down to a side that divides its own. */
function reduce(values: Float64Array, side: number, outSide: number): Float64Array {
  const [out, factor] = [new Float64Array(outSide * outSide), side / outSide];
  for (let at = 0; at < values.length; at++) {
    out[Math.floor(at / side / factor) * outSide + Math.floor((at % side) / factor)] += values[at] / factor ** 2;
  }
  return out;
}

/** Blank moments at the ends are left out. Those between are kept, since a copy must be blank there too. */
function packMoments(moments: Moment[], changes: Float32Array, shown: number[]): Uint8Array {
  const [first, last] = [shown[0], shown.at(-1)!];
  const bytes = Buffer.alloc((last - first + 1) * MOMENT_BYTES);
  for (let i = first; i <= last; i++) {
    const flags =
      (shown.includes(i) ? 0 : MOMENT_FLAGS.blank) | (moments[i].spanSeconds > 0 ? 0 : MOMENT_FLAGS.instant);
    const at = bytes.writeFloatLE(moments[i].seconds, (i - first) * MOMENT_BYTES);
    packSpectrum(changes.subarray(i * SPECTRUM_BINS), flags, bytes, at);
  }
  return bytes;
}
