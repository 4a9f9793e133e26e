import { loadAddon, typescriptKernel } from '../dist/kernel/load.js';
import { limitsAt } from '../dist/search/candidates/hamming.js';
import { DEFAULT_SEARCH_TOLERANCE } from '../dist/match/options.js';
import { decodeFingerprint } from '../dist/fingerprint/fingerprint-format.js';
import { madeUpLibrary } from '../fixtures/made-up.js';
import { median, timed } from './measure.js';

const [ENTRIES, QUERIES, PROBES, LEVELS] = [8000, 128, 16, 5];
const RUNS = 5;

/** Each kernel on one thread, beside the TypeScript one. */
export function kernels() {
  const views = madeUpLibrary(ENTRIES + QUERIES * PROBES).hashes.map(
    ({ fingerprint }) => decodeFingerprint(fingerprint).views[0],
  );
  const scan = {
    table: Buffer.concat(views.slice(0, ENTRIES).map(({ hashes }) => hashes)),
    levels: LEVELS,
    still: new Uint8Array(ENTRIES),
    queries: Buffer.concat(views.slice(ENTRIES).map(({ hashes }) => hashes.subarray(0, 64))),
    probeLevels: Uint8Array.from({ length: PROBES }, (_, i) => i % LEVELS),
    queryStill: new Uint8Array(QUERIES),
    ranges: Int32Array.from({ length: 2 * QUERIES }, (_, i) => (i % 2) * ENTRIES),
    limits: limitsAt(DEFAULT_SEARCH_TOLERANCE),
  };
  const frames = Uint8Array.from({ length: 16 * 128 * 128 }, (_, i) => (i * i) >> 7);
  const order = Uint16Array.from({ length: 512 }, (_, i) => i);
  const jobs = {
    'Hamming scan, ns a pair of videos': [1e9 / (ENTRIES * QUERIES), (kernel) => kernel.scanHamming(scan, 1)],
    'Resize, 3D DCT and packing, µs a cube': [
      1e6 / 200,
      (kernel) => {
        for (let i = 0; i < 200; i++)
          kernel.packSigns(kernel.dct3d(kernel.resize(frames, 128, [9, 9, 2000, 2000], 32), 32, 16, 16, 5), order);
      },
    ],
  };
  const addon = loadAddon();
  for (const [title, [scale, job]] of Object.entries(jobs)) {
    const timeOf = (kernel) => scale * median(Array.from({ length: RUNS }, () => timed(() => job(kernel)).seconds));
    const slow = timeOf(typescriptKernel);
    console.log(`${title}\n  typescript: ${slow.toFixed(1)}`);
    for (const vectors of addon.vectors) {
      const fast = timeOf(addon.createKernel(vectors));
      console.log(`  ${vectors}: ${fast.toFixed(1)}, ${(slow / fast).toFixed(1)} times as fast`);
    }
  }
}
