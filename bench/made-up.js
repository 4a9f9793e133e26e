// Makes up hashes with the statistics of real ones, by the million, without decoding anything.
// docs/performance.md says how they compare with real footage.
import { ZOOMS } from '../dist/hash/cube.js';
import { encodeFingerprint, MOMENT_BYTES, MOMENT_FLAGS } from '../dist/hash/fingerprint-format.js';
import { samplingPlans } from '../dist/hash/plan.js';
import { packSpectrum } from '../dist/hash/spectrum.js';
import { kernel } from '../dist/kernel/load.js';
import { seededRandom } from '../fixtures/random.js';
import { drawMotion, drawPicture, PICTURE_SIDE } from './made-up-footage.js';

const COPIED_SHARE = 0.05;
const WHOLE = [0, 0, 2048, 2048];

/** `count` hashes, of which about one in twenty is an edited copy of another. `planted` lists those pairs. */
export function madeUpLibrary(count, seed = 1) {
  const random = seededRandom(`library ${seed}`);
  const [hashes, planted] = [[], []];
  while (hashes.length < count) {
    const video = madeUpVideo(random);
    const original = toHash(`/videos/${hashes.length}.mp4`, video, { isLarge: random() < 0.4 }, random);
    hashes.push(original);
    if (random() >= COPIED_SHARE / (1 - COPIED_SHARE) || hashes.length === count) continue;
    hashes.push(toHash(`/videos/${hashes.length}.mp4`, video, drawEdit(random), random));
    planted.push([original, hashes.at(-1)]);
  }
  return { hashes, planted };
}

/** Re-encodings of one video, no two alike. */
export function madeUpCopies(count, seed = 1) {
  const random = seededRandom(`copies ${seed}`);
  const video = madeUpVideo(random, 30);
  return Array.from({ length: count }, (_, i) => toHash(`/copies/${i}.mp4`, video, { noise: 0.1 }, random));
}

function madeUpVideo(random, seconds = drawDuration(random)) {
  return { seconds, picture: drawPicture(random), ...drawMotion(random, seconds) };
}

/** Mostly clips, as on a phone, with some web videos, episodes and films. */
function drawDuration(random) {
  const kind = random();
  if (kind < 0.8) return 10 * 6 ** random();
  if (kind < 0.93) return 60 * 10 ** random();
  return kind < 0.98 ? (random() < 0.5 ? 22 : 44) * random.between(57, 63) : random.between(5000, 8000);
}

function drawEdit(random) {
  const edits = [
    {},
    {},
    { mirrored: true },
    { zoom: random.between(0.82, 0.97) },
    { speed: random.between(1.04, 1.25) },
    { head: random.between(0.02, 0.09) },
    { tail: random.between(0.02, 0.09) },
  ];
  return { ...edits[Math.floor(random() * edits.length)], isLarge: random() < 0.3, noise: random.between(0.05, 0.3) };
}

function toHash(path, video, edit, random) {
  const { mirrored, zoom = 1, speed = 1, head = 0, tail = 0, noise = 0, isLarge } = edit;
  const [skipped, dropped] = [head, tail].map((share) => Math.min(share * video.seconds, 45));
  const durationSeconds = Math.round((1000 * (video.seconds - skipped - dropped)) / speed) / 1000;
  const stretch = { start: 0, end: durationSeconds };
  const { moments, binSeconds, sampled } = chooseMoments(stretch, isLarge);
  const changes = moments.map(({ seconds, span }) =>
    video.changeAt(skipped + seconds * speed, span * speed, { mirrored, zoom }),
  );
  const picture = video.picture({ mirrored, zoom, noise });
  const still = video.isStill || (sampled && durationSeconds > 75);
  const view = {
    kind: 'main',
    box: WHOLE,
    still,
    restlessness: video.restlessness,
    content: stretch,
    binSeconds,
    hashes: hashesOf(picture, changes),
    picture: video.isStill ? enlarged(picture, 48) : picture,
    shadeStep: 0.6,
    variation: new Uint8Array(64).fill(video.isStill ? 1 : 20),
    moments: packMoments(moments, changes, noise, random),
  };
  const [width, height] = isLarge ? [1920, 1080] : [640, 360];
  const bitRate = Math.round(width * height * random.between(2, 5));
  return {
    path,
    bytes: Math.round((bitRate * durationSeconds) / 8),
    durationSeconds,
    width,
    height,
    codec: 'h264',
    frameRate: 30,
    bitRate,
    audioTracks: 1,
    subtitleTracks: 0,
    hdr: false,
    damaged: false,
    contentId: Buffer.from(Uint32Array.from([0, 0, 0, 0], () => random() * 2 ** 32).buffer).toString('hex'),
    fingerprint: encodeFingerprint({ partial: false, sampled, stretch, views: [view] }),
  };
}

