// npm run bench [-- <benchmark> [arguments]]. docs/performance.md says what each one measures.
import { execFileSync } from 'node:child_process';
import { availableParallelism, cpus } from 'node:os';

const BENCHMARKS = {
  kernel: async () => (await import('./kernel.js')).kernels(),
  search: async (count = 100_000) => (await import('./search.js')).searchLibrary(Number(count)),
  copies: async (count = 10_000) => (await import('./search.js')).searchCopies(Number(count)),
  sieve: async (count = 400) => (await import('./search.js')).searchExhaustively(Number(count)),
  looks: async () => (await import('./looks.js')).countLooks(),
  parts: async (hours = 1000) => (await import('./parts.js')).searchHours(Number(hours)),
  length: async (file) => (await import('./length.js')).costOfLength(file),
  rescan: async (...counts) => (await import('./rescan.js')).rescan(counts.length > 0 ? counts.map(Number) : undefined),
  cluster: async (...counts) => (await import('./cluster.js')).cluster(...counts.map(Number)),
  watch: async (...counts) => (await import('./watch.js')).watchLibrary(...counts.map(Number)),
  review: async () => (await import('./review.js')).review(),
};
const ON_YOUR_VIDEOS = {
  scan: async (...args) => (await import('./scan.js')).coldScan(...args),
  disk: async (...folders) => (await import('./disk.js')).slowDisk(...folders),
  index: async (folder) => (await import('./scan.js')).indexParts(folder),
  margin: async (...args) => (await import('./margin.js')).margin(...args),
  accuracy: async (...args) => (await import('./accuracy.js')).accuracy(...args),
  verify: async (...paths) => (await import('./verify.js')).verifyPair(...paths),
  remux: async (...paths) => (await import('./verify.js')).verifyRemux(...paths),
};

const [name, ...args] = process.argv.slice(2);
const all = { ...BENCHMARKS, ...ON_YOUR_VIDEOS };
if (name === undefined) {
  console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
  // Each in a process of its own, so that its peak memory is its own.
  for (const each of Object.keys(BENCHMARKS))
    execFileSync(process.execPath, [process.argv[1], each], { stdio: 'inherit' });
} else if (Object.hasOwn(all, name)) {
  await all[name](...args);
} else {
  console.error(`There is no benchmark "${name}". Choose from: ${Object.keys(all).join(', ')}`);
  process.exitCode = 2;
}
