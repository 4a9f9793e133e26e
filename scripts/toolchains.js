// How this machine compiles the addon for each platform. Node-API is a stable C interface, so no Node.js is linked in.
import { createRequire } from 'node:module';
import { join } from 'node:path';

const require = createRequire(import.meta.url);
const headers = require('node-api-headers');

export const COMMON_FLAGS = [
  ...'-std=c++17 -O3 -Wall -Wextra -DNAPI_VERSION=8 -DNAPI_CPP_EXCEPTIONS -fvisibility=hidden'.split(' '),
  // A fused multiply-add rounds once where TypeScript rounds twice.
  '-ffp-contract=off',
  ...['-isystem', headers.include_dir, '-isystem', require('node-addon-api').include_dir],
];

/** Each has a `compiler`, its `flags`, and `before`, the commands that must run first. Files go in `scratch`. */
export function toolchains(scratch) {
  const all = { 'win32-x64': mingw(scratch) };
  if (process.platform === 'linux') {
    Object.assign(all, { 'linux-x64': linux('x64', 'x86_64'), 'linux-arm64': linux('arm64', 'aarch64') });
  }
  if (process.platform === 'darwin')
    Object.assign(all, { 'darwin-x64': apple('x86_64'), 'darwin-arm64': apple('arm64') });
  return all;
}

function linux(arch, gnuArch) {
  const compiler = arch === process.arch ? (process.env.CXX ?? 'g++') : `${gnuArch}-linux-gnu-g++`;
  return { compiler, flags: ['-shared', '-fPIC', '-pthread', '-s'], before: [] };
}

function apple(arch) {
  const flags = ['-arch', arch, '-mmacosx-version-min=11', '-bundle', '-undefined', 'dynamic_lookup'];
  return { compiler: 'clang++', flags, before: [] };
}

function mingw(scratch) {
  // A DLL must say where each function comes from, so import libraries are made that name node.exe.
  const imports = Object.entries(headers.def_paths).map(([name, list]) => [list, join(scratch, `${name}.a`)]);
  return {
    // Of Debian's two builds, only this one has std::thread.
    compiler: 'x86_64-w64-mingw32-g++-posix',
    // GCC does not align the Windows stack for AVX, and an aligned move to it would crash.
    flags: ['-shared', '-static', '-s', '-Wa,-muse-unaligned-vector-move', ...imports.map(([, library]) => library)],
    before: imports.map(([list, library]) => [
      'x86_64-w64-mingw32-dlltool',
      '-d',
      list,
      '-D',
      'node.exe',
      '-l',
      library,
    ]),
  };
}
