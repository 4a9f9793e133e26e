import { PACKED_SPECTRUM_BYTES, packSpectrum } from '../dist/fingerprint/spectrum.js';
import { searchParts, serializeHash } from '../dist/index.js';
import { encodeTimeline, STEP_BYTES, STEP_SECONDS } from '../dist/fingerprint/timeline-format.js';
import { drawMotion } from '../fixtures/made-up-footage.js';
import { madeUpCopies } from '../fixtures/made-up.js';
import { seededRandom } from '../fixtures/random.js';
import { peakMB, timed } from './measure.js';

const HOST_SECONDS = 1800;
const TITLES = { seconds: 40, episodes: 200 };

/** Half-hour videos, the first 200 with the same titles, and an excerpt of every fourth. */
export function searchHours(hours) {
  const random = seededRandom('timelines');
  const [facts] = madeUpCopies(1);
  const toHash = (path, seconds, pictureAt, noise) => ({
    ...facts,
    path,
    durationSeconds: seconds,
    timeline: toTimeline(seconds, pictureAt, noise, random),
  });
  const titles = footage(random);
  const [hashes, starts] = [[], new Map()];
  for (let i = 0; i < (hours * 3600) / HOST_SECONDS; i++) {
    const body = footage(random);
    hashes.push(
      toHash(`/hosts/${i}`, HOST_SECONDS, (t) => (i < TITLES.episodes && t < TITLES.seconds ? titles(t) : body(t)), 0),
    );
    if (i % 4 > 0) continue;
    const [start, mirrored] = [random.between(60, HOST_SECONDS - 60), random() < 0.2];
    hashes.push(toHash(`/clips/${i}`, random.between(10, 60), (t) => body(start + t, mirrored), 0.15));
    starts.set(`/hosts/${i} /clips/${i}`, start);
  }

  const { result, seconds } = timed(() => searchParts(hashes));
  const located = result.overlaps.filter(
    ({ a, b }) => Math.abs(a.startSeconds - b.startSeconds - starts.get(`${a.path} ${b.path}`)) <= 1.5,
  );
  const shared = result.sharedStretches.map(({ files }) => files.length).join(', ');
  console.log(`Search for parts in ${hours} hours: ${seconds.toFixed(1)} s, peak ${peakMB()} MB with the timelines`);
  console.log(
    `  ${located.length} of ${starts.size} excerpts located, ${result.overlaps.length - located.length} other overlaps, shared stretches in ${shared} files`,
  );
  console.log(`  stored: ${Math.round((serializeHash(hashes[0]).length * 3.6) / HOST_SECONDS)} KB an hour`);
}

function footage(random) {
  const { changeAt } = drawMotion(random, HOST_SECONDS);
  return (seconds, mirrored) => changeAt(seconds, 0, { mirrored, zoom: 1 });
}

/** A step's picture is the mean of its two seconds, and its motion is the first half less the second. */
function toTimeline(seconds, pictureAt, noise, random) {
  const pictures = Array.from({ length: Math.floor(seconds / STEP_SECONDS) }, (_, i) =>
    pictureAt((i + 0.5) * STEP_SECONDS),
  );
  const steps = new Uint8Array((pictures.length - 3) * STEP_BYTES);
  const [picture, motion] = [new Float32Array(64), new Float32Array(64)];
  for (let step = 0; step < pictures.length - 3; step++) {
    const [a, b, c, d] = pictures.slice(step, step + 4);
    for (let bin = 0; bin < 64; bin++) {
      picture[bin] = ((a[bin] + b[bin] + c[bin] + d[bin]) / 4) * (noise ? 1 + noise * random.normal() : 1);
      motion[bin] = (0.23 * (a[bin] - d[bin]) + 0.1 * (b[bin] - c[bin])) * (noise ? 1 + noise * random.normal() : 1);
    }
    packSpectrum(picture, 0, steps, step * STEP_BYTES);
    packSpectrum(motion, 0, steps, step * STEP_BYTES + PACKED_SPECTRUM_BYTES);
  }
  return encodeTimeline(0, [steps]);
}
