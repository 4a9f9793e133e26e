// The pictures and the motion behind made-up hashes. Both are correlated as real ones are: pictures share a few
// layouts and some share a fixed camera, and motion is smooth within a shot.
import { resample, toPlane, WHOLE } from '../dist/search/plane.js';
import { cropSpectra } from '../dist/search/track.js';
import { seededRandom } from '../fixtures/random.js';

export const PICTURE_SIDE = 24;
const FIELD_SIDE = 1024;
const LAYOUTS = 6;
/** One video in fifty is from one of a hundred fixed cameras. */
const CAMERAS = { count: 100, share: 0.02 };
const STILL_SHARE = 0.03;
const PICTURE_ENERGY = 3500;

const shared = seededRandom('made-up footage');
const field = drawField();
/** Random spectra to draw shots from. Low bins are a little stronger, as in real footage. */
const noise = Float32Array.from(
  { length: 2 ** 22 },
  (_, i) => (shared.normal() * (0.4 + shared())) / (1 + 0.08 * ((i & 7) + ((i >> 3) & 7))),
);

/** Returns a function that gives the mean picture as a copy would show it. */
export function drawPicture(random) {
  const source = random() < CAMERAS.share ? seededRandom(`camera ${Math.floor(random() * CAMERAS.count)}`) : random;
  const layout = Math.floor(source() * LAYOUTS);
  const layers = [0, 1].map(() => [source.between(0, FIELD_SIDE - 60), source.between(0, FIELD_SIDE - 60)]);
  const horizon = source.between(0.3, 0.7);
  return ({ mirrored, zoom, noise: grain }) => {
    const pixels = new Uint8ClampedArray(PICTURE_SIDE ** 2);
    for (let row = 0; row < PICTURE_SIDE; row++) {
      for (let column = 0; column < PICTURE_SIDE; column++) {
        const x = 0.5 + ((column + 0.5) / PICTURE_SIDE - 0.5) * zoom * (mirrored ? -1 : 1);
        const y = 0.5 + ((row + 0.5) / PICTURE_SIDE - 0.5) * zoom;
        const edge = layout < 3 ? y - horizon : layout < 5 ? Math.abs(x - 0.5) - horizon / 2 : 0;
        let shade = 128 - 30 * Math.max(Math.min(edge * 12, 1), -1) + (grain ? 6 * grain * random.normal() : 0);
        for (const [left, top] of layers) shade += sampleField(left + 48 * x, top + 48 * y);
        pixels[row * PICTURE_SIDE + column] = shade;
      }
    }
    return new Uint8Array(pixels.buffer);
  };
}

/** A clip is one drifting shot. A longer video cuts every few seconds. */
export function drawMotion(random, seconds) {
  const isStill = seconds < 120 && random() < STILL_SHARE;
  const strength = isStill ? 0.05 : 1.5 * 10 ** random();
  const shotSeconds = seconds > 120 ? random.between(3, 10) : Infinity;
  const [slow, quick] = [random.between(4, 12), random.between(0.7, 2)];
  const salt = Math.floor(random() * 2 ** 31);
  const add = (out, index, weight) => {
    const mixed = Math.imul(Math.imul(index, 0x9e3779b1) ^ salt, 0x85ebca6b);
    const at = (Math.imul(mixed ^ (mixed >>> 15), 0xc2b2ae35) >>> 16) * 64;
    const turn = salt & 6;
    for (let bin = 1; bin < 64; bin++)
      out[bin] += weight * noise[at + (bin ^ (turn >> 1))] * ((mixed >> (bin & 31)) & 1 ? 1 : -1);
  };
  const drift = (out, time, pace, lane, weight) => {
    const [knot, share] = [Math.floor(time / pace), (time / pace) % 1];
    add(out, 4 * knot + lane, weight * (1 - share));
    add(out, 4 * knot + 4 + lane, weight * share);
  };
  const changeAt = (time, span, { mirrored, zoom }) => {
    const change = new Float32Array(64);
    drift(change, time, slow, 0, strength);
    drift(change, time, quick, 1, strength / 2);
    if (shotSeconds < Infinity) {
      for (const end of [time - span / 4, time + span / 4])
        add(change, 4 * Math.floor(end / shotSeconds) + 2, strength);
    }
    if (mirrored) for (let bin = 1; bin < 64; bin += 2) change[bin] = -change[bin];
    if (zoom < 1) cropSpectra(change, { left: (1 - zoom) / 2, top: (1 - zoom) / 2, width: zoom, height: zoom });
    return change;
  };
  const energy = strength ** 2 * (shotSeconds < Infinity ? 100 : 22);
  return { isStill, changeAt, restlessness: energy / (energy + PICTURE_ENERGY) };
}

function sampleField(x, y) {
  const [across, down, at] = [x % 1, y % 1, Math.floor(y) * FIELD_SIDE + Math.floor(x)];
  const upper = field[at] + (field[at + 1] - field[at]) * across;
  return (
    upper + (field[at + FIELD_SIDE] + (field[at + FIELD_SIDE + 1] - field[at + FIELD_SIDE]) * across - upper) * down
  );
}

/** Noise at several scales, the coarser the stronger. */
function drawField() {
  const values = new Float32Array(FIELD_SIDE ** 2);
  for (const [side, strength] of [
    [64, 40],
    [128, 28],
    [256, 18],
    [400, 10],
  ]) {
    const knots = Uint8Array.from({ length: side * side }, () => 256 * shared());
    resample(toPlane(knots, 1, 0), WHOLE, FIELD_SIDE).values.forEach(
      (value, at) => (values[at] += (strength * (value - 128)) / 128),
    );
  }
  return values;
}