/** The moments that the real planner would choose. */
function chooseMoments(stretch, isLarge) {
  const keyGap = stretch.end < 120 ? 1 : 2;
  const cost = isLarge ? { perVideoSecond: 0.15, perKeyFrame: 0.015 } : { perVideoSecond: 0.007, perKeyFrame: 0.002 };
  const keySeconds = [];
  for (let seconds = 0; seconds < stretch.end; seconds += keyGap) keySeconds.push(seconds);
  const [{ dense, instants, binSeconds }] = samplingPlans({ stretch, cost, keySeconds, isIntra: false });
  const keys = new Set(instants.map((seconds) => Math.min(Math.round(seconds / keyGap) * keyGap, keySeconds.at(-1))));
  const moments = [...keys].map((seconds) => ({ seconds, span: 0 }));
  for (const { start, end } of dense) {
    const bins = Math.round((end - start) / binSeconds);
    const span = (end - start) / bins;
    for (let bin = 0; bin < bins; bin++) moments.push({ seconds: start + (bin + 0.5) * span, span });
  }
  return { moments: moments.sort((a, b) => a.seconds - b.seconds), binSeconds, sampled: keys.size > 0 };
}

/** Which of the 8x8 bins and 4 time bins each motion bit stands for, and likewise the picture's 16x16. */
const MOTION_ORDER = Uint16Array.from({ length: 256 }, (_, bit) => {
  const [word, index] = [bit >> 6, bit & 63];
  return (index >> 4) * 64 + (2 * ((index >> 2) & 3) + (word >> 1)) * 8 + 2 * (index & 3) + (word & 1);
});
const PICTURE_ORDER = Uint16Array.from({ length: 256 }, (_, bit) => {
  const [word, index] = [bit >> 6, bit & 63];
  return (2 * (index >> 3) + (word >> 1)) * 16 + 2 * (index & 7) + (word & 1);
});

function hashesOf(picture, changes) {
  const motion = new Float64Array(256);
  changes.forEach((change, i) => {
    for (let time = 0; time < 4; time++) {
      const wave = Math.cos((Math.PI * (time + 1) * (i + 0.5)) / changes.length);
      for (let bin = 0; bin < 64; bin++) motion[time * 64 + bin] += 1000 * wave * change[bin];
    }
  });
  const motionBits = kernel().packSigns(new Int32Array(motion), MOTION_ORDER);
  const hashes = new Uint8Array(64 * ZOOMS.length);
  ZOOMS.forEach((zoom, level) => {
    const [near, far] = [1 - zoom, 1 + zoom].map((share) => Math.round(8 * PICTURE_SIDE * share));
    const zoomed = kernel().resize(picture, PICTURE_SIDE, [near, near, far, far], 20);
    hashes.set(kernel().packSigns(kernel().dct3d(zoomed, 20, 1, 16, 1), PICTURE_ORDER), 64 * level);
    hashes.set(motionBits, 64 * level + 32);
  });
  return hashes;
}

function enlarged(picture, side) {
  const edge = 16 * PICTURE_SIDE;
  return new Uint8Array(
    kernel()
      .resize(picture, PICTURE_SIDE, [0, 0, edge, edge], side)
      .map((shade) => shade >> 6),
  );
}

function packMoments(moments, changes, noise, random) {
  const mean = new Float32Array(64);
  for (const change of changes) for (let bin = 0; bin < 64; bin++) mean[bin] += change[bin] / changes.length;
  const bytes = Buffer.alloc(moments.length * MOMENT_BYTES);
  moments.forEach(({ seconds, span }, i) => {
    const change = changes[i];
    for (let bin = 0; bin < 64; bin++)
      change[bin] += (noise ? noise * Math.abs(change[bin]) * random.normal() : 0) - mean[bin];
    packSpectrum(change, span ? 0 : MOMENT_FLAGS.instant, bytes, bytes.writeFloatLE(seconds, i * MOMENT_BYTES));
  });
  return bytes;
}
