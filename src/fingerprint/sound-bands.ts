/**
 * Sound as the level of 16 bands, from 200 to 3,400 Hz, about 31 times a second. Speech lies there, and every codec
 * keeps it. A level is a byte: half decibels, with full scale near 220.
 */
export const BANDS = 16;
export const STEPS_PER_DECIBEL = 2;
const RATE = 8000;
const SIZE = 512;
const HOP = SIZE / 2;
export const HOP_SECONDS = HOP / RATE;
const HERTZ = { lowest: 200, highest: 3400 };
/** Puts the rounding noise of 16-bit samples near 0. */
const LEVEL_OFFSET_DECIBELS = -30;

export interface SoundBands {
  /** When the first frame starts. */
  startSeconds: number;
  /** `BANDS` for each frame. */
  levels: Uint8Array;
  /** The energy of left minus right, over that of both. 0 for mono. */
  width: number;
}

const EDGES = Array.from({ length: BANDS + 1 }, (_, i) =>
  Math.round((HERTZ.lowest * (HERTZ.highest / HERTZ.lowest) ** (i / BANDS) * SIZE) / RATE),
);
const WINDOW = Float32Array.from({ length: SIZE }, (_, i) => Math.sin((Math.PI * (i + 0.5)) / SIZE) ** 2);
const COSINES = Float32Array.from({ length: SIZE / 2 }, (_, i) => Math.cos((2 * Math.PI * i) / SIZE));
const SINES = Float32Array.from({ length: SIZE / 2 }, (_, i) => -Math.sin((2 * Math.PI * i) / SIZE));
const REVERSED = Uint16Array.from({ length: SIZE }, (_, i) =>
  parseInt([...i.toString(2).padStart(Math.log2(SIZE), '0')].reverse().join(''), 2),
);
const [real, imaginary] = [new Float32Array(SIZE), new Float32Array(SIZE)];

/** Takes stereo samples at 8 kHz as they come, and holds only their levels. */
export class BandAnalyser {
  readonly #left = new Float32Array(SIZE);
  readonly #right = new Float32Array(SIZE);
  #held = 0;
  #levels = new Uint8Array(BANDS * 256);
  #size = 0;
  #sideEnergy = 0;
  #energy = 1;

  constructor(readonly startSeconds: number) {}

  add(samples: Int16Array): void {
    const [left, right] = [this.#left, this.#right];
    for (let at = 0; at + 1 < samples.length; at += 2) {
      left[this.#held] = samples[at];
      right[this.#held] = samples[at + 1];
      if (++this.#held < SIZE) continue;
      this.#analyse();
      left.copyWithin(0, HOP);
      right.copyWithin(0, HOP);
      this.#held = SIZE - HOP;
    }
  }

  result(): SoundBands {
    const levels = this.#levels.subarray(0, this.#size);
    return { startSeconds: this.startSeconds, levels, width: this.#sideEnergy / this.#energy };
  }

  /** One complex transform serves both the sum and the difference of the channels. */
  #analyse(): void {
    for (let i = 0; i < SIZE; i++) {
      real[REVERSED[i]] = (WINDOW[i] * (this.#left[i] + this.#right[i])) / 2;
      imaginary[REVERSED[i]] = (WINDOW[i] * (this.#left[i] - this.#right[i])) / 2;
    }
    transform();
    if (this.#size === this.#levels.length) {
      const larger = new Uint8Array(2 * this.#size);
      larger.set(this.#levels);
      this.#levels = larger;
    }
    for (let band = 0; band < BANDS; band++) {
      let middle = 0;
      let side = 0;
      for (let bin = EDGES[band], end = EDGES[band + 1]; bin < end; bin++) {
        const sumReal = real[bin] + real[SIZE - bin];
        const sumImaginary = imaginary[bin] - imaginary[SIZE - bin];
        const gapReal = real[bin] - real[SIZE - bin];
        const gapImaginary = imaginary[bin] + imaginary[SIZE - bin];
        middle += (sumReal * sumReal + sumImaginary * sumImaginary) / 4;
        side += (gapReal * gapReal + gapImaginary * gapImaginary) / 4;
      }
      this.#sideEnergy += side;
      this.#energy += middle + side;
      const level = STEPS_PER_DECIBEL * (10 * Math.log10(middle + 1) + LEVEL_OFFSET_DECIBELS);
      this.#levels[this.#size++] = Math.min(Math.max(Math.round(level), 0), 255);
    }
  }
}

/** A radix-2 Fourier transform in place, of values that are already in bit-reversed order. */
function transform(): void {
  for (let half = 1, stride = SIZE / 2; half < SIZE; half *= 2, stride /= 2) {
    for (let k = 0; k < half; k++) {
      const cosine = COSINES[k * stride];
      const sine = SINES[k * stride];
      for (let a = k; a < SIZE; a += 2 * half) {
        const b = a + half;
        const x = real[b] * cosine - imaginary[b] * sine;
        const y = real[b] * sine + imaginary[b] * cosine;
        real[b] = real[a] - x;
        imaginary[b] = imaginary[a] - y;
        real[a] += x;
        imaginary[a] += y;
      }
    }
  }
}
