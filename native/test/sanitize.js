// Builds the kernels with AddressSanitizer and UBSan, and runs them on random input.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const cwd = fileURLToPath(new URL('..', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'vidtwin-sanitize-'));
const program = join(folder, 'exercise');
const flags = [
  ...'-std=c++17 -O1 -g -ffp-contract=off -Wall -Wextra -Werror -pthread'.split(' '),
  ...['-fsanitize=address,undefined', '-fno-sanitize-recover=all'],
];
const sources = [
  'test/exercise.cc',
  'hamming.cc',
  'hamming_index.cc',
  'planes.cc',
  'sieve.cc',
  'spectra.cc',
  'transforms.cc',
];
try {
  execFileSync(process.env.CXX ?? 'c++', [...flags, ...sources, '-o', program], { cwd, stdio: 'inherit' });
  execFileSync(program, { stdio: 'inherit' });
} finally {
  rmSync(folder, { recursive: true });
}
