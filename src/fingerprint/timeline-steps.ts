import { packSpectrum, PACKED_SPECTRUM_BYTES, SPECTRUM_BINS, SPECTRUM_SIDE, toSpectra } from './spectrum.js';
import { betweenBars } from './crop/bars.js';
import { withDetail } from './view.js';
import { BOX_UNITS, type Box } from '../kernel/kernel.js';
import { kernel } from '../kernel/load.js';
import { BLANK_FLAG, CUBE_FRAMES, HOP_FRAMES, STEP_BYTES } from './timeline-format.js';

export const TIMELINE_SIDE = 96;
export const TIMELINE_FRAME_BYTES = TIMELINE_SIDE * TIMELINE_SIDE;

const CUBE_SIDE = 32;

/** The steps of a stretch of frames: one for every hop at which a whole cube fits. */
export function hashSteps(pixels: Uint8Array): Uint8Array {
  const frames = pixels.length / TIMELINE_FRAME_BYTES;
  const lines = Array.from({ length: frames }, (_, frame) => lineSums(pixels, frame));
  const count = Math.max(Math.floor((frames - CUBE_FRAMES) / HOP_FRAMES) + 1, 0);
  const steps = new Uint8Array(count * STEP_BYTES);
  for (let step = 0; step < count; step++) {
    const [from, to] = [step * HOP_FRAMES, step * HOP_FRAMES + CUBE_FRAMES];
    const source = pixels.subarray(from * TIMELINE_FRAME_BYTES, to * TIMELINE_FRAME_BYTES);
    const cube = kernel().resize(source, TIMELINE_SIDE, pictureBox(lines.slice(from, to)), CUBE_SIDE);
    const spectra = toSpectra(kernel().dct3d(cube, CUBE_SIDE, CUBE_FRAMES, SPECTRUM_SIDE, 2), cube.length);
    const flags = withDetail(cube, CUBE_SIDE * CUBE_SIDE).length === 0 ? BLANK_FLAG : 0;
    packSpectrum(spectra, flags, steps, step * STEP_BYTES);
    packSpectrum(spectra.subarray(SPECTRUM_BINS), 0, steps, step * STEP_BYTES + PACKED_SPECTRUM_BYTES);
  }
  return steps;
}

/** The sums of a frame's columns, then of its rows. */
function lineSums(pixels: Uint8Array, frame: number): Int32Array {
  const sums = new Int32Array(2 * TIMELINE_SIDE);
  for (let y = 0, at = frame * TIMELINE_FRAME_BYTES; y < TIMELINE_SIDE; y++) {
    for (let x = 0; x < TIMELINE_SIDE; x++, at++) {
      sums[x] += pixels[at];
      sums[TIMELINE_SIDE + y] += pixels[at];
    }
  }
  return sums;
}

/** Bars are found afresh for each step, as a compilation needs. */
function pictureBox(frames: Int32Array[]): Box {
  const shades = Array.from({ length: 2 * TIMELINE_SIDE }, (_, line) => {
    return frames.reduce((sum, sums) => sum + sums[line], 0) / (frames.length * TIMELINE_SIDE);
  });
  const [[left, right], [top, bottom]] = [shades.slice(0, TIMELINE_SIDE), shades.slice(TIMELINE_SIDE)].map((lines) =>
    betweenBars(lines).map((edge) => Math.round(edge * BOX_UNITS)),
  );
  return [left, top, right, bottom];
}
